import { DATE_ORDERS, type WrittenDate } from "../time/written-date.ts";

/** `[date] author`. Invisible marks of direction may come before it. */
export const HEADING = /^[\s\p{Cf}]{0,8}\[([^\]]{6,80})\]\s+(\S.*)/u;
const AUTHOR_AND_TEXT = /:(?: |$)/;
/** Discord's usernames have no spaces, though old ones and bots' may. */
const ONE_WORD = /^\S+(?: \(pinned\))?\s*$/;

export interface Heading {
  written: string;
  date: WrittenDate | undefined;
  /** The author, and in a chat that was copied by hand, perhaps a colon and the text. */
  rest: string;
}

interface Setting {
  /** How many blank lines come before the heading. */
  gap: number;
  /** Set if the exporter wrote the file, which leaves a gap before every message. */
  hasHeader?: boolean;
  /** Early versions leave one blank line instead of two. Undefined until a gap has been seen. */
  hasDoubleGaps?: boolean;
}

/** TXT escapes nothing, so a line pasted from a log into the message of `last` can look like a heading. */
export function isPasted(
  heading: Heading,
  last: Heading,
  { gap, hasHeader, hasDoubleGaps }: Setting,
): boolean {
  if (hasHeader && gap === 0) return true;
  const namesAuthor = (AUTHOR_AND_TEXT.test(last.rest) ? AUTHOR_AND_TEXT : ONE_WORD).test(heading.rest);
  if (heading.written !== last.written && spellingOf(heading) !== spellingOf(last))
    return !heading.date?.hasTime || !namesAuthor || Boolean(hasHeader && gap === 1);
  if (!hasHeader || gap > 1 || hasDoubleGaps === false) return false;

  // Any one of these signs may be innocent.
  const isEarlier = DATE_ORDERS.every(
    (order) => (heading.date?.[order] ?? 0) < (last.date?.[order] ?? Infinity),
  );
  return [hasDoubleGaps, isEarlier, !namesAuthor].filter(Boolean).length > 1;
}

/** What the dates of one export have in common, such as `0/0/00:0`. */
function spellingOf({ written }: Heading): string {
  return written.replaceAll(/\p{Nd}+/gu, "0").replaceAll(/[^0/:-]/g, "");
}
