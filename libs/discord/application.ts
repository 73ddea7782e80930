import { ApplicationFlags, PermissionsBitField, REST, Routes } from "discord.js";
import { z } from "zod";
import type { DiscordSettings } from "../config/index.ts";
import { missingIntent, missingToken, startFailure } from "./start-failures.ts";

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

const applicationSchema = z.object({ id: z.string(), name: z.string(), flags: z.number().optional() });

export interface Application {
  id: string;
  name: string;
  /** Adds the bot to a server, with the permissions it needs. */
  inviteUrl: string;
}

export function requireToken({ token }: DiscordSettings): string {
  if (!token) throw missingToken();
  return token;
}

/** Checks the token and the Message Content intent with one request, and throws a `Failure` if either is wrong. */
export async function checkApplication(settings: DiscordSettings): Promise<Application> {
  const once = { retries: 1, timeout: 10_000, hashSweepInterval: 0, handlerSweepInterval: 0 };
  const rest = new REST({ api: settings.apiUrl, ...once }).setToken(requireToken(settings));
  const { id, name, flags } = await rest
    .get(Routes.currentApplication())
    .then((data) => applicationSchema.parse(data))
    .catch((error: unknown) => {
      throw startFailure(error, settings.apiUrl);
    });

  if (flags !== undefined && !(flags & CONTENT_INTENT)) throw missingIntent(id);
  return { id, name, inviteUrl: inviteUrl(id) };
}

function inviteUrl(applicationId: string): string {
  const query = new URLSearchParams({
    client_id: applicationId,
    scope: "bot applications.commands",
    permissions: String(PERMISSIONS.bitfield),
  });
  return `https://discord.com/oauth2/authorize?${query.toString()}`;
}
