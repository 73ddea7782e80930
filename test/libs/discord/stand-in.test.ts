// The other tests are only as strict as the stand-in, so its refusals are tested too.
import { ChannelType, REST, Routes } from "discord.js";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { type Discord, loadExport, startDiscord } from "../../stand-ins/discord/index.ts";
import { tempFolder } from "../../support/binary.ts";

let discord: Discord;
let rest: REST;

beforeAll(async () => {
  discord = await startDiscord();
  rest = new REST({ api: discord.env.DISCORD_API_URL, globalRequestsPerSecond: Infinity }).setToken(
    discord.token,
  );
});
afterAll(() => discord.close());

const post = (channel: { id: string }, body: object) =>
  rest.post(Routes.channelMessages(channel.id), { body });
const read = (channel: { id: string }, query = "") =>
  rest.get(Routes.channelMessages(channel.id), { query: new URLSearchParams(query) }) as Promise<any[]>;
const register = (...body: object[]) => rest.put(Routes.applicationCommands(discord.applicationId), { body });
const edit = ({ token }: { token: string }, request: object) =>
  rest.patch(Routes.webhookMessage(discord.applicationId, token), { ...request, auth: false });

test.each([
  [{ content: "x".repeat(2001) }, 50_035],
  [{ embeds: [{ description: "x".repeat(4097) }] }, 50_035],
  [{ embeds: [{ description: "x".repeat(3000) }, { description: "x".repeat(3001) }] }, 50_035],
  [{ content: "x", nonce: "n".repeat(26) }, 50_035],
  [{ content: " " }, 50_006],
])("refuses a message outside the limits (%#)", async (body, code) => {
  await expect(post(discord.addGuild().general, body)).rejects.toMatchObject({ code });
});

test("records who would be pinged, and keeps files until an edit lists its attachments", async () => {
  const guild = discord.addGuild();
  const content = "@everyone <@&1> <@2>";
  await post(guild.general, { content });
  expect(guild.general.posts[0]?.pinged).toEqual(["everyone", "1", "2"]);

  const call = discord.openInteraction(guild.owner);
  const files = [{ name: "a.md", data: "ä" }];
  await edit(call, { body: { content, allowed_mentions: { parse: [] } }, files });
  await edit(call, { body: { content }, files });
  await edit(call, { body: { attachments: [{ id: 0 }] }, files });
  expect(call.edits.map(({ pinged, files }) => [pinged, files.length])).toEqual([
    [[], 1],
    [["2"], 2],
    [["2"], 1],
  ]);
});

test("pages newest first, and hides what permissions and the intent hide", async () => {
  const guild = discord.addGuild();
  const ids = guild.general.fill(5).map(({ id }) => id);
  const idsOf = async (query: string) => (await read(guild.general, query)).map(({ id }) => id);
  expect(await idsOf(`limit=2&before=${ids[3]}`)).toEqual([ids[2], ids[1]]);
  expect(await idsOf(`limit=2&after=${ids[0]}`)).toEqual([ids[2], ids[1]]);
  await expect(idsOf("limit=101")).rejects.toMatchObject({ code: 50_035 });

  discord.contentIntent = false;
  expect((await read(guild.general))[0].content).toBe("");
  discord.contentIntent = true;
  guild.general.overwrite(guild.bot, { deny: ["ReadMessageHistory"] });
  expect(await read(guild.general)).toEqual([]);

  const forum = guild.addChannel({ name: "forum", type: ChannelType.GuildForum });
  await expect(read(forum)).rejects.toMatchObject({ status: 400 });
  await expect(read(guild.addChannel({ name: "staff", onlyFor: [] }))).rejects.toMatchObject({
    code: 50_001,
  });
  await expect(read(guild.general.addThread({ name: "t", private: true }))).rejects.toMatchObject({
    code: 50_001,
  });
});

test("allows one acknowledgement within three seconds, and edits for fifteen minutes", async () => {
  await register({ name: "ping", description: "Ping" });
  const { owner } = discord.addGuild();
  const defer = ({ id, token }: { id: string; token: string }) =>
    rest.post(Routes.interactionCallback(id, token), { body: { type: 5 }, auth: false });

  const old = owner.run("ping", {}, { ageMs: 15 * 60_000 + 1 });
  await defer(old);
  await expect(defer(old)).rejects.toMatchObject({ code: 40_060 });
  await expect(edit(old, { body: { content: "late" } })).rejects.toMatchObject({ code: 50_027 });

  const clock = vi.spyOn(performance, "now").mockReturnValueOnce(performance.now() - 3001);
  const slow = owner.run("ping");
  clock.mockRestore();
  await expect(defer(slow)).rejects.toMatchObject({ code: 10_062 });
});

test("takes only well-formed commands, and sends only what was registered", async () => {
  const count = { name: "count", description: "How many", type: 4, max_value: 3 };
  const required = { ...count, name: "other", required: true };
  await expect(register({ name: "Ping", description: "Ping" })).rejects.toThrow("bad name");
  await expect(register({ name: "ping", description: "Ping", options: [count, required] })).rejects.toThrow(
    "come first",
  );

  await register({ name: "ping", description: "Ping", options: [count] });
  const { owner } = discord.addGuild();
  expect(() => owner.run("pong")).toThrow("not registered");
  expect(() => owner.run("ping", { size: 1 })).toThrow("no option");
  expect(() => owner.run("ping", { count: 4 })).toThrow("does not accept");
});

test("answers 429 past the global limit", async () => {
  discord.globalLimit = 1;
  const ask = () =>
    fetch(`${discord.env.DISCORD_API_URL}/v10/users/@me`, {
      headers: { authorization: `Bot ${discord.token}` },
    });
  const answers = await Promise.all(Array.from({ length: 5 }, ask));
  discord.globalLimit = undefined;
  expect(await answers.find(({ status }) => status === 429)?.json()).toMatchObject({ global: true });
});

test("serves a DiscordChatExporter file as a channel", async () => {
  const common = { timestamp: "2024-01-01T10:00:00+00:00", author: { id: "7", name: "member" } };
  const exported = {
    guild: { id: "1", name: "Guild" },
    channel: { id: "2", name: "dev", categoryId: "3", category: "Work" },
    messages: [
      { ...common, id: "10", type: "Default", content: "Ready?" },
      { ...common, id: "11", type: "Reply", content: "Yes", reference: { messageId: "10" } },
    ],
  };
  const channel = loadExport(discord, `${tempFolder({ "dev.json": JSON.stringify(exported) })}/dev.json`);
  expect(channel.parent?.name).toBe("Work");
  expect(await read(channel)).toMatchObject([
    { id: "11", referenced_message: { content: "Ready?" } },
    { id: "10", author: { username: "member" } },
  ]);
});
