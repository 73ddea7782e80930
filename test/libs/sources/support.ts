import type { Entry, ReadResult } from "../../../libs/sources/index.ts";

export const markdown = (entries: Entry[]) =>
  entries.map(({ path }) => path).filter((path) => path.endsWith(".md"));

export const textsOf = ({ files }: ReadResult) =>
  Object.fromEntries(files.map(({ path, bytes }) => [path, Buffer.from(bytes).toString()]));
