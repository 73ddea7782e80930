import { readFolder } from "../stand-ins/github/index.ts";
import { isolatedEnv } from "../support/environment.ts";
import { type Env, probeEnv, type Product } from "./product.ts";
import type { StandIns } from "./world.ts";

export const CATALOG = {
  "greet.md":
    "---\nname: Greet\ndescription: Greets a reader\nversion: 1.0.0\ntags: [kind]\n---\nGreet the reader.\n",
};
export const ANSWER = "Ahoy, reader.";

/** It needs the config for the catalog's address, one cache for the catalog, and another for the answer. */
export const runGreet = async (product: Product, env: Env) =>
  JSON.parse(await product.run("run greet --api", env, { stdin: "A reader." }));

/** Caches are keyed by a service's address, so these stay the same. Nothing answers there. */
export const offlineEnv = (home: string): Env => ({
  ...isolatedEnv(home),
  GITHUB_API_URL: "http://127.0.0.1:9/github",
  ANTHROPIC_BASE_URL: "http://127.0.0.1:9/model",
  ANTHROPIC_API_KEY: "stand-in-model-key",
});

/** The config and caches that a release leaves in a home folder, by path. */
export async function recordHome(product: Product, { github, model }: StandIns, home: string) {
  const offline = offlineEnv(home);
  const redirects: [string, string][] = [
    [offline.GITHUB_API_URL!, github.url],
    [offline.ANTHROPIC_BASE_URL!, model.url],
  ];
  const env = { ...offline, ...probeEnv({ redirects }) };
  const catalog = github.createRepository("acme/catalog", { files: CATALOG });
  model.always({ text: ANSWER });

  await product.run(`config set prompt_catalog_dir ${catalog.url}`, env);
  await product.run("config set default_model anthropic/claude-haiku-5-5", env);
  await product.run("config set --workspace section_tokens 1234", env);
  await product.run("list", env);
  await runGreet(product, env);

  // The index of a local folder is keyed by its path, so no other machine would open it.
  const isPortable = (content: Buffer) => ![home, product.checkout].some((path) => content.includes(path));
  return Object.fromEntries(Object.entries(readFolder(home)).filter(([, content]) => isPortable(content)));
}
