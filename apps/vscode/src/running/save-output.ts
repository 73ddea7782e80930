import { lstatSync } from "node:fs";
import { join, parse } from "node:path";
import { unwritableFile, writeAtomically } from "../../../../libs/base/files/index.ts";
import type { OutputFiles } from "../cli/run.ts";

export type OnConflict = (name: string) => Promise<"replace" | "keep-both" | undefined>;

/** Resolves to the answer's path, or to nothing when a file is in the way and the user decides nothing. */
export async function saveOutput(
  folder: string,
  files: OutputFiles,
  onConflict: OnConflict,
): Promise<string | undefined> {
  const [answer] = files;
  const filesAs = (name: string) =>
    files.map((file) => ({ ...file, name: name + file.name.slice(answer.name.length) }));
  const obstacleTo = (name: string) =>
    filesAs(name).find((file) => lstatSync(join(folder, file.name), { throwIfNoEntry: false }));

  let { name } = answer;
  const obstacle = obstacleTo(name);
  const decision = obstacle ? await onConflict(obstacle.name) : "replace";
  if (decision === undefined) return undefined;
  if (decision === "keep-both") {
    const { name: stem, ext } = parse(name);
    for (let copy = 2; obstacleTo(name); copy++) name = `${stem}.${copy}${ext}`;
  }

  for (const file of filesAs(name)) {
    const path = join(folder, file.name);
    await writeAtomically(path, file.content).catch((cause: unknown) => {
      throw unwritableFile(path, cause, "Save the result somewhere else.");
    });
  }
  return join(folder, name);
}
