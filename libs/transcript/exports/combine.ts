import { Failure } from "../../base/failure.ts";
import { formatTime } from "../time/format.ts";
import { countSkip, describeSkipped, type Guild, type Skipped, type Transcript } from "../transcript.ts";
import { assignChannels } from "./channels.ts";
import type { Part } from "./part.ts";
import { messagesOnce, skipsOnce } from "./repeats.ts";

/** Makes one transcript of all that was read, whatever order the files came in. */
export function combine(read: Part[], unreadable: number, warnings: string[]): Transcript {
  const parts = read.toSorted((a, b) => a.from - b.from || a.to - b.to);
  const channels = assignChannels(parts);
  identifyAuthors(parts);
  const skipped: Skipped = unreadable > 0 ? { unreadable } : {};
  for (const reason of skipsOnce(parts)) countSkip(skipped, reason);
  const messages = messagesOnce(parts);
  if (messages.length === 0) throw nothingToRead(parts, skipped);
  return { guild: guildOf(parts, warnings), channels, messages, skipped };
}

/** CSV and TXT have no ids, and their authors would pass for namesakes of the same members in JSON or HTML. */
function identifyAuthors(parts: Part[]): void {
  const hasIds = ({ format }: Part) => format === "json" || format === "html";
  if (parts.every(hasIds)) return;
  const ids = new Map<string, string | undefined>();
  for (const { author } of parts.filter(hasIds).flatMap((part) => part.messages)) {
    const isShared = ids.has(author.name) && ids.get(author.name) !== author.id;
    ids.set(author.name, isShared ? undefined : author.id);
  }
  if (ids.size === 0) return;
  for (const { author } of parts.filter((part) => !hasIds(part)).flatMap((part) => part.messages))
    author.id = ids.get(author.name);
}

function guildOf(parts: Part[], warnings: string[]): Guild {
  const all = (key: keyof Guild) => [...new Set(parts.flatMap(({ guild }) => guild?.[key] ?? []))];
  const [ids, names] = [all("id"), all("name")];
  // A server that was renamed is still one, if its id shows that.
  const isOne = ids.length <= 1 && (names.length <= 1 || parts.every(({ guild }) => guild?.id));
  if (isOne) return { id: ids[0], name: names.at(-1) };
  if (ids.length > 0)
    warnings.push("The exports are from several servers, so citations give times instead of jump links.");
  return {};
}

function nothingToRead(parts: Part[], skipped: Skipped): Failure {
  const failure = (message: string, suggestion: string) =>
    new Failure({ kind: "input", code: "NO_MESSAGES", message, suggestion });
  const leftOut = describeSkipped(skipped);
  if (skipped.empty) {
    const isCsv = parts.some(({ format }) => format === "csv");
    return failure(
      `There is nothing to summarize, only ${leftOut}.`,
      `${isCsv ? "CSV holds no embeds, so export JSON to keep them. " : ""}If a bot made the export, turn on its Message Content intent and export again.`,
    );
  }
  if (!parts[0]) return failure("The export has no messages.", "Check the dates it was exported with.");
  const last = parts.reduce((latest, { to }) => Math.max(latest, to), -Infinity);
  return failure(
    leftOut ? `There is nothing to summarize, only ${leftOut}.` : "No message is within that range.",
    `The export runs from ${formatTime(new Date(parts[0].from))} to ${formatTime(new Date(last))} UTC: check --since and --until.`,
  );
}
