import { Failure } from "../../base/failure.ts";
import { count } from "../../base/wording.ts";
import type { Transcript } from "../transcript.ts";
import type { Collector, Selection } from "./collector.ts";
import { combine } from "./combine.ts";
import { naming } from "./failures.ts";
import { type ExportFile, FileFinder } from "./files.ts";
import { checkExportSize, withinLimits } from "./limits.ts";
import { readFile } from "./read-file.ts";

export interface ExportOptions extends Selection {
  /** Detected if not given. */
  encoding?: string;
  /** In bytes. A stream has no `total`. */
  onProgress?: (read: number, total?: number) => void;
}

export interface ExportResult {
  transcript: Transcript;
  warnings: string[];
}

/** Reads an export, or a zip of them, from memory or a stream. */
export function readExport(
  bytes: Uint8Array | AsyncIterable<Uint8Array>,
  options: ExportOptions & {
    /** A stream's size in bytes, if known, so that one over the limit is refused at once. */
    size?: number;
    /** Only JSON says the channel's id anywhere else. */
    fileName?: string;
  } = {},
): Promise<ExportResult> {
  return readAll((finder) => finder.addBytes(bytes, options.fileName, options.size), options);
}

/** Reads files, folders and zips into one transcript. With `stdin`, the path `-` stands for it. */
export function readExportFiles(
  paths: readonly string[],
  options: ExportOptions & { cwd: string; stdin?: () => AsyncIterable<Uint8Array> },
): Promise<ExportResult> {
  return readAll(async (finder) => {
    for (const path of new Set(paths)) {
      if (path === "-" && options.stdin) await finder.addBytes(options.stdin());
      else await finder.addPath(path, options.cwd);
    }
  }, options);
}

async function readAll(find: (finder: FileFinder) => Promise<void>, options: ExportOptions) {
  const finder = new FileFinder();
  try {
    await find(finder);
    return await readFiles(finder.files, options);
  } finally {
    finder.close();
  }
}

async function readFiles(files: ExportFile[], options: ExportOptions): Promise<ExportResult> {
  const total = files.reduce((sum, { size = 0 }) => sum + size, 0);
  const what = files.length > 1 ? "The sum of the exports" : undefined;
  checkExportSize(total, what);
  let bytesRead = 0;
  async function* counted(file: ExportFile) {
    for await (const chunk of withinLimits(file.open())) {
      checkExportSize((bytesRead += chunk.length), what);
      options.onProgress?.(bytesRead, file.size === undefined ? undefined : total);
      yield chunk;
    }
  }

  const read: [name: string | undefined, Collector][] = [];
  const refusals: Failure[] = [];
  for (const file of files) {
    const name = files.length > 1 || file.wasFound ? (file.name ?? "stdin") : undefined;
    try {
      read.push([
        name,
        await readFile(counted(file), { ...options, fileName: file.name?.split(/[/\\]/).at(-1) }),
      ]);
    } catch (error) {
      const named = naming(name, error);
      // A folder may hold other things too, but a file that was asked for by name must be an export.
      if (file.wasFound && named instanceof Failure && named.code === "NOT_A_CHAT_EXPORT")
        refusals.push(named);
      else throw named;
    }
  }
  if (refusals[0] && read.length === 0) throw refusals[0];

  const warnings = describeRefusals(refusals);
  const orders = new Set(read.flatMap(([, { dateOrder }]) => dateOrder ?? []));
  const parts = read.flatMap(([name, collector]) => {
    try {
      return collector.finish(orders.size === 1 ? [...orders][0] : undefined);
    } catch (error) {
      throw naming(name, error);
    } finally {
      for (const warning of new Set(collector.warnings))
        warnings.push(name ? `${name}: ${warning}` : warning);
    }
  });
  const unreadable = read.reduce((sum, [, collector]) => sum + collector.unreadable, 0);
  return { transcript: combine(parts, unreadable, warnings), warnings };
}

function describeRefusals(refusals: Failure[]): string[] {
  const named = refusals.slice(0, 5).map(({ message }) => `Skipped ${message}`);
  const others = refusals.length - named.length;
  return others > 0 ? [...named, `Skipped ${count(others, "more file")} that could not be read.`] : named;
}
