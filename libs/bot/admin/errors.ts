import {
  type Choice,
  type ErrorReason,
  type GuildPrompts,
  type GuildStatus,
  isRefusedCommit,
  type SourceError,
  TRANSIENT_REASONS,
} from "../../hosting/index.ts";
import type { Line } from "./card.ts";
import { describeProblem, describeRename, describeServing, quoted } from "./phrases.ts";
import { describeVerdict } from "./verdicts.ts";

interface Subject {
  guildId: string;
  repository: string;
}

const VALIDATE = "Push a fix; `guildbrief validate` finds such problems beforehand.";
const TOKEN_HELP =
  "https://docs.github.com/en/authentication/keeping-your-account-and-data-secure/token-expiration-and-revocation";

/** Each is a cause and then its remedy. */
const WORDS: Record<ErrorReason, (repository: string, guildId: string) => string[]> = {
  outage: () => [
    "GitHub can't be reached.",
    "If that lasts, see githubstatus.com or tell the bot's operator.",
  ],
  "rate-limited": () => [
    "The bot has reached GitHub's limit on requests.",
    "If that happens often, ask the bot's operator for a GitHub token or App with a higher limit.",
  ],
  "bad-credentials": () => [
    `GitHub authentication failed: the token [has expired or was revoked](${TOKEN_HELP}).`,
    "Ask the bot's operator to replace it, and never paste a token into Discord.",
  ],
  "not-found": (repository, guildId) => [
    `${repository} doesn't exist, or it is private and not shared with this server.`,
    "Check the address. To share a private repository, give the bot's GitHub App or token access to it, and " +
      `list \`${guildId}\` in a file named \`allowed-guilds\` at the root of its default branch.`,
  ],
  forbidden: (repository) => [
    `This server's GitHub token may not read ${repository}.`,
    "Give it read access to Contents, and authorize it for the organization's single sign-on.",
  ],
  empty: (repository) => [
    `${repository} is empty.`,
    "Push some prompts; `guildbrief init` writes a set to start from.",
  ],
  "folder-gone": (repository) => [
    `That folder is not in ${repository}.`,
    "Open the prompts' folder on GitHub, and give its address to `/prompt config set`.",
  ],
  "too-large": (repository) => [
    `${repository} is over the limits for a prompt repository.`,
    "Remove some prompts, or keep them in a folder of their own and give its address to `/prompt config set`.",
  ],
  "unknown-schema": (repository) => [`${repository} names an unsupported schema version.`, VALIDATE],
  "no-valid-route": (repository) => [`The PATH file of ${repository} has no valid route.`, VALIDATE],
  "bad-parent": (repository) => [`${repository} extends a repository that can't be used.`, VALIDATE],
  "parent-not-found": (repository, guildId) => [
    `The repository that ${repository} extends doesn't exist, or it is private and not shared with this server.`,
    `Check the \`extends\` file. A private parent must list \`${guildId}\` in its own \`allowed-guilds\`.`,
  ],
  held: () => [
    "Those prompts haven't passed their evals.",
    "Wait for the verdict if it is still to come. Otherwise push a fix, or turn the gate off with `/prompt config gate enabled:False`.",
  ],
  "ref-gone": (repository) => [
    `The configured branch is no longer in ${repository}, so its default branch is used.`,
    "Restore the branch, or choose another with `/prompt config set`.",
  ],
  "invalid-files": (repository) => [`Parts of ${repository} have errors, and are skipped.`, VALIDATE],
};

export function describeError({ reason, problems }: SourceError, { repository, guildId }: Subject): string[] {
  return [WORDS[reason](quoted(repository), guildId).join(" "), ...problems.map(describeProblem)];
}

/** How a guild's repository is doing, and what its members get as a result. */
export function describeHealth(status: GuildStatus, choice: Choice): Line[] {
  const { error } = status;
  const isOverdue = choice.fallback?.reason === "expired";
  return [
    describeRename(status),
    ...(error ? describeError(error, status) : []),
    ...(status.verdict ? describeVerdict(status.verdict) : []),
    isOverdue && "The repository has not been checked for too long. Run `/prompt cache refresh`.",
    describeServing(choice),
  ];
}

/** What members read under a summary. It names no repository, and leaves the remedy to the admins. */
export function describeFallback({ origin, fallback }: GuildPrompts): string | undefined {
  if (!fallback) return undefined;
  const { reason } = fallback;
  if (!origin || reason === "expired" || reason === "unreadable") {
    return "Using default prompts (custom repository unavailable)";
  }
  if (isRefusedCommit(reason)) return "Using the last good prompts (the latest commit was refused)";
  if (TRANSIENT_REASONS.includes(reason)) return "Using cached prompts (GitHub is unavailable)";
  return "Using cached prompts (custom repository unavailable)";
}
