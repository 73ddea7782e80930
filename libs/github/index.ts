export {
  type Address,
  branchRevision,
  fullName,
  isValidRefName,
  parseAddress,
  type RepositoryName,
} from "./address.ts";
export type { BreakerState } from "./breaker.ts";
export { type GitHub, type GitHubClient, type GitHubOptions, openGitHub } from "./client.ts";
export type { Commit, Head, Location } from "./commits.ts";
export { ANONYMOUS, type Credential, tokenCredential } from "./credential.ts";
export { blobSha, type DownloadedFile, type HeldBlobs } from "./download.ts";
export { failedWith, type FailureReason, GitHubFailure, githubFailure } from "./failures.ts";
export type { Repository } from "./repository.ts";
export type { ClientOptions, Operation, ResponseEvent } from "./transport.ts";
export type { Tree, TreeEntry } from "./tree.ts";
