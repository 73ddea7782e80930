import { posix } from "node:path";
import { reasonOf } from "../base/files/index.ts";
import { formatUtc } from "../base/wording.ts";
import {
  type Address,
  ANONYMOUS,
  type Credential,
  failedWith,
  fullName,
  type GitHubClient,
  openGitHub,
  parseAddress,
  tokenCredential,
  type Tree,
} from "../github/index.ts";
import { cachedCopy, type Checkout, type Copy, emptyCopy } from "./cached-copy.ts";
import type { Contents, Entry, GitHubAccess, Reader, SourceOptions, Version } from "./contract.ts";

/** A GitHub address: checked by one conditional request, and served from the last copy while GitHub is away. */
export class GitHubReader implements Reader {
  readonly #address: Address;
  readonly #options: SourceOptions;
  readonly #apiUrl: string | undefined;
  readonly #credential: Credential;
  readonly #disk: ReturnType<typeof cachedCopy> | undefined;
  #copy: Copy | undefined;
  #lastRead: Promise<unknown> = Promise.resolve();

  constructor(address: string, options: SourceOptions, { apiUrl, token }: GitHubAccess = {}) {
    this.#address = parseAddress(address);
    this.#options = options;
    this.#apiUrl = apiUrl;
    this.#credential = token ? tokenCredential("operator", token) : ANONYMOUS;
    const identity = [apiUrl, fullName(this.#address).toLowerCase(), this.#address.treePath, options.ref];
    this.#disk = options.cacheDir ? cachedCopy(options.cacheDir, identity) : undefined;
  }

  /** One at a time, so that a slow, older read can't replace a newer one. */
  read(): Promise<Contents> {
    const result = this.#lastRead.then(() => this.#read());
    this.#lastRead = result.catch(() => {});
    return result;
  }

  async history(path: string, limit: number): Promise<Version[]> {
    return this.#withClient(async (client) => {
      const { repository, folder, commit } = await this.#findHead(client, this.#copy?.checkout);
      return client.history(repository, commit, posix.join(folder, path), limit);
    });
  }

  async #read(): Promise<Contents> {
    const copy = (this.#copy ??= (await this.#disk?.load()) ?? emptyCopy());
    try {
      return await this.#withClient((client) => this.#refresh(client, copy));
    } catch (error) {
      if (!failedWith(error, "outage") && !failedWith(error, "rate-limited")) throw error;
      const held = this.#held(copy);
      if (!held) throw error;
      const checkedAt = formatUtc(copy.checkedAt);
      const warning = `${error.message} Using the copy of ${fullName(this.#address)} from ${checkedAt}.`;
      return { ...held, warnings: [warning] };
    }
  }

  async #refresh(client: GitHubClient, copy: Copy): Promise<Contents> {
    const { checkout: last, blobs } = copy;
    const { repository, revision, folder, commit } = await this.#findHead(client, last);
    const isSame = last?.tree.commit === commit && last.tree.folder === folder;
    const tree = isSame ? last.tree : await client.tree(repository, commit, folder);
    const checkout = { repository, revision, credentialId: this.#credential.id, tree };
    const selected = this.#select(tree);

    const blobCount = blobs.size;
    try {
      await client.download(
        repository,
        tree,
        selected.map(({ path }) => path),
        blobs,
      );
    } catch (error) {
      // The files that arrived before the failure needn't be fetched again.
      if (blobs.size > blobCount) await this.#disk?.save(copy).catch(() => {});
      throw error;
    }

    const isNew = blobs.size > blobCount || JSON.stringify(checkout) !== JSON.stringify(last);
    const inTree = new Set(tree.entries.map(({ sha }) => sha));
    for (const sha of blobs.keys()) if (!inTree.has(sha)) blobs.delete(sha);
    Object.assign(copy, { checkout, checkedAt: new Date() });

    const contents = contentsOf(checkout, selected, blobs);
    await (isNew ? this.#disk?.save(copy) : this.#disk?.touch(copy.checkedAt))?.catch((error: unknown) => {
      contents.warnings.push(
        `No copy was kept for offline use: ${this.#options.cacheDir} can't be written (${reasonOf(error)}).`,
      );
    });
    return contents;
  }

  async #findHead(client: GitHubClient, last: Checkout | undefined) {
    if (last) {
      const { repository, revision, tree } = last;
      const head = await client.head(repository, revision, tree.commit).catch((error: unknown) => {
        // The default branch may have been renamed.
        if (!failedWith(error, "ref-gone")) throw error;
      });
      if (head && !head.moved) return { repository, revision, folder: tree.folder, commit: head.commit };
    }

    const found = await client.repository(this.#address);
    const repository = { owner: found.owner, name: found.name };
    const { ref } = this.#options;
    if (ref === undefined) return { repository, ...(await client.locate(found, this.#address)) };
    const folder = this.#address.treePath ? (await client.locate(found, this.#address)).folder : "";
    return { repository, revision: ref, folder, commit: (await client.head(repository, ref)).commit };
  }

  /** The copy, if it is whole and this reader may see it. */
  #held({ checkout, blobs }: Copy): Contents | undefined {
    if (!checkout || ![ANONYMOUS.id, this.#credential.id].includes(checkout.credentialId)) return undefined;
    const selected = this.#select(checkout.tree);
    return selected.every(({ id }) => blobs.has(id)) ? contentsOf(checkout, selected, blobs) : undefined;
  }

  #select(tree: Tree): Entry[] {
    const entries = tree.entries.map(({ sha, ...entry }) => ({ ...entry, id: sha }));
    const paths = new Set(this.#options.select(entries));
    return entries.filter(({ path }) => paths.has(path));
  }

  async #withClient<Value>(work: (client: GitHubClient) => Promise<Value>): Promise<Value> {
    const github = openGitHub({ apiUrl: this.#apiUrl });
    try {
      return await work(github.client(this.#credential));
    } finally {
      github.close();
    }
  }
}

function contentsOf({ repository, tree }: Checkout, selected: Entry[], blobs: Copy["blobs"]): Contents {
  return {
    files: selected.flatMap((entry) => {
      const bytes = blobs.get(entry.id);
      return bytes ? [{ ...entry, bytes }] : [];
    }),
    origin: { kind: "github", repository: fullName(repository), folder: tree.folder, commit: tree.commit },
    warnings: [],
  };
}
