import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import { LangfuseClient } from "@langfuse/client";
import type { Cleanup } from "../libs/base/lifecycle.ts";
import type { Hosting } from "../libs/hosting/index.ts";
import { addGuilds, CHANNELS, connectGuilds, openStage, promptOfSize, repositoryOf } from "./guilds.ts";
import { median } from "./statistics.ts";

// The build is what is measured: tsx adds work to every closure in the sources that it loads.
const built = (lib: string) => import(new URL(`../dist/libs/${lib}/index.js`, import.meta.url).href);
const { openHosting }: typeof import("../libs/hosting/index.ts") = await built("hosting");
const { renderPrompts, resolvePrompts, SUMMARY_TYPES }: typeof import("../libs/prompts/index.ts") =
  await built("prompts");

const GUILDS = 100;
const CALLS = 50_000;
const ROUNDS = 9;

/** Hosting in this process, for guilds that each have ten prompts of the given size. */
async function hostPrompts(cleanup: Cleanup, promptBytes: number, count: number) {
  const stage = await openStage(cleanup);
  const guilds = addGuilds(stage, count, 0);
  const roles = [await stage.start("fetcher"), await stage.start("gateway")];
  await connectGuilds(stage, guilds, repositoryOf(promptBytes));
  await Promise.all(roles.map((role) => role.stop()));
  const hosting = await openHosting(stage.services);
  cleanup.defer(() => hosting.close());
  return { hosting, guildIds: guilds.map((guild) => guild.id) };
}

/** Every guild in ten channels, three categories and three types. */
function contextsOf(guildIds: string[]) {
  return guildIds.flatMap((guildId, guild) =>
    [...CHANNELS, "💬・general", "off-topic", "art"].flatMap((channel, index) =>
      SUMMARY_TYPES.map((type) => ({
        guildId,
        guild: `Guild ${guild}`,
        channel,
        channelId: String(BigInt(guildId) + BigInt(index)),
        category: ["Dev", "Community", "Text Channels"][index % 3],
        role: "Member",
        type,
      })),
    ),
  );
}

type Context = ReturnType<typeof contextsOf>[number];

async function resolve(hosting: Hosting, context: Context): Promise<string> {
  const { snapshot } = await hosting.promptsFor(context.guildId);
  return renderPrompts(resolvePrompts(snapshot, context), { messageCount: 100 }).system;
}

async function startLangfuse(cleanup: Cleanup, prompt: string): Promise<LangfuseClient> {
  const body = JSON.stringify({
    type: "text",
    name: "summary",
    version: 1,
    prompt,
    config: {},
    labels: [],
    tags: [],
  });
  const server = createServer((_, response) =>
    response.setHeader("content-type", "application/json").end(body),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  cleanup.defer(() => server.close().closeAllConnections());
  const baseUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return new LangfuseClient({ baseUrl, publicKey: "bench", secretKey: "bench" });
}

/** Langfuse is given the easier job: it is told which prompt to use, and has no second one to render. */
export async function measureResolve(cleanup: Cleanup) {
  const { hosting, guildIds } = await hostPrompts(cleanup, 1500, GUILDS);
  const contexts = contextsOf(guildIds);
  const langfuse = await startLangfuse(cleanup, promptOfSize(1500, "system/default.md"));
  async function compile({ guildId, guild, channel, type }: Context): Promise<string> {
    const prompt = await langfuse.prompt.get(guildId, { cacheTtlSeconds: 3600 });
    return prompt.compile({ channel, guild_name: guild, message_count: "100", type });
  }
  const usesDefault = contexts.find(({ channel, type }) => channel === "off-topic" && type === "detailed")!;
  assert.equal((await resolve(hosting, usesDefault)).trim(), (await compile(usesDefault)).trim());

  // A prime stride visits every context, and never one guild twice running.
  const seen = Array.from({ length: CALLS }, (_, call) => contexts[(call * 1009) % contexts.length]!);
  let channelId = 10n ** 18n;
  const unseen = () => seen.map((context) => ({ ...context, channelId: String(channelId++) }));

  async function microseconds(
    batch: Context[],
    render: (context: Context) => Promise<string>,
  ): Promise<number> {
    const before = process.cpuUsage();
    for (const context of batch) await render(context);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / batch.length;
  }
  async function compare(nextBatch: () => Context[]) {
    const rounds = [];
    for (let round = -1; round < ROUNDS; round++) {
      const batch = nextBatch();
      const ours = await microseconds(batch, (context) => resolve(hosting, context));
      const theirs = await microseconds(batch, compile);
      if (round >= 0) rounds.push({ ours, theirs });
    }
    return {
      ratio: median(rounds.map(({ ours, theirs }) => ours / theirs)),
      microseconds: median(rounds.map(({ ours }) => ours)),
      langfuse_microseconds: median(rounds.map(({ theirs }) => theirs)),
    };
  }
  return { repeated: await compare(() => seen), first: await compare(unseen) };
}

async function settledBytes(): Promise<number> {
  assert(globalThis.gc, "Run this with node --expose-gc.");
  for (let pass = 0; pass < 3; pass++) {
    await nextTurn();
    globalThis.gc();
  }
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/** The growth of the heap and of buffers as 1,000 prompts are loaded, and each is used. */
export async function measureMemory(cleanup: Cleanup) {
  const promptBytes = 5 * 1024;
  const { hosting, guildIds } = await hostPrompts(cleanup, promptBytes, 2 * GUILDS);
  // The first half brings in the code and the connections, which are not the cache.
  const [first, second] = [contextsOf(guildIds.slice(0, GUILDS)), contextsOf(guildIds.slice(GUILDS))];
  for (const context of first) await resolve(hosting, context);
  const before = await settledBytes();
  for (const context of second) await resolve(hosting, context);
  const bytes = (await settledBytes()) - before;
  assert.equal(hosting.figures().snapshots, (first.length + second.length) / 30);
  const textBytes = GUILDS * 10 * promptBytes;
  return { ratio: bytes / textBytes, bytes, text_bytes: textBytes };
}
