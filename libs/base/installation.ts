import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const codeRoot = fileURLToPath(new URL("../..", import.meta.url));
// Compiled code runs from dist/; tests and scripts run the sources.
const packageRoot = basename(codeRoot) === "dist" ? dirname(codeRoot) : codeRoot;

/** The path of something shipped beside the code, such as `assets`, `examples` or `prisma/migrations`. */
export function packagePath(...segments: string[]): string {
  return join(packageRoot, ...segments);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as { version: string }).version;
}

/** The folders of `examples` that a server's prompts can start from. */
export const TEMPLATES = ["default", "technical", "support", "gaming"] as const;
