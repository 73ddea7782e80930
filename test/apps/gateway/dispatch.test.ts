import { ButtonStyle, ComponentType, Events, REST } from "discord.js";
import { afterAll, beforeAll, expect, test } from "vitest";
import { connect, createClient } from "../../../apps/gateway/client.ts";
import type { SlashCommand } from "../../../apps/gateway/command.ts";
import { createDispatcher } from "../../../apps/gateway/dispatch.ts";
import { createInteractionMetrics } from "../../../apps/gateway/metrics.ts";
import { registerCommands } from "../../../apps/gateway/registration.ts";
import { Failure } from "../../../libs/base/failure.ts";
import { createLogger, Registry } from "../../../libs/telemetry/index.ts";
import { startDiscord } from "../../stand-ins/discord/index.ts";

const discord = await startDiscord();
const guild = discord.addGuild();
const { owner } = guild;
const logs: Record<string, any>[] = [];
const log = createLogger({ level: "debug", destination: { write: (line) => logs.push(JSON.parse(line)) } });
const registry = new Registry();
const metrics = createInteractionMetrics(registry);
const rest = new REST({ api: discord.env.DISCORD_API_URL }).setToken(discord.token);
const client = createClient(
  { count: 1, ids: [0], maxConcurrency: 1 },
  { api: rest.options.api, makeRequest: metrics.timing((url, init) => rest.options.makeRequest(url, init)) },
  { waitForIdentify: async () => {} },
);

const option = { type: 3, name: "text", description: "Text", autocomplete: true } as const;
const command: SlashCommand = {
  definition: { name: "try", description: "Try", options: [option] },
  run: async () => {},
};
const timed: SlashCommand = {
  definition: { name: "timed", description: "Defers, then edits" },
  async run(interaction) {
    await interaction.deferReply();
    await interaction.editReply("Done");
  },
};
const retired = { ...command, definition: { name: "retired", description: "From another version" } };
const refusal = new Failure({
  kind: "input",
  code: "NO",
  message: "No **@everyone**.",
  suggestion: "Ask nicely.",
});

function run(handler: SlashCommand["run"]) {
  command.run = handler;
  return owner.run("try");
}

beforeAll(async () => {
  await registerCommands(rest, discord.applicationId, [command, timed, retired]);
  const dispatch = createDispatcher([command, timed], metrics, log);
  client.on(Events.InteractionCreate, (interaction) => void dispatch(interaction));
  await connect(client, discord.token, log);
});
afterAll(async () => {
  await client.destroy();
  await discord.close();
});

test("a failure is told privately, as text that pings nobody", async () => {
  const reply = await run(() => Promise.reject(refusal)).reply();
  expect(reply).toMatchObject({
    ephemeral: true,
    pinged: [],
    text: "No \\*\\*\\@everyone\\*\\*. Ask nicely.",
  });
});

test("a bug after deferring gets an apology whose reference finds the log, and shows no detail", async () => {
  const call = run(async (interaction) => {
    await interaction.deferReply();
    throw new TypeError("secret detail");
  });
  const { text } = await call.reply();
  const record = logs.findLast(({ msg }) => msg === "an interaction failed");
  expect(record).toMatchObject({ command: "try", guildId: guild.id, err: { message: "secret detail" } });
  expect(text).toContain(record!.correlationId);
  expect(text).not.toContain("secret");
});

test("a reply that Discord refuses still ends in an answer, and its token is not logged", async () => {
  const call = run(async (interaction) => {
    await interaction.deferReply();
    await interaction.editReply("x".repeat(2001));
  });
  expect((await call.reply()).text).toContain("Something went wrong");
  expect(JSON.stringify(logs)).not.toContain(call.token);
});

test("an acknowledgement that arrived, though its answer was lost, isn't left thinking", async () => {
  discord.inject({ route: "POST /interactions/:interaction/:token/callback", dropResponse: true, times: 1 });
  expect((await run((interaction) => interaction.deferReply().then(() => {})).reply()).text).toContain(
    "Something went wrong",
  );
});

test("a handler that forgets to answer, and a command from another version, are answered", async () => {
  expect((await run(async () => {}).reply()).text).toContain("Something went wrong");
  expect((await owner.run("retired").reply()).text).toContain("another version");
});

test("a button that fails leaves its message as it was", async () => {
  const button = {
    type: ComponentType.Button,
    style: ButtonStyle.Primary,
    label: "Go",
    custom_id: "try:go",
  } as const;
  const components = [{ type: ComponentType.ActionRow, components: [button] }];
  const call = run(async (interaction) => {
    await interaction.reply({ content: "Keep me", components });
  });
  await call.reply();
  command.button = async (interaction) => {
    await interaction.deferUpdate();
    throw refusal;
  };

  const click = call.click("Go");
  await expect.poll(() => click.followUps).toMatchObject([{ ephemeral: true }]);
  expect(call.read().content).toBe("Keep me");
});

test("autocomplete offers 25 choices at most, and none when it fails", async () => {
  command.autocomplete = async () => Array.from({ length: 30 }, (_, n) => ({ name: `${n}`, value: `${n}` }));
  expect(await owner.autocomplete("try", { text: "" })).toHaveLength(25);
  command.autocomplete = () => Promise.reject(new Error("away"));
  expect(await owner.autocomplete("try", { text: "" })).toEqual([]);
});

test("each acknowledgement is timed once, and no member stays in memory", async () => {
  await owner.run("timed").reply();
  await expect.poll(() => registry.metrics()).toContain('total{command="timed",outcome="answered"} 1');
  expect(await registry.metrics()).toContain('guildbrief_interaction_ack_seconds_count{command="timed"} 1');
  expect([...client.guilds.cache.get(guild.id)!.members.cache.keys()]).toEqual([guild.bot.id]);
  expect([...client.users.cache.keys()]).toEqual([guild.bot.id]);
});

test("a form's text reaches the command that opened it, and so does a failure's answer", async () => {
  const component = { type: ComponentType.TextInput, custom_id: "text", style: 2, value: "Before" } as const;
  const label = { type: ComponentType.Label, label: "Text", component } as const;
  const call = run((interaction) =>
    interaction.showModal({ custom_id: "try:form", title: "Try", components: [label] }),
  );
  expect((await call.modal()).fields).toMatchObject([{ value: "Before" }]);

  command.modal = async (interaction) => {
    await interaction.reply(interaction.fields.getTextInputValue("text"));
  };
  expect((await (await call.submit("After")).reply()).text).toBe("After");
  command.modal = () => Promise.reject(refusal);
  expect((await (await call.submit("After")).reply()).text).toContain("Ask nicely.");
});
