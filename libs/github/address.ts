import { Failure } from "../base/failure.ts";

export interface RepositoryName {
  owner: string;
  name: string;
}

export interface Address extends RepositoryName {
  branch?: string;
  /** What follows `/tree/`. Branches may hold slashes, so only GitHub knows where the folder begins. */
  treePath?: string;
}

const MAX_ADDRESS_LENGTH = 1000;
const MAX_REF_LENGTH = 255;
const HOSTS = new Set(["github.com", "www.github.com"]);
const OWNER = /^[a-z\d][\w-]{0,38}$/i;
const NAME = /^(?!\.\.?$)[\w.-]{1,100}$/;
const EXAMPLE = "Use an address such as https://github.com/owner/repository.";

export const fullName = ({ owner, name }: RepositoryName) => `${owner}/${name}`;

/** Names a branch so that a tag of the same name can't be taken for it. */
export const branchRevision = (branch: string) => `heads/${branch}`;

/** Nothing for a tag or a commit. */
export const branchOf = (revision: string) => /^heads\/(.+)/.exec(revision)?.[1];

/** Whether Git allows `text` as a branch or tag, by the rules of git-check-ref-format. A SHA passes too. */
export function isValidRefName(text: string): boolean {
  return (
    text.length <= MAX_REF_LENGTH &&
    text.isWellFormed() &&
    !/[\p{Cc} ~^:?*[\\]|\.\.|@\{|^-|^@$|\.$/u.test(text) &&
    text.split("/").every((part) => part !== "" && !part.startsWith(".") && !part.endsWith(".lock"))
  );
}

/** Reads an address as people paste it. Errors never repeat it, since a clone address may hold a token. */
export function parseAddress(text: string, branch?: string): Address {
  const [owner = "", repository = "", page, ...rest] = pathSegments(text);
  const name = repository.replace(/\.git$/i, "");
  if (!OWNER.test(owner) || !NAME.test(name))
    throw invalidAddress("That is not the address of a repository.");
  if (page === "blob") {
    throw invalidAddress("That address names a file.", "Use the address of the repository or of a folder.");
  }
  if (page !== undefined && page !== "tree") {
    throw invalidAddress("That address names a page of the repository, and not its files.");
  }

  const address: Address = { owner, name };
  if (rest.length > 0) address.treePath = rest.join("/");
  if (branch?.trim()) address.branch = parseBranch(branch);
  return address;
}

function pathSegments(text: string): string[] {
  if (text.length > MAX_ADDRESS_LENGTH) {
    throw invalidAddress(`That address is longer than ${MAX_ADDRESS_LENGTH} characters.`);
  }
  // Discord users put angle brackets around a link to stop its preview.
  const url = URL.parse(asUrl(text.trim().replace(/^[<"'`](.*)[>"'`]$/, "$1")));
  if (!url || !/^(https?|ssh|git|git\+https|git\+ssh):$/.test(url.protocol)) {
    throw invalidAddress("That is not the address of a repository.");
  }
  if (!HOSTS.has(url.hostname.toLowerCase())) {
    throw new Failure({
      kind: "input",
      code: "UNSUPPORTED_HOST",
      message: "That address is not on github.com, the only host that guildbrief reads.",
      suggestion: EXAMPLE,
    });
  }

  const segments = decodePath(url.pathname).split("/").filter(Boolean);
  if (segments.some((segment) => /^\.\.?$|\p{Cc}/u.test(segment))) {
    throw invalidAddress("That address holds a folder name that Git doesn't allow.");
  }
  return segments;
}

function asUrl(text: string): string {
  if (text.includes("://")) return text;
  const ssh = /^(?:[^@/:]+@)?([^@/:]+):(.*)$/.exec(text);
  if (ssh) return `ssh://${ssh[1]}/${ssh[2]}`;
  // An owner's name has no dot, so a first segment with one is a host.
  return /^[^/]+\.[^/]+\//.test(text) ? `https://${text}` : `https://github.com/${text}`;
}

function decodePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    throw invalidAddress("That address holds a broken % escape.");
  }
}

function parseBranch(text: string): string {
  const branch = text.trim().replace(/^refs\/heads\//, "");
  if (isValidRefName(branch)) return branch;
  throw new Failure({
    kind: "input",
    code: "INVALID_BRANCH",
    message: "That is not a valid branch name.",
    suggestion: "Copy the name from GitHub, or leave it out to use the default branch.",
  });
}

function invalidAddress(message: string, suggestion = EXAMPLE): Failure {
  return new Failure({ kind: "input", code: "INVALID_REPOSITORY_ADDRESS", message, suggestion });
}
