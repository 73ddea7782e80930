import type { Entry, Reading } from "../../../libs/sources/index.ts";

export const markdown = (entries: Entry[]) =>
  entries.map(({ path }) => path).filter((path) => path.endsWith(".md"));

export const textsOf = ({ files }: Reading) =>
  Object.fromEntries(files.map(({ path, bytes }) => [path, Buffer.from(bytes).toString()]));
