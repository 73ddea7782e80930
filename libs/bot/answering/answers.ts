import { Failure } from "../../base/failure.ts";
import { explainToMember, type OutgoingMessage } from "../../discord/index.ts";
import { describeSkipped } from "../../transcript/index.ts";
import type { Empty } from "../pipeline.ts";
import { describeSubject } from "../reply/index.ts";
import { type SummarizeRequest, TOO_LATE } from "../requests/index.ts";

export interface Answer {
  outcome: "summarized" | "empty" | "refused" | "failed" | "too-late";
  message: OutgoingMessage;
  /** Why it failed, for the operator. */
  error?: unknown;
  /** Called once Discord has taken the message. */
  onDelivered?: () => Promise<void>;
}

export const tooLate: Answer = { outcome: "too-late", message: { content: TOO_LATE } };

export function nothingToSummarize(
  { subject, range, period, task }: SummarizeRequest,
  { skipped, notes }: Empty,
): Answer {
  const when = range.afterAuthor
    ? " since your last message"
    : period?.until
      ? " in that period"
      : range.after
        ? " since then"
        : "";
  const left = describeSkipped(skipped);
  const sentences = [
    `There is nothing to ${task?.kind === "ask" ? "search" : "summarize"} in ${describeSubject(subject)}${when}.`,
    left && `Skipped: ${left}.`,
    period?.until
      ? "Try a longer one."
      : when
        ? "Try an earlier `since`, such as 3d."
        : "Try another `channel`.",
  ];
  const smallPrint = [...notes, ...subject.notes].map((note) => `-# ${note}`);
  return {
    outcome: "empty",
    message: { content: [sentences.filter(Boolean).join(" "), ...smallPrint].join("\n") },
  };
}

export function explain(error: unknown, { correlationId }: SummarizeRequest): Answer {
  const isRefusal = error instanceof Failure && (error.kind === "policy" || error.kind === "input");
  if (isRefusal) return { outcome: "refused", message: { content: explainToMember(error.explanation) } };

  const words =
    error instanceof Failure
      ? explainToMember(error.explanation)
      : "A fault on my side stopped this summary. Try again in a few minutes, and tell the bot's operator if it keeps happening.";
  return { outcome: "failed", error, message: { content: `${words}\n-# Reference: ${correlationId}` } };
}
