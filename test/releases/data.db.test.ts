import { cpSync } from "node:fs";
import { join } from "node:path";
import { runMigrations } from "bullmq";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { packagePath } from "../../libs/base/installation.ts";
import { Cleanup } from "../../libs/base/lifecycle.ts";
import { withConnection } from "../../libs/store/index.ts";
import type { Call } from "../stand-ins/discord/index.ts";
import { tempFolder } from "../support/binary.ts";
import { sql } from "../support/sql.ts";
import { startStandIns } from "../support/stand-ins.ts";
import { type Backend, backends, createStores } from "../support/stores.ts";
import { readBackup } from "./backup.ts";
import { shiftClock } from "./clock.mjs";
import { ANSWER, offlineEnv, runGreet } from "./home.ts";
import { FIXTURES, probeEnv, productAt, readJson, recordedReleases } from "./product.ts";
import { loadQueues } from "./queues.ts";
import { buildWorld, GATED_PUSH, OPTED_OUT_TEXT, PROMPT } from "./world.ts";

const product = productAt(packagePath("."));
const PUSHED_PROMPT = "Answer as a poet.";

/** Starts today's binary on a release's data, with every clock but the stores' set to when the release stopped. */
async function upgrade(release: string, backend: Backend, cleanup: Cleanup) {
  const folder = join(FIXTURES, release, backend);
  const { recordedAt, tokens, detailsButton, cookie } = readJson(folder, "discord.json");
  const clockShiftMs = recordedAt - Date.now();
  cleanup.defer(shiftClock(clockShiftMs));

  const standIns = await startStandIns(cleanup, { identifyWindowMs: 0 });
  const stores = await createStores(backend, { migrated: false });
  cleanup.defer(() => stores.close());
  const { env, guilds, repositories } = buildWorld({ ...standIns, env: { ...stores.env, ...standIns.env } });
  guilds.leaving.guild.kickBot();
  repositories.pushed.commit({ "system/default.md": PUSHED_PROMPT });
  for (const gated of [repositories.fetchingEvals, repositories.runningEvals]) gated.commit(GATED_PUSH);

  const backup = readBackup(join(folder, "bot.backup"));
  await product.node([product.binary, "restore", join(folder, "bot.backup")], env);
  const lostRows = [];
  for (const [table, rows] of backup) {
    const unmatched = `SELECT row FROM jsonb_array_elements($1) AS recorded (row)
      WHERE NOT EXISTS (SELECT FROM "${table}" stored WHERE to_jsonb(stored) @> row)`;
    lostRows.push(...(await sql(stores.databaseUrl, unmatched, [`[${rows.join()}]`])));
  }
  if (backend === "postgres") await withConnection(stores.databaseUrl, (client) => runMigrations(client));
  await loadQueues(env, readJson(folder, "queues.json"));
  // Or the bot would queue these again, and hide the loss of their jobs.
  await sql(
    stores.databaseUrl,
    `UPDATE digests SET wake_at = wake_at + interval '1 hour';
     UPDATE catchups SET wake_at = wake_at + interval '1 hour';
     UPDATE pending_requests SET check_at = now() + interval '1 hour'`,
  );

  // Discord still knows the tokens that the jobs hold.
  const calls: Record<string, Call> = {};
  for (const [kind, token] of Object.entries<string>(tokens)) {
    calls[kind] = standIns.discord.openInteraction(guilds.main.admin, { in: guilds.main.channel });
    standIns.discord.interactions.byToken.set(token, calls[kind]);
  }

  const bot = await product.start({ ...env, ...probeEnv({ clockShiftMs }) });
  cleanup.defer(() => bot.stop("SIGKILL"));
  const rowsOf = (table: string, { id }: { id: string }) =>
    sql(stores.databaseUrl, `SELECT * FROM ${table} WHERE guild_id = $1`, [id]);
  return { ...standIns, url: bot.url, guilds, repositories, calls, detailsButton, cookie, lostRows, rowsOf };
}

