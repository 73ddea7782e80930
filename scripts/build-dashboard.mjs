// Bundles the browser's code, if any of it has changed. The editor becomes a file of its own.
import { readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";

const SOURCE = "apps/dashboard";
const OUTPUT = "dist/apps/dashboard";
const LICENSES = `${OUTPUT}/licenses.txt`;
const ALSO_FROM = ["libs/base/wording.ts", "package-lock.json", "scripts/build-dashboard.mjs"];

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export async function buildDashboard() {
  const sources = readdirSync(SOURCE, { recursive: true, encoding: "utf8" }).map(
    (name) => `${SOURCE}/${name}`,
  );
  // The licences are written last, so a build that was cut short is made again.
  const builtAt = modified(LICENSES);
  if ([...sources, ...ALSO_FROM].every((path) => modified(path) < builtAt)) return;

  const { build } = await import("esbuild");
  rmSync(OUTPUT, { recursive: true, force: true });
  const { metafile } = await build({
    entryPoints: ["main.tsx", "style.css", "icon.svg"].map((name) => `${SOURCE}/${name}`),
    outdir: OUTPUT,
    bundle: true,
    splitting: true,
    minify: true,
    metafile: true,
    format: "esm",
    target: "es2023",
    loader: { ".svg": "copy" },
  });
  writeFileSync(LICENSES, await licensesOf(Object.keys(metafile.inputs)));
}

/** The bundled packages aren't installed with this one, so their notices travel with the bundle. */
async function licensesOf(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? []));
  const notices = [...folders].map(
    async (folder) =>
      `${folder.split("node_modules/").at(-1)}\n\n${await readFile(`${folder}/LICENSE`, "utf8")}`,
  );
  return (await Promise.all(notices)).join("\n\n");
}
