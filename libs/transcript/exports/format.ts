import type { Collector } from "./collector.ts";
import { findHeader, readCsv } from "./csv.ts";
import { notAnExport } from "./failures.ts";
import { readJson } from "./json.ts";
import { refuseByStart } from "./mistakes.ts";
import type { Format } from "./part.ts";
import { firstTxtLine, readTxt } from "./txt.ts";

type Reader = (text: AsyncIterable<string>, collector: Collector) => Promise<void>;

/** Its parser is loaded only for a file that needs it. */
const readHtml: Reader = async (...args) => (await import("./html.ts")).readHtml(...args);

/** Tells the format from the start of the text: file names are often wrong, and stdin has none. */
export function readerFor(head: string): [Format, Reader] {
  refuseByStart(head);
  if (/^\s*(?:\{|\[\s*[{\]])/.test(head))
    return ["json", (text, collector) => readJson(text, collector, head)];
  if (/^\s*<(?:!doctype html|!--|(?:html|head|body|meta|div)\b)/i.test(head)) return ["html", readHtml];

  // A topic or a message may look like a header row, and a cell like a message: what comes first decides.
  const header = findHeader(head);
  const txtLine = firstTxtLine(head);
  if (header && (!txtLine || (!header.missing && header.line < txtLine)))
    return ["csv", (text, collector) => readCsv(text, collector, header)];
  if (txtLine) return ["txt", readTxt];
  throw notAnExport(
    head.includes("\0")
      ? "The input is not text."
      : 'The input is not a chat export: it is not JSON or HTML, and has neither a header row with Author, Date and Content nor lines like "[date] author".',
  );
}
