import { z } from "zod";
import { fullName, type RepositoryName } from "./address.ts";
import type { Api } from "./api.ts";
import { shaSchema } from "./commits.ts";
import { GitHubFailure } from "./failures.ts";
import { target } from "./repository.ts";

export interface TreeEntry {
  /** From the tree's folder. */
  path: string;
  size: number;
  sha: string;
  symlink: boolean;
}

export interface Tree {
  commit: string;
  folder: string;
  entries: TreeEntry[];
  /** All that an archive of the commit would hold, in or out of the folder. Infinite if too much to list. */
  repositoryBytes: number;
}

const SYMLINK_MODE = "120000";
const MAX_LISTINGS = 30;
const MAX_ENTRIES = 200_000;

const listingSchema = z.object({
  truncated: z.boolean(),
  tree: z.array(
    z.object({
      path: z.string(),
      mode: z.string(),
      type: z.string(),
      sha: shaSchema,
      size: z.number().default(0),
    }),
  ),
});

type Listing = z.infer<typeof listingSchema>;
type Item = Listing["tree"][number];
type List = (sha: string, depth: "recursive" | "shallow") => Promise<Listing>;

/** Every file under `folder` at `commit`. It takes one request, unless GitHub truncates the listing. */
export async function getTree(
  api: Api,
  repo: RepositoryName,
  commit: string,
  folder: string,
  maxRequests = MAX_LISTINGS,
): Promise<Tree> {
  const repository = fullName(repo);
  const list = boundedLister(api, repo, Math.min(maxRequests, MAX_LISTINGS));
  const whole = await list(commit, "recursive");
  const items = whole.truncated ? await listInPieces(list, commit, folder) : itemsUnder(whole.tree, folder);
  if (!items) throw new GitHubFailure("folder-gone", { repository, detail: `folder "${folder}"` });

  return {
    commit,
    folder,
    entries: items
      .filter(({ type }) => type === "blob")
      .map(({ path, size, sha, mode }) => ({ path, size, sha, symlink: mode === SYMLINK_MODE })),
    repositoryBytes: whole.truncated ? Infinity : whole.tree.reduce((sum, { size }) => sum + size, 0),
  };
}

function itemsUnder(items: Item[], folder: string): Item[] | undefined {
  if (folder === "") return items;
  const inside = items.filter(({ path }) => path.startsWith(`${folder}/`));
  // Git has no empty folders.
  if (inside.length === 0) return undefined;
  return inside.map((item) => ({ ...item, path: item.path.slice(folder.length + 1) }));
}

async function listInPieces(list: List, commit: string, folder: string): Promise<Item[] | undefined> {
  if (folder === "") return listChildren(list, commit);
  let sha = commit;
  for (const name of folder.split("/")) {
    const child = (await list(sha, "shallow")).tree.find(
      ({ path, type }) => path === name && type === "tree",
    );
    if (!child) return undefined;
    sha = child.sha;
  }
  return listFolder(list, sha);
}

async function listFolder(list: List, sha: string): Promise<Item[]> {
  const listing = await list(sha, "recursive");
  return listing.truncated ? listChildren(list, sha) : listing.tree;
}

async function listChildren(list: List, sha: string): Promise<Item[]> {
  const { tree: children } = await list(sha, "shallow");
  const pieces = [children];
  for (const folder of children.filter(({ type }) => type === "tree")) {
    const items = await listFolder(list, folder.sha);
    pieces.push(items.map((item) => ({ ...item, path: `${folder.path}/${item.path}` })));
  }
  return pieces.flat();
}

function boundedLister(api: Api, repo: RepositoryName, maxListings: number): List {
  const repository = fullName(repo);
  const tooLarge = () =>
    new GitHubFailure("too-large", { repository, detail: "it has too many files to list" });
  let listings = 0;
  let entries = 0;

  return async (sha, depth) => {
    if (++listings > maxListings) throw tooLarge();
    // Any value of `recursive` recurses, even "false".
    const recursive = depth === "recursive" ? "1" : undefined;
    const answer = await api({ operation: "tree", repository, ref: `commit ${sha}` }, (rest, request) =>
      rest.git.getTree({ ...target(repo), tree_sha: sha, recursive, request }),
    );
    const listing = await answer.json(listingSchema);
    if (!listing.truncated) entries += listing.tree.length;
    if (entries > MAX_ENTRIES || (listing.truncated && depth === "shallow")) throw tooLarge();
    return listing;
  };
}
