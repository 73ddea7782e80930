import { expect, test } from "vitest";
import { lastState, stateColumns } from "../../../libs/hosting/sources.ts";

test("a source's state keeps its error under the key that earlier releases read and write", () => {
  const error = { reason: "too-large", problems: [] };
  const repository = { id: 1, owner: "acme", name: "prompts", isPrivate: false, defaultBranch: "main" };
  const stored = { repository, viaApp: false, refGone: false, commit: "abc", trouble: error };

  const state = lastState({ state: stored } as never)!;

  expect(state.error).toEqual(error);
  expect(stateColumns(state, undefined).state).toEqual(stored);
});
