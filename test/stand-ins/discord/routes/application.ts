import {
  type APIApplication,
  type APIApplicationCommand,
  type APIGatewayBotInfo,
  ApplicationCommandType,
} from "discord-api-types/v10";
import { checkDefinitions } from "../interactions/command-rules.ts";
import { requireForm } from "../refusal.ts";
import { oldSnowflake } from "../snowflake.ts";
import type { Request, Routes } from "./route.ts";

function describeGateway({ discord }: Request): APIGatewayBotInfo {
  const { remaining, resetAfterMs } = discord.sessionStarts;
  return {
    url: discord.gatewayUrl,
    shards: discord.options.shards ?? Math.max(1, Math.ceil(discord.guilds.size / 1000)),
    session_start_limit: {
      total: 1000,
      remaining,
      reset_after: resetAfterMs,
      max_concurrency: discord.options.maxConcurrency,
    },
  };
}

function replaceCommands({ discord, body }: Request): APIApplicationCommand[] {
  checkDefinitions(body);
  discord.commands = body.map((definition: APIApplicationCommand) => ({
    ...definition,
    id: discord.commands.find(({ name }) => name === definition.name)?.id ?? oldSnowflake(),
    application_id: discord.applicationId,
    version: oldSnowflake(),
    type: definition.type ?? ApplicationCommandType.ChatInput,
    default_member_permissions: definition.default_member_permissions ?? null,
  }));
  return discord.commands;
}

function listGuilds({ discord, query }: Request) {
  const limit = Number(query.limit ?? 200);
  requireForm(limit >= 1 && limit <= 200, "limit must be from 1 to 200");
  return [...discord.guilds.values()]
    .filter(({ id, hasBot }) => hasBot && BigInt(id) > BigInt(query.after ?? 0))
    .sort((a, b) => Number(BigInt(a.id) - BigInt(b.id)))
    .slice(0, limit)
    .map(({ id, name }) => ({ id, name }));
}

export const applicationRoutes: Routes = {
  "GET /gateway/bot": describeGateway,
  "GET /users/@me": ({ discord }) => discord.botUser,
  "GET /users/@me/guilds": listGuilds,
  "GET /applications/@me": ({ discord }): Partial<APIApplication> => ({
    id: discord.applicationId,
    name: discord.botUser.username,
    bot: discord.botUser,
    flags: discord.applicationFlags,
    bot_public: discord.isPublicBot,
    interactions_endpoint_url: discord.interactionsEndpointUrl,
    approximate_guild_count: discord.guilds.size,
  }),
  "GET /applications/:application/commands": ({ discord }) => discord.commands,
  "PUT /applications/:application/commands": replaceCommands,
};
