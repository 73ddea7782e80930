import type { Entry } from "../entries.ts";
import { invalidParams } from "./errors.ts";

const PAGE_SIZE = 100;
/** The official client gives up after 64 pages. */
const MAX_PAGES = 50;
const MARK = "after:";

/** A cursor names the last entry given, so that a change between two pages neither repeats nor skips another. */
export function pageOf(entries: Entry[], cursor: string | undefined) {
  const size = Math.max(PAGE_SIZE, Math.ceil(entries.length / MAX_PAGES));
  const after = cursor ? readCursor(cursor) : "";
  const rest = entries.filter(({ id }) => id > after);
  const last = rest.length > size ? rest[size - 1] : undefined;
  return { page: rest.slice(0, size), nextCursor: last && Buffer.from(MARK + last.id).toString("base64url") };
}

function readCursor(cursor: string): string {
  const text = Buffer.from(cursor, "base64url").toString();
  if (text.startsWith(MARK)) return text.slice(MARK.length);
  throw invalidParams("The cursor is not valid. Start again without one.");
}
