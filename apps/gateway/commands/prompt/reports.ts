import { replies } from "../../../../libs/bot/admin/index.ts";
import { readVotesByVersion } from "../../../../libs/bot/votes/index.ts";
import {
  choose,
  type GuildStatus,
  guildWebhookSecret,
  readAudit,
  readExperiment,
  readGuildSettings,
  readStatus,
  readUsage,
  readVersions,
} from "../../../../libs/hosting/index.ts";
import { type Call, type Handler, withPrompts } from "./call.ts";

async function figuresOf({ services, hosting }: Call, status: GuildStatus): Promise<replies.Figures> {
  const { guildId } = status;
  const [{ snapshot }, usage, versions] = await Promise.all([
    hosting.peek(guildId),
    readUsage(services.db, guildId),
    readVersions(services.db, guildId),
  ]);
  const choice = choose(status, services.settings.hosting.staleMs);
  return { status, choice, snapshot, usage, versionCount: versions.length };
}

export const view: Handler = async (call) => {
  const { services } = call;
  const { guildId } = call.author;
  const [status, guildSettings, secret, experiment] = await Promise.all([
    readStatus(services.db, guildId),
    readGuildSettings(services.db, guildId),
    guildWebhookSecret(services, guildId),
    readExperiment(services.db, guildId),
  ]);
  if (!status) return replies.viewOfBuiltIn(guildSettings);

  const webhook =
    secret === undefined
      ? undefined
      : {
          baseUrl: services.settings.operations.publicUrl,
          path: `/webhooks/github/${guildId}`,
          secret,
        };
  return replies.view(await figuresOf(call, status), guildSettings, webhook, experiment);
};

export const cacheStats = withPrompts(async (call, status) =>
  replies.cacheStats(await figuresOf(call, status)),
);

export const stats: Handler = async (call) => {
  const { db } = call.services;
  const { guildId } = call.author;
  const [status, votes] = await Promise.all([readStatus(db, guildId), readVotesByVersion(db, guildId)]);
  return replies.stats(status && (await figuresOf(call, status)), votes);
};

export const audit: Handler = async ({ services, author }) =>
  replies.auditLog(await readAudit(services.db, author.guildId));
