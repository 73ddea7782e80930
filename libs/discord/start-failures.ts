import { DiscordAPIError, GatewayCloseCodes, HTTPError } from "discord.js";
import { ZodError } from "zod";
import { codeOf, Failure, messageOf } from "../base/failure.ts";

const PORTAL = "https://discord.com/developers/applications";

/** How an operator gets a token. */
export const PORTAL_STEPS = [
  `  1. Open ${PORTAL}, and press New Application.`,
  "  2. On its Bot page, turn on Message Content Intent, and save.",
  "  3. On the same page, press Reset Token, and copy the token.",
].join("\n");

export function missingToken(): Failure {
  return new Failure({
    kind: "input",
    code: "DISCORD_TOKEN_MISSING",
    message: "DISCORD_TOKEN is not set.",
    suggestion:
      `Create an application to get one:\n${PORTAL_STEPS}\n` +
      '  4. Run "guildbrief setup" or "npm start" in a terminal, and paste it. ' +
      "Or put DISCORD_TOKEN=the-token in a file named .env in this folder.",
  });
}

function wrongToken(): Failure {
  return new Failure({
    kind: "input",
    code: "DISCORD_BAD_TOKEN",
    message: "Discord doesn't accept DISCORD_TOKEN.",
    suggestion: `Set it to a new token from Reset Token on the Bot page at ${PORTAL}, which is not the client secret or the public key.`,
  });
}

export function missingIntent(applicationId: string): Failure {
  return new Failure({
    kind: "input",
    code: "DISCORD_INTENT_MISSING",
    message: "The bot's Message Content intent is off, so Discord would give it only blank messages.",
    suggestion: `Turn on Message Content Intent at ${PORTAL}/${applicationId}/bot, and start again.`,
  });
}

export function endpointIsSet(applicationId: string): Failure {
  return new Failure({
    kind: "input",
    code: "DISCORD_ENDPOINT_SET",
    message:
      "The application has an Interactions Endpoint URL, so Discord would send every command there, and none to the bot.",
    suggestion: `Clear Interactions Endpoint URL at ${PORTAL}/${applicationId}/information, and start again.`,
  });
}

export function sessionsSpent(resetAfterMs: number): Failure {
  return new Failure({
    kind: "transport",
    code: "DISCORD_SESSIONS_SPENT",
    message: "The bot has nearly used up today's connections, and Discord resets its token if it goes over.",
    suggestion: `Start again in ${Math.ceil(resetAfterMs / 60_000)} minutes, and look for a process that keeps restarting.`,
    retryAfterMs: resetAfterMs,
  });
}

/** For the close codes after which discord.js gives up on a shard. */
export function closedForGood(code: GatewayCloseCodes): Failure {
  if (code === GatewayCloseCodes.AuthenticationFailed) return wrongToken();
  const isAboutShards =
    code === GatewayCloseCodes.ShardingRequired || code === GatewayCloseCodes.InvalidShard;
  return new Failure({
    kind: "input",
    code: "DISCORD_REFUSED_SHARD",
    message: `Discord refused the connection with code ${code}, ${GatewayCloseCodes[code]}.`,
    suggestion: isAboutShards
      ? "Raise GUILDBRIEF_SHARD_COUNT to one for every 1,000 servers, or remove it, and restart."
      : "Upgrade guildbrief, and report this if it happens again.",
  });
}

/** Explains to the operator whatever a request or connection threw while starting. */
export function startFailure(error: unknown, apiUrl: string): Failure {
  if (error instanceof Failure) return error;
  if (error instanceof DiscordAPIError && error.status === 401) return wrongToken();
  return new Failure({
    kind: "transport",
    code: "DISCORD_UNAVAILABLE",
    message: `Discord can't be reached at ${new URL(apiUrl).host} (${reasonOf(error)}).`,
    suggestion: "Check the network, DISCORD_API_URL and https://discordstatus.com, and start again.",
  });
}

function reasonOf(error: unknown): string {
  if (error instanceof ZodError) return "the answer was not Discord's";
  if (error instanceof HTTPError || error instanceof DiscordAPIError) return `status ${error.status}`;
  if (error instanceof Error && error.name === "AbortError") return "no answer in time";
  return codeOf(error) ?? messageOf(error);
}
