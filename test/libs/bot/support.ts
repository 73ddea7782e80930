import { afterAll, afterEach, beforeAll } from "vitest";
import { type Bot, type BotOptions, startBot } from "../../support/bot.ts";
import { anyBackend } from "../../support/stores.ts";

export const HISTORY = "GET /channels/:channel/messages";
export const EDIT = "PATCH /webhooks/:application/:token/messages/@original";

/** One bot for the whole file, filled in before its first test. */
export function useBot(options: BotOptions = {}): Bot {
  const bot = {} as Bot;
  beforeAll(async () => {
    Object.assign(bot, await startBot({ backend: anyBackend, ...options }));
  });
  afterEach(() => bot.model.reset());
  afterAll(() => bot.close());
  return bot;
}

export function newGuild(bot: Bot) {
  const guild = bot.discord.addGuild();
  return {
    guild,
    general: guild.general,
    ada: guild.addMember({ name: "ada" }),
    bo: guild.addMember({ name: "bo" }),
  };
}

/** All that the model has been sent in this test. */
export const sentToModel = (bot: Bot) => bot.model.requests.map(({ user }) => user).join("\n");

export const hoursAgo = (hours: number) => new Date(Date.now() - hours * 3_600_000);
