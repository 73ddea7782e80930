import { pipeline } from "node:stream/promises";
import { describeBody } from "../body.ts";
import { fileNameOf } from "../discord/contents.ts";
import { spellOut } from "../discord/markup.ts";
import type { Collector } from "./collector.ts";
import { damagedExport, notAnExport } from "./failures.ts";
import { MAX_MESSAGE_LENGTH, recordTooLong } from "./limits.ts";
import { countReactions, isNotice } from "./plain-text.ts";

/** A spreadsheet may have saved the file with any of these, and with a title above the header. */
const DELIMITERS = [",", ";", "\t", "|"];
const MAX_TITLE_LINES = 10;
const REQUIRED_COLUMNS = ["Author", "Date", "Content"];

export interface Header {
  line: number;
  delimiter: string;
  /** In lower case, and letters only. */
  columns: string[];
  missing?: string;
}

/** A header that lacks one column is still found, so that the error can name the column. */
export function findHeader(head: string): Header | undefined {
  for (const [index, line] of head.split("\n", MAX_TITLE_LINES).entries()) {
    for (const delimiter of DELIMITERS) {
      const columns = line.split(delimiter).map(columnName);
      const [missing, another] = missingFrom(columns);
      if (!another) return { line: index + 1, delimiter, columns, missing };
    }
  }
  return undefined;
}

export async function readCsv(
  text: AsyncIterable<string>,
  collector: Collector,
  header: Header,
): Promise<void> {
  if (header.missing)
    throw notAnExport(`The header on line ${header.line} has no "${header.missing}" column.`);

  const { CsvError, parse } = await import("csv-parse");
  let lastLine = header.line;
  const parser = parse({
    delimiter: header.delimiter,
    record_delimiter: "\n",
    from_line: header.line + 1,
    ltrim: true,
    relax_quotes: true,
    relax_column_count: true,
    max_record_size: MAX_MESSAGE_LENGTH,
    on_record: (cells, { lines }) => {
      addRow(cells, `line ${lastLine + 1}`, header, collector);
      lastLine = lines;
      return null;
    },
  });
  try {
    await pipeline(text, parser.resume());
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const row = `The row that starts on line ${lastLine + 1}`;
    if (error.code === "CSV_MAX_RECORD_SIZE")
      throw recordTooLong(row, "Shorten or remove it. If it should be short, look for a quote left open.");
    throw damagedExport(`${row} has a quote that is never closed.`, error);
  }
}

function addRow(cells: string[], place: string, { columns }: Header, collector: Collector): void {
  const cell = (name: string) => cells[columns.indexOf(name)]?.trim() ?? "";
  const isFilled = (value: string) => value.trim() !== "";
  if (!cells.some(isFilled)) return;
  // Files that were joined repeat the header.
  if (cell("date").toLowerCase() === "date") return collector.endPart();
  if (cells.slice(columns.length).some(isFilled))
    return collector.reject(place, "it has more cells than the header");

  const content = cell("content");
  const attachments = cell("attachments").split(",").filter(isFilled).map(fileNameOf);
  // AuthorID is not read: a spreadsheet rounds it to 9E+17, and nothing links to a member.
  const message = {
    author: { name: cell("author") || "unknown", isBot: false },
    text: spellOut(describeBody({ content, attachments })),
    reactions: countReactions(cell("reactions")),
  };
  collector.add({ place, written: cell("date"), message: isNotice(content) ? "system" : message });
}

function missingFrom(columns: string[]): string[] {
  return REQUIRED_COLUMNS.filter((name) => !columns.includes(columnName(name)));
}

function columnName(cell: string): string {
  return cell.toLowerCase().replaceAll(/[^a-z]/g, "");
}
