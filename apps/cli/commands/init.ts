import { constants, existsSync, lstatSync, readdirSync } from "node:fs";
import { copyFile, mkdir, rm } from "node:fs/promises";
import { dirname, join, resolve, sep } from "node:path";
import { type Command, Option } from "commander";
import { codeOf, Failure } from "../../../libs/base/failure.ts";
import { reasonOf } from "../../../libs/base/files/index.ts";
import { packagePath, TEMPLATES } from "../../../libs/base/installation.ts";
import { type Cli, printable } from "../cli.ts";

const README = "README.md";
const WORKFLOW = ".github/workflows/validate.yml";

export function define(command: Command, cli: Cli): void {
  command
    .description("Start a prompt repository from a template. No existing file is changed.")
    .argument("<dir>", "a folder, which is made if it doesn't exist")
    .addOption(new Option("--template <name>", "the kind of server").choices(TEMPLATES).default("default"))
    .action(async (dir: string, { template }: { template: string }) => {
      const folder = resolve(cli.terminal.cwd, dir);
      const files = templateFiles(template);
      // A repository that was just made on GitHub usually has one.
      if (existsSync(join(folder, README))) {
        files.delete(README);
        cli.note(`Your ${README} is kept. The template's is ${packagePath("examples", template, README)}.`);
      }
      await copyFiles(files, folder, dir);

      const paths = [...files.keys()];
      await cli.print({ status: "succeeded", path: folder, template, files: paths }, () =>
        [
          `Started a prompt repository in ${printable(dir)}, from the ${template} template:`,
          ...paths.map((path) => `  ${path}`),
          "",
          "Next:",
          "  1. Edit the prompts, and check them with guildbrief validate and guildbrief eval.",
          `  2. Set GUILDBRIEF_PACKAGE in ${WORKFLOW}, to have each push checked.`,
          "  3. Push the folder to GitHub, and run /prompt config set in Discord with its address.",
        ].join("\n"),
      );
    });
}

/** Each path in the new repository, and the file it is copied from. */
function templateFiles(template: string): Map<string, string> {
  const root = packagePath("examples", template);
  const own = readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter((path) => lstatSync(join(root, path)).isFile())
    .sort()
    .map((path) => [path.replaceAll(sep, "/"), join(root, path)] as const);
  return new Map([[WORKFLOW, packagePath("examples", "validate.yml")], ...own]);
}

async function copyFiles(files: Map<string, string>, folder: string, asTyped: string): Promise<void> {
  const written: string[] = [];
  try {
    const taken = [...files.keys()].filter((path) =>
      lstatSync(join(folder, path), { throwIfNoEntry: false }),
    );
    if (taken.length > 0) throw filesExist(asTyped, taken);
    for (const [path, original] of files) {
      const target = join(folder, path);
      await mkdir(dirname(target), { recursive: true });
      await copyFile(original, target, constants.COPYFILE_EXCL);
      written.push(target);
    }
  } catch (cause) {
    // Half a template would make the next attempt refuse the folder.
    await Promise.all(written.map((path) => rm(path, { force: true })));
    throw cause instanceof Failure ? cause : unwritable(asTyped, cause);
  }
}

function filesExist(folder: string, paths: string[]): Failure {
  const named = paths.length > 3 ? `${paths.slice(0, 3).join(", ")} and more` : paths.join(", ");
  return new Failure({
    kind: "input",
    code: "FILES_EXIST",
    message: `${folder} already holds ${named}, so nothing was written.`,
    suggestion: "Name a new folder, or move what is in the way.",
    details: { files: paths },
  });
}

function unwritable(folder: string, cause: unknown): Failure {
  const why = codeOf(cause) === "ENOTDIR" ? "a file stands where a folder is needed" : reasonOf(cause);
  return new Failure({
    kind: "input",
    code: "UNWRITABLE_FOLDER",
    message: `${folder} can't be written to: ${why}.`,
    suggestion: "Name a folder that you can write to.",
    cause,
  });
}
