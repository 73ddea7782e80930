import { z } from "zod";
import { Failure } from "../../base/failure.ts";
import { isRecord } from "../../base/text/index.ts";
import { findCoverageFaults, type Section } from "../../models/sections/index.ts";
import { readDataFile } from "./data-file.ts";
import type { Input } from "./input.ts";
import type { ByteInput } from "./read-text.ts";

const lineNumber = z.union([z.int(), z.string().trim().regex(/^\d+$/).transform(Number)]);
const sectionList = z
  .array(
    z.object({ title: z.coerce.string().nullish(), start_line: lineNumber, end_line: lineNumber.nullish() }),
  )
  .min(1);

export interface SectionsFile {
  name: string;
  sections: z.infer<typeof sectionList>;
  warnings: string[];
}

export interface TitledSection extends Section {
  title?: string | undefined;
}

export async function readSectionsFile(input: ByteInput): Promise<SectionsFile> {
  const { data, warnings } = await readDataFile(input, "INVALID_SECTIONS");
  const parsed = sectionList.safeParse(isRecord(data) ? data.sections : data);
  if (parsed.success) return { name: input.name, sections: parsed.data, warnings };

  const [index, field = "start_line"] = parsed.error.issues[0]?.path ?? [];
  throw new Failure({
    kind: "input",
    code: "INVALID_SECTIONS",
    message:
      typeof index === "number"
        ? `Section ${index + 1} in ${input.name} has no whole number as its ${String(field)}.`
        : `${input.name} lists no sections.`,
    suggestion: 'Write it as {"sections": [{"title": "Opening", "start_line": 1, "end_line": 20}]}.',
    details: { file: input.name },
  });
}

/** Turns the file's line numbers into indexes of `lines`, and refuses them unless they cover the text once. */
export function placeSections(file: SectionsFile, input: Input, lines: string[]): TitledSection[] {
  const skipped = input.firstLine - 1;
  const lineCount = skipped + lines.length;
  const sorted = file.sections.toSorted((a, b) => a.start_line - b.start_line);
  const sections = sorted.map(({ title, start_line, end_line }, index) => {
    const nextStart = Math.min(sorted[index + 1]?.start_line ?? Infinity, lineCount + 1);
    return {
      title: title ?? undefined,
      start: start_line - 1,
      end: end_line ?? Math.max(nextStart - 1, start_line),
    };
  });

  const hasText = ({ start, end }: Section) =>
    lines.slice(Math.max(start - skipped, 0), Math.max(end - skipped, 0)).some((line) => line.trim() !== "");
  // Nothing is lost with blank lines or the front matter.
  const faults = findCoverageFaults(sections, lineCount).filter(
    (fault) => fault.kind !== "gap" || hasText(fault),
  );
  if (faults.length === 0) {
    return sections
      .filter(hasText)
      .map(({ title, start, end }) => ({ title, start: Math.max(start - skipped, 0), end: end - skipped }));
  }

  const words = {
    gap: "in no section",
    overlap: "in two sections",
    outside: `not within lines 1-${lineCount}`,
  };
  const described = faults.slice(0, 10).map(({ kind, start, end }) => {
    const range = end === start + 1 ? `line ${end} is` : `lines ${start + 1}-${end} are`;
    return end <= start
      ? `the section at line ${start + 1} ends before it starts`
      : `${range} ${words[kind]}`;
  });
  throw new Failure({
    kind: "input",
    code: "INVALID_SECTIONS",
    message: `${file.name} doesn't fit ${input.name}: ${described.join("; ")}.`,
    suggestion: "Put each line in exactly one section, counting from 1 as an editor does, end_line included.",
    details: {
      faults: faults.map(({ kind, start, end }) => ({ kind, start_line: start + 1, end_line: end })),
    },
  });
}
