import { ApplicationFlags, PermissionsBitField, REST, Routes } from "discord.js";
import { z } from "zod";
import type { DiscordSettings } from "../config/index.ts";
import { endpointIsSet, missingIntent, missingToken, startFailure } from "./start-failures.ts";

const PERMISSIONS = new PermissionsBitField([
  "ViewChannel",
  "ReadMessageHistory",
  "Connect",
  "SendMessages",
  "SendMessagesInThreads",
  "EmbedLinks",
  "AttachFiles",
]);

const CONTENT_INTENT = ApplicationFlags.GatewayMessageContent | ApplicationFlags.GatewayMessageContentLimited;

const PUBLIC_BOT =
  "Public Bot is on, so anyone can invite the bot and spend its budget. Turn it off on the Developer Portal's " +
  "Bot page, or list your servers in GUILDBRIEF_ALLOWED_GUILDS.";

export const applicationSchema = z.object({
  id: z.string(),
  name: z.string(),
  flags: z.number().optional(),
  bot_public: z.boolean().optional(),
  interactions_endpoint_url: z.string().nullish(),
});

export const grantsContent = (flags: number) => (flags & CONTENT_INTENT) !== 0;

export interface Application {
  id: string;
  name: string;
  /** Adds the bot to a server, with the permissions it needs. */
  inviteUrl: string;
  /** What works but should be changed, each with its remedy. */
  warnings: string[];
}

export function requireToken({ token }: DiscordSettings): string {
  if (!token) throw missingToken();
  return token;
}

/** Checks the token and the application's settings with one request, and throws a `Failure` if the bot can't work. */
export async function checkApplication(settings: DiscordSettings): Promise<Application> {
  const once = { retries: 1, timeout: 10_000, hashSweepInterval: 0, handlerSweepInterval: 0 };
  const rest = new REST({ api: settings.apiUrl, ...once }).setToken(requireToken(settings));
  const { id, name, flags, ...application } = await rest
    .get(Routes.currentApplication())
    .then((data) => applicationSchema.parse(data))
    .catch((error: unknown) => {
      throw startFailure(error, settings.apiUrl);
    });

  if (flags !== undefined && !grantsContent(flags)) throw missingIntent(id);
  if (application.interactions_endpoint_url) throw endpointIsSet(id);
  const isOpenToAll = application.bot_public && !settings.allowedGuilds;
  return { id, name, inviteUrl: inviteUrl(id), warnings: isOpenToAll ? [PUBLIC_BOT] : [] };
}

function inviteUrl(applicationId: string): string {
  const query = new URLSearchParams({
    client_id: applicationId,
    scope: "bot applications.commands",
    permissions: String(PERMISSIONS.bitfield),
  });
  return `https://discord.com/oauth2/authorize?${query.toString()}`;
}
