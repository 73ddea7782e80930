import { Failure } from "../../base/failure.ts";
import { compareIds, snowflakeAt, timeOf, timestamp } from "../../discord/index.ts";
import { parseMoment, parseSince, type Since } from "../../transcript/index.ts";
import type { Period, Range } from "./request.ts";

/** UTC, and then the zones that are furthest ahead of it and behind it. */
const POSSIBLE_ZONES = ["UTC", "Etc/GMT-14", "Etc/GMT+12"];

interface Asking {
  interactionId: string;
  askerId: string;
}

/** Reads a member's `since` and `until`, as of when they asked. The notes say what was understood. */
export function readPeriod({ since, until }: Period, { interactionId, askerId }: Asking, timeZone: string) {
  const now = timeOf(interactionId);
  const start = since === undefined ? undefined : parseSince(since, now, timeZone);
  const end = until === undefined ? undefined : parseMoment(until, now, undefined, timeZone);
  if (end?.kind === "my-last-message") throw badEnd('"until" can\'t be your last message.');

  const ends: Omit<Range, "limit"> = {
    // Never past the request: that keeps a rerun the same, and leaves out what came after the permission check.
    before: end && lastOf(end) < now ? idAfter(end) : interactionId,
    after:
      start?.kind === "message"
        ? String(BigInt(start.messageId))
        : start?.kind === "time"
          ? snowflakeAt(start.time)
          : undefined,
    afterAuthor: start?.kind === "my-last-message" ? askerId : undefined,
  };
  if (end && ends.after && compareIds(ends.after, ends.before) >= 0)
    throw badEnd('"until" is earlier than "since".');

  const understood = [
    start && `since ${start.kind === "my-last-message" ? "the asker's last message" : timestamp(start.time)}`,
    end && `until ${timestamp(lastOf(end) < now ? lastOf(end) : now)}`,
  ];
  const caveats = new Set([start, end].flatMap((each) => (each?.kind === "time" && each.caveat) || []));
  return { ends, notes: [`Asked for: ${understood.filter(Boolean).join(" ")}.`, ...caveats] };
}

/**
 * The server's zone is in Postgres, which an acknowledgement never waits for. So a gateway refuses only what is
 * wrong in every zone, and a resolver reads the period again.
 */
export function guessPeriod(period: Period, asking: Asking): Omit<Range, "limit"> {
  const errors: unknown[] = [];
  for (const timeZone of POSSIBLE_ZONES) {
    try {
      return readPeriod(period, asking, timeZone).ends;
    } catch (error) {
      errors.push(error);
    }
  }
  throw errors[0];
}

type End = Exclude<Since, { kind: "my-last-message" }>;

const lastOf = (end: End) => (end.kind === "time" ? end.last : end.time);

/** A range stops short of its `before`, and a linked message is included. */
function idAfter(end: End): string {
  return end.kind === "message"
    ? String(BigInt(end.messageId) + 1n)
    : snowflakeAt(new Date(end.last.getTime() + 1));
}

function badEnd(message: string): Failure {
  const suggestion = 'Set "until" to a time or a message link after the start, or leave it out.';
  return new Failure({ kind: "input", code: "INVALID_TIME", message, suggestion });
}
