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
import { buildWorld, OPTED_OUT_TEXT, PROMPT } from "./world.ts";

const product = productAt(packagePath("."));
const PUSHED_PROMPT = "Answer as a poet.";

/** Starts today's binary on a release's data, with every clock but the stores' set to when the release stopped. */
async function upgrade(release: string, backend: Backend, cleanup: Cleanup) {
  const folder = join(FIXTURES, release, backend);
  const { recordedAt, tokens, detailsButton } = readJson(folder, "discord.json");
  const clockShiftMs = recordedAt - Date.now();
  cleanup.defer(shiftClock(clockShiftMs));

  const standIns = await startStandIns(cleanup, { identifyWindowMs: 0 });
  const stores = await createStores(backend, { migrated: false });
  cleanup.defer(() => stores.close());
  const { env, guilds, repositories } = buildWorld({ ...standIns, env: { ...stores.env, ...standIns.env } });
  guilds.leaving.guild.kickBot();
  repositories.pushed.commit({ "system/default.md": PUSHED_PROMPT });

  const backup = readBackup(join(folder, "bot.backup"));
  await product.node([product.binary, "restore", join(folder, "bot.backup")], env);
  const lostRows = [];
  for (const [table, rows] of backup) {
    const unmatched = `SELECT row FROM jsonb_array_elements($1) AS recorded (row)
      WHERE NOT EXISTS (SELECT FROM "${table}" stored WHERE to_jsonb(stored) @> row)`;
    lostRows.push(...(await sql(stores.databaseUrl, unmatched, [JSON.stringify(rows)])));
  }
  if (backend === "postgres") await withConnection(stores.databaseUrl, (client) => runMigrations(client));
  await loadQueues(env, readJson(folder, "queues.json"));
  // Or the bot would queue the digest again, and hide the loss of its job.
  await sql(stores.databaseUrl, "UPDATE digests SET wake_at = wake_at + interval '1 hour'");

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
  return { ...standIns, guilds, repositories, calls, detailsButton, lostRows, rowsOf };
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

      expect(bot.model.requests).not.toEqual([]);
      for (const { system } of bot.model.requests) expect(system).toContain(PROMPT);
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
  });
});
