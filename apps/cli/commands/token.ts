import type { Command } from "commander";
import { Failure } from "../../../libs/base/failure.ts";
import { githubSection } from "../../../libs/config/index.ts";
import { GitHubFailure, openGitHub, tokenCredential } from "../../../libs/github/index.ts";
import type { Cli } from "../cli.ts";
import { readToken } from "../read-token.ts";
import { table } from "../table.ts";
import { withServices } from "../with-services.ts";

const OUTCOMES = {
  set: "now has a token of its own",
  rotated: "has a new token",
  removed: "no longer has a token of its own",
  unchanged: "has no token of its own, so nothing changed",
};

export function define(command: Command, cli: Cli): void {
  command.description(
    "Manage the GitHub tokens with which single servers read their private repositories. " +
      "Run it with the bot's own settings; a change needs no restart.",
  );

  command
    .command("set")
    .description("set or rotate a server's token, read from standard input")
    .argument("<guild-id>", "the Discord server's id", parseGuildId)
    .action(async (guildId: string) => {
      const token = await readToken(cli.terminal);
      await tryToken(cli, token);
      await change(cli, guildId, token);
    });

  command
    .command("remove")
    .description("remove a server's token")
    .argument("<guild-id>", "the Discord server's id", parseGuildId)
    .action((guildId: string) => change(cli, guildId, undefined));

  command
    .command("list")
    .description("list the servers that have a token, and since when")
    .action(async () => {
      const { listGuildTokens } = await import("../../../libs/hosting/credentials/index.ts");
      const rows = await withServices(cli, ({ db }) => listGuildTokens(db));
      const tokens = rows.map(({ guildId, setAt }) => ({ guild_id: guildId, set_at: setAt.toISOString() }));
      const lines = tokens.map((token) => [token.guild_id, token.set_at]);
      await cli.print({ tokens }, () =>
        lines.length > 0 ? table(cli, ["SERVER", "SET AT"], lines) : "No server has a token of its own.",
      );
    });
}

async function change(cli: Cli, guildId: string, token: string | undefined): Promise<void> {
  const { changeGuildToken } = await import("../../../libs/hosting/index.ts");
  const outcome = await withServices(cli, async (services) => {
    // Only a warning, since a token may be set before the bot is invited.
    if (token && (await services.db.joinedGuild.count({ where: { id: guildId } })) === 0)
      cli.warn(`The bot is not in server ${guildId}. Check that this is a server's id, and not a channel's.`);
    return changeGuildToken(services, guildId, token);
  });
  await cli.print({ guild_id: guildId, outcome }, () => `Server ${guildId} ${OUTCOMES[outcome]}.`);
}

/** A mistyped token must not replace one that works, and an outage must not stop a rotation. */
async function tryToken(cli: Cli, token: string): Promise<void> {
  const github = openGitHub({ apiUrl: githubSection.read(cli.env).apiUrl });
  try {
    await github.client(tokenCredential("guild", token)).quota();
  } catch (error) {
    if (!(error instanceof GitHubFailure)) throw error;
    if (error.reason === "bad-credentials") {
      throw new Failure({
        kind: "input",
        code: "INVALID_TOKEN",
        message: "GitHub refused that token, so nothing was changed.",
        suggestion: "Check that it was copied whole, and has not expired or been revoked.",
      });
    }
    // GitHub Enterprise Server answers 404 when its rate limits are off.
    if (error.reason !== "not-found") cli.warn(`The token could not be tried first. ${error.message}`);
  } finally {
    github.close();
  }
}

function parseGuildId(text: string): string {
  if (/^\d{1,20}$/.test(text)) return text;
  // Not Commander's own error, which would repeat a token that was typed in the wrong place.
  throw new Failure({
    kind: "input",
    code: "INVALID_GUILD_ID",
    message: "That is not a server id, which is a number of up to 20 digits.",
    suggestion: 'In Discord, turn on Developer Mode, right-click the server and choose "Copy Server ID".',
  });
}
