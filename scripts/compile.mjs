// Compiles each file by itself, which takes a fraction of the memory that tsc needs.
import { chmodSync, copyFileSync, writeFileSync } from "node:fs";
import { posix, relative } from "node:path";
import { build } from "esbuild";

const OPTIONS = { bundle: true, platform: "node", format: "esm", target: "node20.19" };

// @prisma/client holds 70 MB of engines for five databases, and as a dependency it would keep Prisma's CLI and
// TypeScript in a pruned install. So dist/ carries the three files of it that the generated client loads.
const PRISMA_RUNTIME = "@prisma/client/runtime/";
const PRISMA_FOLDER = "dist/prisma-client";
const PRISMA_FILES = ["client.mjs", "query_compiler_fast_bg.postgresql.mjs"];
const PRISMA_WASM = "query_compiler_fast_bg.postgresql.wasm";
// As a module in base64 it would stay in the heap twice, which is 9 MB. The client hands `wasm` to `Buffer.from`.
const WASM_LOADER = `import { readFileSync } from "node:fs";
export const wasm = { valueOf: () => readFileSync(new URL("${PRISMA_WASM}", import.meta.url)) };
`;

function compiledImport(path, fromFolder) {
  if (!path.startsWith(PRISMA_RUNTIME)) return path.replace(/^(\..*)\.ts$/, "$1.js");
  const copy = `${PRISMA_FOLDER}/${posix.basename(path, ".mjs")}.js`;
  return posix.relative(`dist/${relative(".", fromFolder).replaceAll("\\", "/")}`, copy);
}

const keepImports = {
  name: "keep-imports",
  setup: (builder) =>
    builder.onResolve({ filter: /./ }, ({ kind, path, resolveDir }) =>
      kind === "entry-point" ? undefined : { path: compiledImport(path, resolveDir), external: true },
    ),
};

export async function compileFiles(files) {
  await build({ ...OPTIONS, entryPoints: files, outdir: "dist", outbase: ".", plugins: [keepImports] });
  chmodSync("dist/apps/cli/main.js", 0o755);
  if (!files.includes("libs/store/generated/client.ts")) return;

  const entryPoints = PRISMA_FILES.map((name) => ({
    in: `./node_modules/${PRISMA_RUNTIME}${name}`,
    out: posix.basename(name, ".mjs"),
  }));
  // Parts of it are CommonJS, and require Node's own modules.
  const banner = { js: 'const require = (await import("node:module")).createRequire(import.meta.url);' };
  await build({
    ...OPTIONS,
    entryPoints,
    banner,
    outdir: PRISMA_FOLDER,
    minifyWhitespace: true,
    logLevel: "error",
  });
  const { wasm } = await import(`${PRISMA_RUNTIME}${PRISMA_WASM}-base64.mjs`);
  writeFileSync(`${PRISMA_FOLDER}/${PRISMA_WASM}`, wasm, "base64");
  writeFileSync(`${PRISMA_FOLDER}/${PRISMA_WASM}-base64.js`, WASM_LOADER);
  copyFileSync("node_modules/@prisma/client/LICENSE", `${PRISMA_FOLDER}/LICENSE`);
}
