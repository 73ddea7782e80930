import { generateKeyPairSync } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { githubSection } from "../../../../libs/config/index.ts";
import { openGitHub } from "../../../../libs/github/index.ts";
import {
  checkGitHub,
  openCredentials,
  removeGuildToken,
  saveGuildToken,
} from "../../../../libs/hosting/credentials/index.ts";
import { type GitHubStandIn, startGitHub } from "../../../stand-ins/github/index.ts";
import { tempFolder } from "../../../support/binary.ts";
import { createStores, type Stores } from "../../../support/stores.ts";

let stores: Stores;
let hub: GitHubStandIn;
beforeAll(async () => {
  [stores, hub] = await Promise.all([createStores("postgres"), startGitHub()]);
});
afterAll(() => Promise.all([stores.close(), hub.close()]));

async function startWorker(env = {}) {
  const services = await stores.connect(env);
  const github = openGitHub({ apiUrl: hub.url });
  onTestFinished(() => github.close());
  return { services, github, credentials: openCredentials(services, github) };
}

test("a guild's token is stored sealed, and another worker uses a new one at once", async () => {
  const { services } = await startWorker();
  const { credentials } = await startWorker();
  expect(credentials.operator.kind).toBe("anonymous");

  expect(await saveGuildToken(services, "1", "ghp_first")).toBe("set");
  const first = await credentials.guild("1");
  expect(first?.token).toBe("ghp_first");
  expect(JSON.stringify([first, await services.db.guildToken.findMany()])).not.toContain("ghp_first");
  expect(await credentials.guild("2")).toBeUndefined();

  expect(await saveGuildToken(services, "1", "ghp_second")).toBe("rotated");
  const second = await credentials.guild("1");
  expect(second?.token).toBe("ghp_second");
  expect(second?.id).not.toBe(first?.id);

  expect(await removeGuildToken(services, "1")).toBe(true);
  expect(await credentials.guild("1")).toBeUndefined();
});

test("the operator's token changes with its file, and outlasts a file that is being replaced", async () => {
  const file = join(tempFolder({ token: "\ufeffghp_first\r\n" }), "token");
  const { credentials } = await startWorker({ GITHUB_TOKEN_FILE: file });
  const first = credentials.operator;
  expect(first.token).toBe("ghp_first");

  rmSync(file);
  expect(credentials.operator.token).toBe("ghp_first");
  writeFileSync(file, "");
  expect(credentials.operator.token).toBe("ghp_first");
  writeFileSync(file, "ghp_second\n");
  expect(credentials.operator.token).toBe("ghp_second");
  expect(credentials.operator.id).not.toBe(first.id);
});

test("the App signs in with the key that its file now holds", async () => {
  const repo = hub.createRepository("acme/rotated", { files: { PATH: "" }, private: true });
  const app = hub.createApp();
  app.install([repo]);
  const revoked = generateKeyPairSync("rsa", { modulusLength: 2048 }).privateKey;
  const file = join(tempFolder({ key: revoked.export({ type: "pkcs8", format: "pem" }) }), "key");
  const env = { GITHUB_APP_ID: app.env.GITHUB_APP_ID, GITHUB_APP_PRIVATE_KEY_FILE: file };
  const { credentials } = await startWorker(env);
  await expect(credentials.app(repo)).rejects.toMatchObject({ reason: "bad-credentials" });

  writeFileSync(file, app.env.GITHUB_APP_PRIVATE_KEY);
  expect(await credentials.app(repo)).toMatchObject({ kind: "app" });
});

test("the App reads where it is installed, with one lookup and one token however many ask", async () => {
  const repo = hub.createRepository("acme/private", { files: { PATH: "" }, private: true });
  const app = hub.createApp();
  const { credentials, github } = await startWorker(app.env);
  expect(await credentials.app(repo)).toBeUndefined();

  const installation = app.install([repo]);
  expect(await credentials.app(repo)).toBeUndefined();
  hub.clearRequests();
  const [credential] = await Promise.all([1, 2, 3].map(() => credentials.app(repo, { fresh: true })));
  await credentials.app(repo);
  expect(hub.requests.map(({ endpoint }) => endpoint)).toEqual(["installation", "access-token"]);
  expect(await github.client(credential!).repository(repo)).toMatchObject({ isPrivate: true });

  hub.advanceClock(3_600_000);
  await expect(github.client(credential!).repository(repo)).rejects.toMatchObject({
    reason: "bad-credentials",
  });
  const renewed = await credentials.app(repo, { fresh: true });
  expect(await github.client(renewed!).repository(repo)).toMatchObject({ id: repo.id });

  app.uninstall(installation);
  expect(await credentials.app(repo, { fresh: true })).toBeUndefined();
});

test("an outage during the lookup is not remembered as the App being absent", async () => {
  const repo = hub.createRepository("acme/other", { files: { PATH: "" }, private: true });
  const app = hub.createApp();
  app.install([repo]);
  const { credentials } = await startWorker(app.env);
  hub.fail({ status: 500 }, { times: 1 });

  await expect(credentials.app(repo)).rejects.toMatchObject({ reason: "outage" });
  expect(await credentials.app(repo)).toMatchObject({ kind: "app" });
});

test("the doctor's check reports the quota and the App, and names a credential that is refused", async () => {
  const check = (env: object) => checkGitHub(githubSection.read({ ...hub.env, ...env }));
  const app = hub.createApp();
  app.install([]);

  expect(await check({ GITHUB_TOKEN: hub.addToken(), ...app.env })).toEqual({
    summary: expect.stringMatching(/5,000 of this hour's 5,000 .* has 1 installation\.$/),
    warnings: [],
  });
  expect((await check({})).warnings).toEqual([expect.stringContaining("Set GITHUB_TOKEN")]);
  await expect(check({ GITHUB_TOKEN: "revoked" })).rejects.toThrow("GITHUB_TOKEN was refused");
  await expect(check({ ...app.env, GITHUB_APP_ID: "999" })).rejects.toThrow(
    "GITHUB_APP_PRIVATE_KEY was refused",
  );
});