describe.each(recordedReleases())("what release %s stored", (release) => {
  test("its config and caches run a prompt while GitHub and the model are away", async () => {
    const home = tempFolder();
    cpSync(join(FIXTURES, release, "home"), home, { recursive: true });
    const env = offlineEnv(home);

    expect((await runGreet(product, env)).result).toMatchObject({ text: ANSWER, cached: true });
    expect(await product.run("config get section_tokens", env)).toBe("1234\n");
  });

  describe.each(backends)("on %s", (backend) => {
    const cleanup = new Cleanup();
    let bot: Awaited<ReturnType<typeof upgrade>>;
    beforeAll(async () => void (bot = await upgrade(release, backend, cleanup)), 180_000);
    afterAll(() => cleanup.run());
    const answerTo = async (kind: string) => (await bot.calls[kind]!.reply()).text;

    test("every row of its backup is restored", () => {
      expect(bot.lostRows).toEqual([]);
    });

    test("a queued summary and a queued digest use the stored prompts and opt-out", async () => {
      expect(await answerTo("summarize")).toContain("system/default.md");
      await expect.poll(() => bot.guilds.main.channel.posts).toHaveLength(1);

      expect(JSON.stringify(bot.guilds.main.channel.posts)).toContain("system/default.md");
      expect(JSON.stringify(bot.model.requests)).toContain(PROMPT);
      expect(JSON.stringify(bot.model.requests)).toContain("We sail on day 4.");
      expect(JSON.stringify(bot.model.requests)).not.toContain(OPTED_OUT_TEXT);
    });

    test("queued /prompt commands are carried out, a private repository's with its sealed token", async () => {
      const { guilds, repositories, rowsOf } = bot;
      for (const kind of ["test", "refresh"])
        expect(await answerTo(kind)).toContain(repositories.secret.head().slice(0, 7));
      expect(await rowsOf("subscriptions", guilds.main)).toMatchObject([
        { revoked: false, trouble_reason: null },
      ]);

      expect(await answerTo("set")).toContain("acme/open");
      expect(await rowsOf("subscriptions", guilds.connecting)).toMatchObject([{ repository: "acme/open" }]);
      await answerTo("pin");
      expect(await rowsOf("subscriptions", guilds.pinning)).toMatchObject([
        { pinned_commit: repositories.open.head() },
      ]);
    });

    test("a queued push goes live", async () => {
      await expect
        .poll(() => bot.rowsOf("subscriptions", bot.guilds.pushing))
        .toMatchObject([{ commit: bot.repositories.pushed.head() }]);
    });

    test("queued erasures are carried out", async () => {
      expect(await answerTo("erase")).toContain("deleted");
      for (const guild of [bot.guilds.erasing, bot.guilds.leaving])
        await expect.poll(() => bot.rowsOf("guild_configs", guild)).toEqual([]);
    });

    test("a Details button that it posted opens its stored summary's record", async () => {
      const { admin, channel } = bot.guilds.main;
      const posted = bot.discord.openInteraction(admin, { in: channel });
      const details = await bot.discord.interactions.click(admin, posted, bot.detailsButton).reply();
      expect(details.text).toContain("anthropic/");
    });

    // Not every release has these.
    describe.runIf("ask" in readJson(FIXTURES, release, backend, "discord.json").tokens)(
      "tasks, edits, experiments, the gate and the dashboard",
      () => {
        test("a queued question and both kinds of catch-up are answered", async () => {
          expect(await answerTo("ask")).toContain("When do we sail?");
          expect(await answerTo("catchup")).toContain("Catch-up");
          await expect.poll(() => bot.guilds.main.shy.dms).toHaveLength(1);
        });

        test("written prompts, variables and a parent's files are served", async () => {
          for (const guild of [bot.guilds.editing, bot.guilds.extending])
            expect((await guild.run("prompt explain").reply()).files[0]!.text).toBe(PROMPT);
        });

        test("an experiment goes on, and a queued one starts", async () => {
          const status = await bot.guilds.experimenting.run("prompt experiment status").reply();
          expect(status.text).toContain(bot.repositories.branched.head("shorter").slice(0, 7));
          expect(await answerTo("experiment")).toContain("Experiment started");
        });

        test("held pushes get their verdicts", async () => {
          const verdictOf = async (name: "fetchingEvals" | "runningEvals") =>
            (await bot.rowsOf("verdicts", bot.guilds[name]))[0];
          await expect.poll(() => verdictOf("fetchingEvals")).toMatchObject({ outcome: "passed" });
          // On Postgres the fetched evals were in a cache that no backup holds, so the job asks for them again.
          await expect
            .poll(() => verdictOf("runningEvals"))
            .toMatchObject(backend === "redis" ? { outcome: "passed" } : { attempts: 1 });
        });

        test("a dashboard's session holds, and its queued job is taken", async () => {
          const metrics = async () => (await fetch(`${bot.url}/metrics`)).text();
          await expect.poll(metrics).toMatch(/queue="dashboard",outcome="completed"\} 1/);
          const session = await fetch(`${bot.url}/dashboard/session`, { headers: { cookie: bot.cookie } });
          expect(await session.json()).toMatchObject({ guild: { id: bot.guilds.main.id } });
        });
      },
    );
  });
});
