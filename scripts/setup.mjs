// Brings a checkout up to date: dependencies, the Prisma client and dist/. Every npm script starts here, so
// that each works as the first command in a fresh clone. It may import nothing that needs installing.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildDashboard } from "./build-dashboard.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const BUILT_APART = new Set(["apps/vscode", "apps/dashboard"]);

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Output goes to stderr, because callers such as `npm pack --json` own stdout. */
function run(command, args, { env = process.env, quiet = false, shell = false } = {}) {
  const { status } = spawnSync(command, args, { env, shell, stdio: ["ignore", quiet ? "ignore" : 2, 2] });
  if (status === 0) return;
  console.error(`Set-up stopped because "${[command, ...args].join(" ")}" failed. Its output is above.`);
  process.exit(status ?? 1);
}

/** npm only warns of `engines`, and an older Node.js would fail later, in words that don't say why. */
function requireNode() {
  const least = JSON.parse(readFileSync("package.json", "utf8")).engines.node.replace(">=", "");
  if (process.versions.node.localeCompare(least, "en", { numeric: true }) >= 0) return;
  console.error(
    `guildbrief needs Node.js ${least} or later, and this is ${process.versions.node}. See https://nodejs.org.`,
  );
  process.exit(1);
}

function install() {
  const installed = existsSync("node_modules/typescript");
  // npm runs `prepare` in the middle of its own install, before it stamps node_modules.
  const current =
    process.argv.includes("--prepare") ||
    modified("node_modules/.package-lock.json") >= modified("package-lock.json");
  if (installed && current) return;

  console.error("Installing dependencies…");
  // Inside `npm install --global`, the inherited settings would send this install to the global folder too.
  const inherited = /^npm_config_(global|prefix|location|install_links|dry_run)$/i;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));
  const args = ["ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
  run("npm", args, { env, shell: process.platform === "win32" });
}

function generatePrismaClient() {
  const client = "libs/store/generated/client.ts";
  const schemas = readdirSync("prisma").filter((name) => name.endsWith(".prisma"));
  const inputs = ["package-lock.json", ...schemas.map((name) => `prisma/${name}`)];
  if (inputs.every((path) => modified(path) < modified(client))) return;

  // Generating needs no native engine, but Prisma downloads one unless it is told of some executable.
  const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: "1" };
  const args = ["node_modules/prisma/build/index.js", "generate", "--schema", "prisma", "--no-hints"];
  run(process.execPath, args, { env, quiet: true });
  utimesSync(client, new Date(), new Date());
}

function sourceFiles(folder) {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const path = `${folder}/${entry.name}`;
    if (entry.isDirectory()) return BUILT_APART.has(path) ? [] : sourceFiles(path);
    return path.endsWith(".ts") ? [path] : [];
  });
}

async function compile() {
  const outputOf = (source) => `dist/${source.replace(/\.ts$/, ".js")}`;
  const configured = Math.max(modified("tsconfig.json"), modified("scripts/compile.mjs"));
  const changed = ["apps", "libs"]
    .flatMap(sourceFiles)
    .filter((source) => Math.max(modified(source), configured) >= modified(outputOf(source)));
  if (changed.length === 0) return;

  const { compileFiles } = await import("./compile.mjs");
  await compileFiles(changed);
}

/** The library's types, which only a package needs. */
function declareTypes() {
  run(process.execPath, ["node_modules/typescript/bin/tsc", "--project", "apps/library"]);
}

requireNode();
install();
generatePrismaClient();
await compile();
await buildDashboard();
if (process.argv.includes("--prepare") || process.argv.includes("--types")) declareTypes();
