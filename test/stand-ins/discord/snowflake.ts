const DISCORD_EPOCH = 1_420_070_400_000n;
const LONG_AGO = Date.UTC(2020, 0, 1);

let sequence = 0;

export function snowflakeAt(time: Date | number): string {
  sequence += 1;
  return String(((BigInt(Number(time)) - DISCORD_EPOCH) << 22n) | BigInt(sequence % 2 ** 22));
}

/** An id older than any message, for guilds, channels, roles and users. */
export const oldSnowflake = () => snowflakeAt(LONG_AGO + sequence);

export const shardOf = (guildId: string, count: number) => Number((BigInt(guildId) >> 22n) % BigInt(count));
