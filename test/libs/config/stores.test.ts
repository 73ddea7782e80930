import { resolve } from "node:path";
import { expect, test } from "vitest";
import { storeSection } from "../../../libs/config/index.ts";

test.each([
  ["~/.local/share/guildbrief", "/home/ada/.local/share/guildbrief"],
  ["~", "/home/ada"],
  ["~data", "~data"],
])("the data folder %s is %s", (typed, meant) => {
  expect(storeSection.read({ HOME: "/home/ada", GUILDBRIEF_DATA_DIR: typed }).dataDir).toBe(resolve(meant));
});
