import { onTestFinished } from "vitest";
import { type GitHubOptions, openGitHub, parseAddress, tokenCredential } from "../../../libs/github/index.ts";
import { type Files, startGitHub } from "../../stand-ins/github/index.ts";

export const FILES = {
  PATH: "system/{type}.md\n",
  "system/brief.md": "Be brief.",
  "system/default.md": "Sum up.",
};

/** A stand-in with one repository, and a client whose token may read it. */
export async function setUp({
  files = FILES,
  git,
  ...options
}: GitHubOptions & { files?: Files; git?: string } = {}) {
  const hub = await startGitHub({ git });
  const github = openGitHub({ apiUrl: hub.url, ...options });
  onTestFinished(async () => {
    github.close();
    await hub.close();
  });
  const repo = hub.createRepository("acme/prompts", { files });
  const token = hub.addToken({ repositories: [repo] });
  const credential = tokenCredential("operator", token);
  const client = github.client(credential);

  return {
    hub,
    github,
    repo,
    token,
    credential,
    client,
    endpoints: () => hub.requests.map(({ endpoint }) => endpoint),
    /** Everything from an address to its Markdown files, as text by path. */
    load: async (text = "acme/prompts", held?: Map<string, Uint8Array>) => {
      const address = parseAddress(text);
      const found = await client.repository(address);
      const { commit, folder } = await client.locate(found, address);
      const tree = await client.tree(found, commit, folder);
      const paths = tree.entries.map(({ path }) => path).filter((path) => path.endsWith(".md"));
      const downloaded = await client.download(found, tree, paths, held);
      return Object.fromEntries(downloaded.map(({ path, bytes }) => [path, Buffer.from(bytes).toString()]));
    },
  };
}
