import {
  choose,
  guildWebhookSecret,
  readAudit,
  readGuildSettings,
  readStanding,
  readUsage,
  readVersions,
  type Standing,
} from "../../../../libs/hosting/index.ts";
import { type Call, type Handler, withRepository } from "./call.ts";
import { auditLog } from "./replies/audit.ts";
import * as replies from "./replies/reports.ts";

async function figuresOf({ services, hosting }: Call, standing: Standing): Promise<replies.Figures> {
  const { guildId } = standing;
  const [{ snapshot }, usage, versions] = await Promise.all([
    hosting.peek(guildId),
    readUsage(services.db, guildId),
    readVersions(services.db, guildId),
  ]);
  const choice = choose(standing, services.settings.hosting.staleMs);
  return { standing, choice, snapshot, usage, versionCount: versions.length };
}

export const view: Handler = async (call) => {
  const { services } = call;
  const { guildId } = call.author;
  const [standing, guildSettings, secret] = await Promise.all([
    readStanding(services.db, guildId),
    readGuildSettings(services.db, guildId),
    guildWebhookSecret(services, guildId),
  ]);
  if (!standing || !secret) return replies.viewOfBuiltIn(guildSettings);

  const webhook = {
    baseUrl: services.settings.operations.publicUrl,
    path: `/webhooks/github/${guildId}`,
    secret,
  };
  return replies.view(await figuresOf(call, standing), guildSettings, webhook);
};

export const cacheStats = withRepository(async (call, standing) =>
  replies.cacheStats(await figuresOf(call, standing)),
);

export const stats = withRepository(async (call, standing) => replies.stats(await figuresOf(call, standing)));

export const audit: Handler = async ({ services, author }) =>
  auditLog(await readAudit(services.db, author.guildId));
