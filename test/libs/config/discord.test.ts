import { expect, test } from "vitest";
import { discordSection } from "../../../libs/config/index.ts";

test("reads shard ranges", () => {
  const env = { GUILDBRIEF_SHARD_COUNT: "12", GUILDBRIEF_SHARDS: "9-11, 0,2, 10" };
  expect(discordSection.read(env)).toMatchObject({ shardCount: 12, shardIds: [0, 2, 9, 10, 11] });
});

test("takes a token that was copied with its prefix", () => {
  expect(discordSection.read({ DISCORD_TOKEN: "Bot abc.def" }).token).toBe("abc.def");
});

test.each([
  [{ GUILDBRIEF_SHARDS: "0-3" }, "GUILDBRIEF_SHARD_COUNT is needed"],
  [{ GUILDBRIEF_SHARDS: "0-4", GUILDBRIEF_SHARD_COUNT: "4" }, "GUILDBRIEF_SHARDS names a shard"],
  [{ GUILDBRIEF_SHARDS: "3-1", GUILDBRIEF_SHARD_COUNT: "4" }, "GUILDBRIEF_SHARDS is not valid"],
  [{ GUILDBRIEF_SHARDS: "all", GUILDBRIEF_SHARD_COUNT: "4" }, "GUILDBRIEF_SHARDS is not valid"],
  [{ GUILDBRIEF_SHARD_COUNT: "0" }, "GUILDBRIEF_SHARD_COUNT is not valid"],
  [{ DISCORD_TOKEN: "“abc def”" }, "DISCORD_TOKEN is not valid"],
])("refuses %o", (env, message) => {
  expect(() => discordSection.read(env)).toThrow(message);
});
