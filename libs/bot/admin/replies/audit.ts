import { timestamp } from "../../../discord/index.ts";
import type { ConfigChange } from "../../../store/index.ts";
import { describeTimeZone } from "../../../transcript/index.ts";
import { type Card, card } from "../card.ts";
import { commitCode, describeAction, describeActor, describeTarget, quoted } from "../phrases.ts";

const OUTCOMES: Record<string, string> = {
  pending: " (not finished)",
  failed: " (failed)",
  superseded: " (overtaken by another change)",
};

export function auditLog(changes: ConfigChange[]): Card {
  return card(
    "plain",
    "Audit log",
    changes.length > 0 ? changes.map(describeChange) : ["Nothing has been changed yet."],
  );
}

function describeChange(change: ConfigChange): string {
  return `- ${timestamp(change.startedAt)} ${describeActor(change.actor)} ${describeDeed(change)}`;
}

/** What was done, and how it ended. */
export function describeDeed(change: ConfigChange): string {
  const what = [describeAction(change.action), describeDetail(change)].filter(Boolean).join(": ");
  return what + (OUTCOMES[change.outcome] ?? "");
}

function describeDetail({ action, detail }: ConfigChange): string {
  if (action === "manager") return detail ? `<@&${detail}>` : "none";
  if (action === "exclude" || action === "include") return `<#${detail}>`;
  if (action === "timezone") return quoted(describeTimeZone(detail));
  if (action === "rollback") return commitCode(detail);
  if (action !== "notify") return detail && quoted(detail);
  const [kind, id] = detail.split(" ");
  return id ? describeTarget({ kind: kind === "user" ? "user" : "channel", id }) : "off";
}
