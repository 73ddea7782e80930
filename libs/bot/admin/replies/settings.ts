import { percent } from "../../../base/wording.ts";
import { escapeText } from "../../../discord/index.ts";
import type { ChangeResult, NoticeTarget } from "../../../hosting/index.ts";
import { EVAL_SHARE } from "../../../summary/evals/suite/index.ts";
import { describeTimeZone, formatTime } from "../../../transcript/index.ts";
import { type Card, card } from "../card.ts";
import { describeConflict, describeTarget } from "../phrases.ts";

const MAX_LISTED = 50;

const refusal = (words: string) => card("bad", "Nothing was changed", [words]);

export const onlyAdministrators = () =>
  refusal("Only the server's owner and its administrators can change the manager role. Ask one of them.");

export const notEveryone = () =>
  refusal("That would let every member change this server's prompts. Choose a narrower role.");

export function cannotPost(who: "bot" | "asker", channelId: string, missing: string[]): Card {
  const subject = who === "bot" ? "I" : "You";
  return refusal(
    `${subject} can't post in <#${channelId}> without ${missing.join(", ")}. Choose another channel.`,
  );
}

export function managerSet(roleId: string | undefined, { conflict }: ChangeResult): Card {
  return card("good", roleId ? "Manager role set" : "Manager role removed", [
    describeConflict(conflict),
    roleId
      ? `Members of <@&${roleId}> can now use \`/prompt\` and \`/digest\`.`
      : "Only the owner and administrators can use `/prompt` and `/digest` now.",
  ]);
}

export function noticesSet(target: NoticeTarget | undefined, { conflict }: ChangeResult): Card {
  if (!target) {
    return card("good", "Notices are off", [
      describeConflict(conflict),
      "`/prompt config view` still shows how the repository is doing.",
    ]);
  }
  return card("good", "Notices are on", [
    describeConflict(conflict),
    `When the repository needs attention, I'll say so ${describeTarget(target)}, once a day at most.`,
    target.kind === "user"
      ? "Make sure that you accept direct messages from this server. They stop if you no longer manage it."
      : "Notices name the repository and its files, and everyone in that channel can read them.",
  ]);
}

export function catchupSchedulesSet(isAllowed: boolean, { conflict }: ChangeResult): Card {
  return card("good", `Scheduled catch-ups are ${isAllowed ? "on" : "off"}`, [
    describeConflict(conflict),
    isAllowed
      ? "Members can get a catch-up by DM with `/catchup schedule`."
      : "None is sent, and none can be set, until you turn them on again. Members can still run `/catchup`.",
  ]);
}

export function exclusionSet(channelId: string, excludedIds: string[]): Card {
  const isExcluded = excludedIds.includes(channelId);
  const listed = excludedIds.slice(-MAX_LISTED).map((id) => `<#${id}>`);
  const more = excludedIds.length > MAX_LISTED ? `, and ${excludedIds.length - MAX_LISTED} more` : "";
  return card("good", isExcluded ? "Channel excluded" : "Channel no longer excluded", [
    isExcluded
      ? `No command, digest or catch-up reads <#${channelId}> or anything in it now, not even for an admin.`
      : `I can read <#${channelId}> again, unless it is in an excluded channel or category.`,
    `Excluded: ${listed.join(", ") || "nothing"}${more}.`,
  ]);
}

export function timeZone(zone: string): Card {
  return card("good", "Time zone", [
    `This server's time zone is ${escapeText(describeTimeZone(zone))}, where it is now ${formatTime(new Date(), zone)}.`,
    "Typed times, summaries and new digests use it. A digest that exists keeps its own.",
  ]);
}

export function gateSet(isEnabled: boolean, { conflict }: ChangeResult): Card {
  if (!isEnabled) {
    const words = "Pushes go live without being tested, and so does one that was held.";
    return card("good", "The gate is off", [describeConflict(conflict), words]);
  }
  return card("good", "The gate is on", [
    describeConflict(conflict),
    "From now on, a push goes live only when the tests in the repository's `evals/` pass. " +
      `They may use ${percent(EVAL_SHARE.fraction)} of this server's daily model budget.`,
    "When one fails, I'll say so where notices go, or else by DM to you. `/prompt config view` shows the verdict.",
  ]);
}
