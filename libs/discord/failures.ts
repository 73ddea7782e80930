import { DiscordAPIError, HTTPError, RESTJSONErrorCodes } from "discord.js";
import { codeOf, Failure, type FailureOptions } from "../base/failure.ts";

const FAULTS = {
  DISCORD_UNAVAILABLE: {
    kind: "transport",
    message: "Discord isn't answering my requests.",
    suggestion: "Try again in a few minutes.",
    retryAfterMs: 1000,
  },
  DISCORD_BAD_TOKEN: {
    kind: "input",
    message: "Discord doesn't accept the bot's token.",
    suggestion: "The bot's operator needs to set DISCORD_TOKEN to a current one.",
  },
  DISCORD_FORBIDDEN: {
    kind: "policy",
    message: "Discord doesn't let me use that channel.",
    suggestion: "Ask an admin to check my permissions there. For a private thread, mention me in it.",
  },
  DISCORD_NOT_FOUND: {
    kind: "input",
    message: "That channel or server no longer exists, or I was removed from it.",
    suggestion: "Choose another channel.",
  },
  DISCORD_REPLY_GONE: {
    kind: "input",
    message: "The reply was deleted, or is too old to edit.",
    suggestion: "Run the command again.",
  },
  DISCORD_DM_CLOSED: {
    kind: "policy",
    message: "That member doesn't accept direct messages from me.",
    suggestion: "Allow direct messages from this server, or use a channel.",
  },
  DISCORD_REJECTED: {
    kind: "format",
    message: "Discord refused my message, as AutoMod can.",
    suggestion: "Try again with other options, and tell an admin if it keeps happening.",
  },
} satisfies Record<string, Omit<FailureOptions, "code">>;

export type DiscordFault = keyof typeof FAULTS;

const FAULTS_BY_CODE: Partial<Record<number | string, DiscordFault>> = {
  [RESTJSONErrorCodes.InvalidWebhookToken]: "DISCORD_REPLY_GONE",
  [RESTJSONErrorCodes.UnknownWebhook]: "DISCORD_REPLY_GONE",
  [RESTJSONErrorCodes.UnknownInteraction]: "DISCORD_REPLY_GONE",
  [RESTJSONErrorCodes.UnknownMessage]: "DISCORD_REPLY_GONE",
  [RESTJSONErrorCodes.CannotSendMessagesToThisUser]: "DISCORD_DM_CLOSED",
  // No shared guild.
  50_278: "DISCORD_DM_CLOSED",
  // Cloudflare's refusal, which comes as a 403, but passes.
  40_333: "DISCORD_UNAVAILABLE",
};

const FAULTS_BY_STATUS: Partial<Record<number, DiscordFault>> = {
  401: "DISCORD_BAD_TOKEN",
  403: "DISCORD_FORBIDDEN",
  404: "DISCORD_NOT_FOUND",
};

export function fault(code: DiscordFault, details?: Record<string, unknown>): Failure {
  return new Failure({ code, details, ...FAULTS[code] });
}

export function isFault(error: unknown, ...codes: DiscordFault[]): boolean {
  return error instanceof Failure && codes.some((code) => code === error.code);
}

/**
 * Replaces an error of discord.js's REST client, and leaves any other as it is. The original is not kept as
 * a cause, because it holds the URL, with the interaction's token, and the body, with the summary.
 */
export function discordFailure(error: unknown): unknown {
  if (error instanceof HTTPError) return fault("DISCORD_UNAVAILABLE", { status: error.status });
  if (!(error instanceof DiscordAPIError)) return error;
  // An answer without a code is a page from something in front of Discord, and says nothing of permissions.
  if (error.status === 403 && error.code === undefined) return fault("DISCORD_UNAVAILABLE", { status: 403 });
  const code = FAULTS_BY_CODE[error.code] ?? FAULTS_BY_STATUS[error.status] ?? "DISCORD_REJECTED";
  return fault(code, { status: error.status, discordCode: error.code });
}

/** For what a request threw: whatever is not Discord's own answer is a timeout or a broken connection. */
export function requestFailure(error: unknown): Failure {
  const failure = discordFailure(error);
  if (failure instanceof Failure) return failure;
  return fault("DISCORD_UNAVAILABLE", { reason: codeOf(error) ?? (error instanceof Error && error.name) });
}
