import { Failure } from "../../base/failure.ts";
import { formatNumber } from "../../base/wording.ts";
import { MAX_MESSAGES } from "../requests/index.ts";

export function tooManyMessages(): Failure {
  return new Failure({
    kind: "input",
    code: "TOO_MANY_MESSAGES",
    message: `That is more than ${formatNumber(MAX_MESSAGES)} messages, the most that one summary covers.`,
    suggestion: `Choose a later "since", or set "messages" to ${MAX_MESSAGES} for the newest of them.`,
  });
}

export function noLastMessage(): Failure {
  return new Failure({
    kind: "input",
    code: "NO_LAST_MESSAGE",
    message: "I found no message of yours there.",
    suggestion: 'Set "since" to a time instead, such as 2h or 3d.',
  });
}

export function contentIntentOff(): Failure {
  return new Failure({
    kind: "policy",
    code: "CONTENT_INTENT_OFF",
    message: "Discord sends me every message blank, because my Message Content Intent is off.",
    suggestion:
      "The bot's operator can turn it on in the Developer Portal, under Bot › Privileged Gateway Intents.",
  });
}
