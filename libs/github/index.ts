export {
  type Address,
  branchOf,
  branchRevision,
  fullName,
  isValidRefName,
  parseAddress,
  type RepositoryName,
} from "./address.ts";
export { type GitHub, type GitHubClient, type GitHubOptions, openGitHub } from "./client.ts";
export type { Head } from "./commits.ts";
export { ANONYMOUS, type Credential, tokenCredential } from "./credential.ts";
export { blobSha } from "./download.ts";
export { failedWith, GitHubFailure } from "./failures.ts";
export type { Repository } from "./repository.ts";
export type { ClientOptions, ResponseEvent } from "./transport.ts";
export type { Tree } from "./tree.ts";
