import { Failure, type FailureOptions } from "../base/failure.ts";
import type { Credential } from "./credential.ts";

interface Facts {
  repository: string;
  /** The branch, folder or cause that the message names. */
  detail?: string;
  credential?: Credential;
  retryAfterMs?: number;
  cause?: unknown;
}

interface Row extends Pick<FailureOptions, "kind" | "code"> {
  /** The HTTP statuses by which GitHub says so. */
  statuses?: number[];
  explain(facts: Facts): Pick<FailureOptions, "message" | "suggestion">;
}

const REPLACEMENTS = {
  anonymous: "set GITHUB_TOKEN",
  operator: "replace GITHUB_TOKEN",
  app: "check GITHUB_APP_ID, GITHUB_APP_PRIVATE_KEY and the machine's clock",
  guild: 'replace it with "guildbrief token set"',
};

/** Every way in which reading from GitHub can fail. */
const FAILURES = {
  "not-found": {
    statuses: [404, 410],
    kind: "input",
    code: "REPOSITORY_NOT_FOUND",
    explain: ({ repository }) => ({
      message: `The repository ${repository} doesn't exist, or is private and not shared with guildbrief.`,
      suggestion: "Check the address; a private repository needs a GitHub token or App that can read it.",
    }),
  },
  "bad-credentials": {
    statuses: [401],
    kind: "transport",
    code: "GITHUB_BAD_CREDENTIALS",
    explain: ({ credential }) => ({
      message: "GitHub refused the token or App key: it is mistyped, expired or revoked.",
      suggestion: `Whoever runs guildbrief needs to ${REPLACEMENTS[credential?.kind ?? "operator"]}.`,
    }),
  },
  forbidden: {
    statuses: [403],
    kind: "transport",
    code: "GITHUB_FORBIDDEN",
    explain: ({ repository }) => ({
      message: `GitHub doesn't let the token or App read ${repository}.`,
      suggestion: "Give it read access to Contents, and authorize it for the organization's single sign-on.",
    }),
  },
  "rate-limited": {
    statuses: [429],
    kind: "transport",
    code: "GITHUB_RATE_LIMITED",
    explain: ({ credential, retryAfterMs = 0 }) => ({
      message: "GitHub's request limit has been reached.",
      suggestion:
        credential?.kind === "anonymous"
          ? `Try again in ${minutes(retryAfterMs)}; with GITHUB_TOKEN set, the limit is far higher.`
          : `Try again in ${minutes(retryAfterMs)}.`,
    }),
  },
  empty: {
    statuses: [409],
    kind: "input",
    code: "REPOSITORY_EMPTY",
    explain: ({ repository }) => ({
      message: `The repository ${repository} is empty.`,
      suggestion: 'Push some prompts to it; "guildbrief init" writes a set to start from.',
    }),
  },
  "ref-gone": {
    statuses: [422],
    kind: "input",
    code: "REF_NOT_FOUND",
    explain: ({ repository, detail }) => ({
      message: `The repository ${repository} has no ${detail ?? "such branch, tag or commit"}.`,
      suggestion: "Check the name and its letter case, or restore it on GitHub.",
    }),
  },
  "folder-gone": {
    kind: "input",
    code: "FOLDER_NOT_FOUND",
    explain: ({ repository, detail }) => ({
      message: `The repository ${repository} has no ${detail ?? "such folder"}.`,
      suggestion: "Open the folder on GitHub, and copy its address from there.",
    }),
  },
  blocked: {
    statuses: [451],
    kind: "policy",
    code: "REPOSITORY_BLOCKED",
    explain: ({ repository }) => ({
      message: `GitHub has blocked access to ${repository}.`,
      suggestion: "Its page on GitHub says why; until that is settled, use another repository.",
    }),
  },
  "too-large": {
    kind: "policy",
    code: "REPOSITORY_TOO_LARGE",
    explain: ({ repository, detail }) => ({
      message: `The repository ${repository} is too large to read${detail ? `: ${detail}` : ""}.`,
      suggestion: "Keep the prompts in a folder of their own, and use that folder's address.",
    }),
  },
  outage: {
    kind: "transport",
    code: "GITHUB_UNAVAILABLE",
    explain: ({ detail }) => ({
      message: `GitHub is unavailable${detail ? ` (${detail})` : ""}.`,
      suggestion: "Try again in a minute; if it lasts, check the network and githubstatus.com.",
    }),
  },
} satisfies Record<string, Row>;

export type FailureReason = keyof typeof FAILURES;

export function reasonForStatus(status: number): FailureReason | undefined {
  const rows = Object.entries(FAILURES) as [FailureReason, Row][];
  return rows.find(([, { statuses }]) => statuses?.includes(status))?.[0];
}

export class GitHubFailure extends Failure {
  override readonly name = "GitHubFailure";
  readonly reason: FailureReason;
  /** Of the credential that was refused or limited. */
  readonly credentialId?: string;

  constructor(reason: FailureReason, facts: Facts) {
    const { repository, retryAfterMs, cause } = facts;
    const { kind, code, explain } = FAILURES[reason];
    super({ kind, code, ...explain(facts), details: { repository }, retryAfterMs, cause });
    this.reason = reason;
    this.credentialId = facts.credential?.id;
  }
}

export function failedWith(error: unknown, reason: FailureReason): error is GitHubFailure {
  return error instanceof GitHubFailure && error.reason === reason;
}

function minutes(ms: number): string {
  const count = Math.ceil(ms / 60_000);
  return count > 1 ? `${count} minutes` : "a minute";
}
