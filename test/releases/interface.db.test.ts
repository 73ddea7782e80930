import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../libs/base/installation.ts";
import { Cleanup } from "../../libs/base/lifecycle.ts";
import { startStandIns } from "../support/stand-ins.ts";
import { createStores } from "../support/stores.ts";
import { collectNames } from "./names.ts";
import { FIXTURES, productAt, readJson, recordedReleases } from "./product.ts";

test("every name that a release offered is still offered", async () => {
  const cleanup = new Cleanup();
  onTestFinished(() => cleanup.run());
  const standIns = await startStandIns(cleanup, { identifyWindowMs: 0 });
  const stores = await createStores("postgres");
  cleanup.defer(() => stores.close());

  const env = { ...stores.env, ...standIns.env };
  const today = await collectNames(productAt(packagePath(".")), { ...standIns, env });

  const gone = recordedReleases().flatMap((release) =>
    Object.entries<string[]>(readJson(FIXTURES, release, "names.json")).flatMap(([kind, names]) =>
      names.filter((name) => !today[kind]?.includes(name)).map((name) => `${release} ${kind}: ${name}`),
    ),
  );
  expect(gone).toEqual([]);
}, 300_000);
