import { REST, Routes } from "discord.js";
import { expect, onTestFinished, test } from "vitest";
import { createDiscord, restOptions, sealReplyTarget } from "../../../libs/discord/index.ts";
import { startDiscord } from "../../stand-ins/discord/index.ts";
import { anyBackend, createStores } from "../../support/stores.ts";

const HISTORY = "GET /channels/:channel/messages";

test("three processes share Discord's limit, replies go around it, and waiting is no timeout", async () => {
  const standIn = await startDiscord();
  const stores = await createStores(anyBackend);
  onTestFinished(() => standIn.close());
  onTestFinished(() => stores.close());
  const env = { ...standIn.env, GUILDBRIEF_DISCORD_REQUESTS_PER_SECOND: "20" };
  const processes = await Promise.all([1, 2, 3].map(() => stores.connect(env)));
  const clients = processes.map(createDiscord);
  const guild = standIn.addGuild();

  const startedAt = Date.now();
  const reads = clients.flatMap((discord) =>
    Array.from({ length: 15 }, () => discord.messages(guild.addChannel({ name: "chat" }).id, {})),
  );
  const edits = Array.from({ length: 20 }, () => {
    const { token } = standIn.openInteraction(guild.owner);
    const target = sealReplyTarget({ applicationId: standIn.applicationId, token }, processes[0]!.vault);
    return clients[0]!.editReply(target, { content: "An answer" });
  });
  const impatient = new REST({ ...restOptions(processes[0]!), timeout: 1, retries: 0 }).setToken(
    standIn.token,
  );
  await Promise.all([...reads, ...edits, impatient.get(Routes.channelMessages(guild.general.id))]);

  // At 20 a second, the 41st can't go before two seconds are up. A slow machine only adds to that.
  expect(Date.now() - startedAt).toBeGreaterThanOrEqual(2000);
  expect(standIn.count(HISTORY)).toBe(46);
  expect(standIn.requests.at(-1)!.route).toBe(HISTORY);
});
