// Recorded data points at these ids, names and commits. So add to this world, and change nothing in it.
import type { Discord } from "../stand-ins/discord/index.ts";
import type { Repository } from "../stand-ins/github/index.ts";
import type { startStandIns } from "../support/stand-ins.ts";
import type { Env } from "./product.ts";

export type StandIns = Omit<Awaited<ReturnType<typeof startStandIns>>, "env"> & { env: Env };

export const GUILD_TOKEN = `ghp_${"0".repeat(36)}`;
export const PROMPT = "Answer as a pirate.";
export const OPTED_OUT_TEXT = "Leave me out of it.";

/** A push that passes the gate without a model. */
export const GATED_PUSH = {
  "system/default.md": "Answer as a judge.",
  "evals/chat.txt": "[2026-01-01 10:00] admin: We sail on Monday.",
  "evals/route.yaml": `tests:
    - description: takes the default
      transcript: evals/chat.txt
      assert: [{ type: route, value: system/default.md }]`,
};

const idOf = (guild: number, part: number) => `7000000000000${guild}000${part}`;

/** Discord and GitHub as they are both when a release is recorded and when its data is opened. */
export function buildWorld({ discord, github, env }: StandIns) {
  Object.assign(discord, { applicationId: idOf(0, 0) });
  discord.botUser.id = discord.applicationId;
  discord.resetToken();

  const files = { "system/default.md": PROMPT };
  const secret = github.createRepository("acme/secret", { files, private: true });
  github.addToken({ repositories: [secret], token: GUILD_TOKEN });

  return {
    env: {
      ...env,
      ...discord.env,
      GUILDBRIEF_ENCRYPTION_KEY: "a key for recorded releases that is long enough",
      GUILDBRIEF_ADMIN_PASSWORD: "stand-in password",
      GITHUB_WEBHOOK_SECRET: "a stand-in webhook secret",
    },
    repositories: {
      secret,
      open: github.createRepository("acme/open", { files }),
      pushed: github.createRepository("acme/pushed", { files }),
      fetchingEvals: github.createRepository("acme/fetching-evals", { files }),
      runningEvals: github.createRepository("acme/running-evals", { files }),
      branched: withBranch(github.createRepository("acme/branched", { files })),
      child: github.createRepository("acme/child", {
        files: { "schema-version": "v2", extends: "acme/open" },
      }),
    },
    /** Jobs that would undo each other have a guild each. */
    guilds: {
      main: addGuild(discord, 1),
      connecting: addGuild(discord, 2),
      pinning: addGuild(discord, 3),
      pushing: addGuild(discord, 4),
      erasing: addGuild(discord, 5),
      leaving: addGuild(discord, 6),
      fetchingEvals: addGuild(discord, 7),
      runningEvals: addGuild(discord, 8),
      experimenting: addGuild(discord, 9),
      branching: addGuild(discord, 10),
      editing: addGuild(discord, 11),
      extending: addGuild(discord, 12),
    },
  };
}

export type World = ReturnType<typeof buildWorld>;

function withBranch(repository: Repository): Repository {
  repository.setBranch("shorter", repository.head());
  repository.commit({ "system/default.md": "Answer in one line." }, { branch: "shorter" });
  return repository;
}

function addGuild(discord: Discord, number: number) {
  const guild = discord.addGuild({ id: idOf(number, 0) });
  const role = guild.addRole({ id: idOf(number, 1), name: "Admin", permissions: ["Administrator"] });
  const admin = guild.addMember({ id: idOf(number, 2), name: "admin", roles: [role] });
  const shy = guild.addMember({ id: idOf(number, 3), name: "shy" });
  const channel = guild.addChannel({ id: idOf(number, 4), name: "deck" });
  const start = new Date(Date.now() - 3_600_000);
  channel.fill(5, (index) => `We sail on day ${index}.`, { authors: [admin], start });
  channel.fill(1, () => OPTED_OUT_TEXT, { authors: [shy], start });
  const run = (command: string, values = {}) => admin.run(command, values, { in: channel });
  return { guild, id: guild.id, admin, shy, channel, run };
}
