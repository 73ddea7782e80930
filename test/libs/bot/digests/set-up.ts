import { afterAll, afterEach, beforeAll, expect } from "vitest";
import type { Channel, Guild, Member } from "../../../stand-ins/discord/index.ts";
import { type Bot, startBot } from "../../../support/bot.ts";
import type { Backend } from "../../../support/stores.ts";

const START = "2026-03-27T12:00Z";

/** A bot whose digests follow a clock that the test sets. Each test starts at noon UTC on Friday 27 March. */
export function digestBench(backend: Backend) {
  let clock = new Date(START);
  const now = () => clock;

  const bench = {
    bot: undefined as unknown as Bot,

    setClock(time: string): void {
      clock = new Date(time);
    },

    /** A digest at 09:00 in Berlin, which is first due at 08:00 UTC on the 28th. */
    async create(guild: Guild, values: Parameters<Member["run"]>[1] = {}): Promise<void> {
      const call = guild.owner.run("digest create", {
        schedule: "daily 09:00",
        timezone: "Europe/Berlin",
        ...values,
      });
      expect((await call.reply()).text).toContain("Created");
    },

    row: (guild: Guild) => bench.bot.services.db.digest.findFirstOrThrow({ where: { guildId: guild.id } }),

    /** Moves the clock, and waits until the digest is paused or has nothing left to do. */
    async runAt(guild: Guild, time: string) {
      bench.setClock(time);
      const isSettled = ({ wakeAt, nextRunAt }: { wakeAt: Date | null; nextRunAt: Date }) =>
        !wakeAt || nextRunAt > clock;
      await expect.poll(async () => isSettled(await bench.row(guild))).toBe(true);
      return bench.row(guild);
    },
  };

  beforeAll(async () => {
    const options = { gateway: { now }, resolver: { digests: { now, pollMs: 25 } } };
    const env = { GUILDBRIEF_CONCURRENCY: "1" };
    bench.bot = await startBot({ backend, env, options, roles: ["resolver", "gateway"] });
  });
  afterEach(async () => {
    await bench.bot.services.db.digest.deleteMany();
    bench.bot.model.reset();
    bench.setClock(START);
  });
  afterAll(() => bench.bot.close());
  return bench;
}

export function say(channel: Channel, time: string, text: string): void {
  channel.say(channel.guild.owner, text, { at: new Date(time) });
}
