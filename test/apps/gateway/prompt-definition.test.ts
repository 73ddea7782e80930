import { expect, test } from "vitest";
import { definition } from "../../../apps/gateway/commands/prompt/definition.ts";
import { checkDefinitions } from "../../stand-ins/discord/interactions/command-rules.ts";

test("/prompt is within Discord's limits for one command: 8,000 characters, and 25 options at each level", () => {
  expect(() => checkDefinitions([definition])).not.toThrow();
});

test("those limits count what is nested", () => {
  const options = Array.from({ length: 25 }, (_, index) => ({
    type: 1,
    name: `s${index}`,
    description: "x".repeat(100),
  }));
  const groups = ["a", "b", "c"].map((name) => ({ type: 2, name, description: name, options }));
  const grown = { ...definition, options: [...definition.options!, ...groups] };
  expect(() => checkDefinitions([grown])).toThrow("8000 or fewer");
});
