// Bundles the extension, and packs it as guildbrief.vsix.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
rmSync("dist", { recursive: true, force: true });

/** A lib's index also names modules that need the CLI's installation. Unused, they must be left out. */
const onlyWhatIsUsed = {
  name: "only-what-is-used",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\..*\.ts$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, path),
      sideEffects: false,
    })),
};

await build({
  plugins: [onlyWhatIsUsed],
  logOverride: { "empty-import-meta": "silent" },
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.cjs",
  bundle: true,
  minify: true,
  keepNames: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
  // The main file of jsonc-parser hides its imports from a bundler.
  mainFields: ["module", "main"],
});
await build({
  entryPoints: ["src/webview/page.ts", "src/webview/page.css", "src/webview/page.html"],
  outdir: "dist/webview",
  bundle: true,
  loader: { ".html": "copy" },
});

const licences = {
  guildbrief: "../../LICENSE",
  "jsonc-parser": "node_modules/jsonc-parser/LICENSE.md",
  zod: "node_modules/zod/LICENSE",
};
const notices = Object.entries(licences).map(([name, path]) => `${name}\n\n${readFileSync(path, "utf8")}`);
writeFileSync("dist/LICENSES.txt", notices.join("\n\n"));

await createVSIX({
  packagePath: "guildbrief.vsix",
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
