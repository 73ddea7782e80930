import type { Collector } from "./collector.ts";
import { findHeader, readCsv } from "./csv.ts";
import { notAnExport } from "./failures.ts";
import { readJson } from "./json.ts";
import { readTxt, startsLikeTxt } from "./txt.ts";

type Reader = (text: AsyncIterable<string>, collector: Collector) => Promise<void>;

const UNPACK = "Unpack it, and give the JSON, CSV or TXT file inside.";

/** Files that people try by mistake, by how they start. */
const MISTAKES: [start: RegExp, problem: string, suggestion?: string][] = [
  [/^\s*$/, "The input is empty."],
  [
    /^PK\p{Cc}{2}.*(?:\[Content_Types\]|xl\/|mimetype)/su,
    "The input is a spreadsheet or document.",
    "Save it as CSV.",
  ],
  [/^(?:PK\p{Cc}{2}|\p{Cc}[‹\uFFFD]\p{Cc}|7z¼|Rar!)/u, "The input is a compressed archive.", UNPACK],
  [/^%PDF/, "The input is a PDF."],
  [/^\s*<(?:!doctype html|html)/i, "The input is HTML, which is made for reading in a browser."],
  [
    /^version https:\/\/git-lfs/,
    "The input is a Git LFS pointer, not the file itself.",
    'Run "git lfs pull".',
  ],
];

/** Tells the format from the start of the text: file names are often wrong, and stdin has none. */
export function readerFor(head: string): Reader {
  const mistake = MISTAKES.find(([start]) => start.test(head));
  if (mistake) throw notAnExport(mistake[1], mistake[2]);

  if (/^\s*(?:\{|\[\s*[{\]])/.test(head)) return (text, collector) => readJson(text, collector, head);
  const header = findHeader(head);
  if (header) return (text, collector) => readCsv(text, collector, header);
  if (startsLikeTxt(head)) return readTxt;
  throw notAnExport(
    head.includes("\0")
      ? "The input is not text."
      : 'The input is not a chat export: it is not JSON, and has neither a header row with Author, Date and Content nor lines like "[date] author".',
  );
}
