import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Cleanup } from "../../libs/base/lifecycle.ts";
import { type BotProcess, startProcess } from "../support/process.ts";
import { startStandIns } from "../support/stand-ins.ts";
import { type Backend, backends, createStores } from "../support/stores.ts";

/** One process with no Redis, as a newcomer runs it; and on Redis, the roles apart. */
const LAYOUTS: Record<Backend, string[][]> = {
  postgres: [["gateway", "fetcher", "resolver", "console"]],
  redis: [["gateway"], ["resolver"], ["fetcher", "console"]],
};

const PROMPTS = {
  PATH: "channels/{channel}.md\n",
  "channels/dev.md": "Summarize this for the engineers of {channel}.",
};

describe.each(backends)("the built bot on %s", (backend) => {
  const cleanup = new Cleanup();
  let standIns: Awaited<ReturnType<typeof startStandIns>>;
  let processes: BotProcess[];

  beforeAll(async () => {
    standIns = await startStandIns(cleanup);
    const stores = await createStores(backend);
    cleanup.defer(() => stores.close());
    processes = await Promise.all(
      LAYOUTS[backend].map(async (roles) => {
        const started = await startProcess({ ...stores.env, ...standIns.env }, { roles });
        cleanup.defer(() => started.stop("SIGKILL"));
        return started;
      }),
    );
  });
  afterAll(() => cleanup.run());

  function busyChannel() {
    const guild = standIns.discord.addGuild();
    const dev = guild.addChannel({ name: "dev" });
    const member = guild.addMember({ name: "member" });
    const messages = dev.fill(250, (index) =>
      index === 0 ? "We decided to ship on Friday." : `Chatter ${index}`,
    );
    return { guild, dev, member, decision: messages[0]! };
  }

  test("prints its invite link, and reports its shard as ready", async () => {
    const [gateway] = processes;
    expect(gateway!.output).toContain(`oauth2/authorize?client_id=${standIns.discord.applicationId}`);
    const readiness = await (await fetch(`${gateway!.url}/readyz`)).json();
    expect(readiness).toMatchObject({ ready: true, checks: { shards: { ready: true, count: 1 } } });
  });

  test("summarizes with the guild's own prompt, and keeps doing so when GitHub is down", async () => {
    const { github, model } = standIns;
    const { guild, dev, member, decision } = busyChannel();
    const repository = github.createRepository("acme/prompts", { files: PROMPTS });
    const commit = repository.head()!.slice(0, 7);
    const saved = await guild.owner.run("prompt config set", { repo_url: repository.url }).reply();
    expect(saved).toMatchObject({ ephemeral: true, text: expect.stringContaining(commit) });

    model.next("@everyone The release is on Friday [m1].");
    const reply = await member.run("summarize", { messages: 250 }, { in: dev }).reply();
    expect(model.requests.at(-1)).toMatchObject({
      system: expect.stringContaining("Summarize this for the engineers of dev."),
      user: expect.stringContaining(decision.content),
    });
    expect(reply).toMatchObject({ ephemeral: false, pinged: [] });
    for (const part of ["250 messages", dev.linkTo(decision), `channels/dev.md at ${commit}`])
      expect(reply.text).toContain(part);

    const heal = github.fail("hang");
    const during = await member.run("summarize", { since: "1h" }, { in: dev }).reply();
    heal();
    expect(during.text).toContain(`channels/dev.md at ${commit}`);
  });

  test("acknowledges before the model answers, and logs one correlation id from interaction to reply", async () => {
    const { dev, member } = busyChannel();
    const gate = standIns.model.hold();
    const call = member.run("summarize", {}, { in: dev });
    await call.acknowledged();
    await expect.poll(() => gate.waiting).toBe(1);
    gate.release();
    expect((await call.reply()).text).toContain("Built-in prompts");

    const logs = () => processes.flatMap((each) => each.logs);
    const { correlationId } = logs().find(({ interactionId }) => interactionId === call.id)!;
    const story = () =>
      logs().flatMap((record) => (record.correlationId === correlationId ? record.msg : []));
    await expect.poll(story).toEqual(expect.arrayContaining(["queued /summarize", "chose the prompts"]));
    for (const secret of [call.token, standIns.discord.token, "Chatter"])
      expect(processes.map(({ output }) => output).join("")).not.toContain(secret);
  });

  test("SIGTERM lets a summary finish, and Discord has refused nothing", async () => {
    const { dev, member } = busyChannel();
    const gate = standIns.model.hold();
    const call = member.run("summarize", { type: "brief" }, { in: dev });
    await expect.poll(() => gate.waiting).toBe(1);

    const exits = processes.map((each) => each.stop());
    await expect.poll(() => processes.every(({ output }) => output.includes("stopping"))).toBe(true);
    gate.release();
    expect((await call.reply()).text).toContain("100 messages");
    expect(await Promise.all(exits)).toEqual(processes.map(() => 0));
    expect(standIns.discord.refusals).toEqual([]);
  });
});
