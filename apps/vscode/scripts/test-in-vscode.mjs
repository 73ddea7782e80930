// Installs what is missing, packages the extension, and drives it in a real VS Code: code-server, in Chromium.
// Arguments go to vitest. It may import nothing that needs installing.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const CODE_SERVER = "code-server@4.100.3";
const BROWSERS = ["chromium", "chromium-browser", "google-chrome"];
const QUIETLY = ["--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function stop(message) {
  console.error(message);
  process.exit(1);
}

function run(command, args, options = {}) {
  const { status } = spawnSync(command, args, { stdio: "inherit", ...options });
  if (status !== 0) stop(`"${[command, ...args].join(" ")}" failed. Its output is above.`);
}

/** Its own install script downloads binaries, so its steps are done here from the registry alone. */
function installCodeServer() {
  const folder = join(process.cwd(), ".cache", CODE_SERVER);
  const server = join(folder, "node_modules", "code-server");
  const vscode = join(server, "lib", "vscode");
  const stamp = join(folder, "installed");
  if (existsSync(stamp)) return server;

  console.error(`Installing ${CODE_SERVER}, once: about 450 MB, and it needs Python and a C++ compiler…`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "private": true }\n');
  run("npm", ["install", ...QUIETLY, CODE_SERVER], { cwd: folder });
  for (const cwd of [vscode, join(vscode, "extensions")])
    run("npm", ["install", "--omit=dev", ...QUIETLY], { cwd });
  symlinkSync("node_modules", join(vscode, "node_modules.asar"));
  run("npm", ["rebuild", "--loglevel=error", "argon2"], { cwd: folder });
  run("npm", ["rebuild", "--loglevel=error", "@vscode/spdlog", "native-watchdog"], { cwd: vscode });
  writeFileSync(stamp, "");
  return server;
}

function findBrowser() {
  const folders = process.env.PATH.split(delimiter);
  return BROWSERS.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Only where that needs no password, as in a CI container. */
function installBrowser() {
  if (process.getuid() !== 0 || !existsSync("/usr/bin/apt-get")) return undefined;
  run("apt-get", ["update", "-qq"]);
  run("apt-get", ["install", "-y", "-qq", "--no-install-recommends", "chromium", "fonts-dejavu-core"]);
  return findBrowser();
}

if (process.platform === "win32") stop("code-server doesn't run on Windows. Run this under WSL.");
const browser =
  process.env.CHROMIUM ??
  findBrowser() ??
  installBrowser() ??
  stop("Chromium isn't on PATH. Install it, or set CHROMIUM to its executable or Chrome's.");
run(process.execPath, ["scripts/install.mjs"]);
const server = installCodeServer();
run(process.execPath, ["scripts/package.mjs"]);
run(
  process.execPath,
  [
    "../../node_modules/vitest/vitest.mjs",
    "run",
    "--config=scripts/vitest.config.mjs",
    ...process.argv.slice(2),
  ],
  {
    env: { ...process.env, CHROMIUM: browser, CODE_SERVER: server },
  },
);
