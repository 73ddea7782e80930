import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { GatewayCloseCodes } from "discord.js";
import { expect, onTestFinished, test } from "vitest";
import { Cleanup } from "../../libs/base/lifecycle.ts";
import { guildbrief, tempFolder } from "../support/binary.ts";
import { isolatedEnv } from "../support/environment.ts";
import { startProcess } from "../support/process.ts";
import { freePort } from "../support/redis-server.ts";
import { startStandIns } from "../support/stand-ins.ts";
import { anyBackend, createStores } from "../support/stores.ts";

async function standIns() {
  const cleanup = new Cleanup();
  onTestFinished(() => cleanup.run());
  return startStandIns(cleanup);
}

async function start(...args: Parameters<typeof startProcess>) {
  const bot = await startProcess(...args);
  onTestFinished(async () => {
    await bot.stop();
  });
  return bot;
}

test("embedded data survives kill -9, Ctrl-C drains, and a backup moves it all to a cluster", async () => {
  const { discord, github, model, env: serviceEnv } = await standIns();
  const dataDir = join(tempFolder(), "data");
  const env = { ...isolatedEnv(tempFolder()), ...serviceEnv, GUILDBRIEF_DATA_DIR: dataDir };
  const repository = github.createRepository("acme/prompts", {
    files: { "system/default.md": "Answer as a pirate." },
  });
  const guild = discord.addGuild();
  guild.general.fill(5, (index) => `We sail on day ${index}.`);

  const first = await start(env);
  expect((await fetch(`${first.url}/queues`)).status).toBe(403);
  expect(first.output).toContain(`https://discord.com/oauth2/authorize?client_id=${discord.applicationId}`);
  for (const secret of ["encryption.key", "postgres.password"]) {
    expect(statSync(join(dataDir, secret)).mode & 0o777).toBe(0o600);
  }
  const saved = await guild.owner.run("prompt config set", { repo_url: repository.url }).reply();
  // A refusal is a reply too, and would later look like data that the kill had lost.
  expect(saved.text, first.output).toContain(repository.head()!.slice(0, 7));
  await first.stop("SIGKILL");

  github.fail({ status: 503 });
  const second = await start(env);
  const gate = model.hold();
  const call = guild.owner.run("summarize", {});
  await expect.poll(() => gate.waiting).toBe(1);
  // As in `guildbrief start 2>&1 | tee log`, where Ctrl-C ends the reader too.
  second.closeLog();
  const stopped = second.stop("SIGINT");
  await expect
    .poll(async () => (await fetch(`${second.url}/readyz`)).json())
    .toMatchObject({ phase: "stopping" });
  gate.release();

  expect((await call.reply()).text, second.output).toContain("system/default.md");
  expect(model.requests[0]!.system).toContain("Answer as a pirate.");
  expect(await stopped).toBe(0);
  expect(existsSync(join(dataDir, "postgres/postmaster.pid"))).toBe(false);

  const backup = join(tempFolder(), "bot.backup");
  expect(await guildbrief(["backup", backup], { env })).toMatchObject({ code: 0 });
  const stores = await createStores(anyBackend, { migrated: false });
  onTestFinished(() => stores.close());
  const key = readFileSync(join(dataDir, "encryption.key"), "utf8");
  const clusterEnv = { ...stores.env, ...serviceEnv, GUILDBRIEF_ENCRYPTION_KEY: key };
  expect(await guildbrief(["restore", backup], { env: clusterEnv })).toMatchObject({ code: 0 });

  const third = await start(clusterEnv);
  expect((await guild.owner.run("summarize", { type: "brief" }).reply()).text).toContain("system/default.md");

  discord.disconnect(GatewayCloseCodes.AuthenticationFailed);
  expect(await third.exited).toBe(5);
  expect(third.output).toContain("Discord doesn't accept DISCORD_TOKEN.");
}, 180_000);

test("the console serves health and metrics, and Bull Board only with the password and without secrets", async () => {
  const { discord, env: serviceEnv } = await standIns();
  const stores = await createStores(anyBackend);
  onTestFinished(() => stores.close());
  const env = { ...stores.env, ...serviceEnv, GUILDBRIEF_ADMIN_PASSWORD: "correct horse" };
  const guild = discord.addGuild();
  guild.general.fill(5, () => "The launch code is marmalade.");
  const bot = await start(env);
  const call = guild.owner.run("summarize", {});
  await call.reply();

  const get = (path: string, password?: string) =>
    fetch(bot.url + path, {
      headers: password ? { authorization: `Basic ${btoa(`admin:${password}`)}` } : {},
    });
  expect((await get("/healthz")).status).toBe(200);
  expect(await (await get("/readyz")).json()).toMatchObject({
    ready: true,
    checks: {
      postgres: { ready: true },
      queues: { backend: anyBackend },
      shards: { ready: true },
      github: {},
    },
  });

  const jobs = "/queues/api/queues?activeQueue=summarize&status=completed";
  for (const path of ["/queues", jobs]) {
    expect([(await get(path)).status, (await get(path, "wrong")).status]).toEqual([401, 401]);
  }
  for (const [site, status] of [
    ["cross-site", 403],
    ["same-site", 403],
    ["same-origin", 200],
  ] as const) {
    const headers = { authorization: `Basic ${btoa("admin:correct horse")}`, "sec-fetch-site": site };
    const resumed = await fetch(`${bot.url}/queues/api/queues/summarize/resume`, { method: "PUT", headers });
    expect(resumed.status).toBe(status);
  }
  await expect.poll(async () => (await get(jobs, "correct horse")).text()).toContain(guild.id);
  const board = await (await get(jobs, "correct horse")).text();
  expect(board).toContain('"sealedToken":"[hidden]"');

  await Promise.all(Array.from({ length: 10 }, () => get("/queues", "wrong")));
  expect((await get("/queues", "correct horse")).status).toBe(429);

  const metrics = await (await get("/metrics")).text();
  expect(metrics).not.toContain(guild.id);
  for (const secret of [call.token, "marmalade", serviceEnv.GITHUB_TOKEN, discord.env.DISCORD_TOKEN]) {
    expect(board + metrics + bot.output).not.toContain(secret);
  }

  const watched = ["ops/alerts.yml", "ops/grafana-dashboard.json"]
    .map((file) => readFileSync(file, "utf8"))
    .join();
  const names = new Set(watched.match(/\b(guildbrief|prompt|github|external|process)_\w+/g));
  expect(names.size).toBeGreaterThan(15);
  expect([...names].filter((name) => !metrics.includes(`# TYPE ${name.replace(/_bucket$/, "")} `))).toEqual(
    [],
  );

  await stores.close();
  expect([(await get("/healthz")).status, (await get("/readyz")).status]).toEqual([200, 503]);
  await bot.stop("SIGKILL");
});

test("a start that can't work says why in one line, and how to fix it", async () => {
  const stores = await createStores("postgres");
  onTestFinished(() => stores.close());
  const { env: serviceEnv } = await standIns();
  const port = await freePort();
  const cases: [string[], Record<string, string | undefined>, number, RegExp][] = [
    [["--role", "resolver"], { ...serviceEnv, DISCORD_TOKEN: "hunter2" }, 5, /doesn't accept DISCORD_TOKEN/],
    [["--role", "gateway,worker"], {}, 5, /no role named "worker"/],
    [
      ["--role", "console"],
      { DATABASE_URL: `postgres://bot:hunter2@127.0.0.1:${port}/db` },
      2,
      /DATABASE_URL/,
    ],
    [
      ["--role", "console"],
      { ...stores.env, REDIS_URL: `redis://:hunter2@127.0.0.1:${port}` },
      2,
      /REDIS_URL/,
    ],
  ];
  for (const [args, env, code, message] of cases) {
    const result = await guildbrief(["start", ...args], { env });
    expect(result).toMatchObject({ code, stdout: "", stderr: expect.stringMatching(message) });
    expect(result.stderr.trim().split("\n")).toHaveLength(1);
    expect(result.stderr).not.toContain("hunter2");
  }
});

test("doctor passes a working set-up, and names the remedy for each broken part", async () => {
  const { discord, github, env: serviceEnv } = await standIns();
  const stores = await createStores(anyBackend);
  onTestFinished(() => stores.close());
  const env = { ...stores.env, ...serviceEnv };
  expect((await guildbrief(["doctor", "--api"], { env })).json()).toMatchObject({ healthy: true });

  discord.contentIntent = false;
  github.revokeToken(env.GITHUB_TOKEN);
  const broken = { ...env, ANTHROPIC_API_KEY: "wrong", GUILDBRIEF_ENCRYPTION_KEY: "x".repeat(32) };
  const { code, stdout } = await guildbrief(["doctor"], { env: broken });
  expect(code).toBe(1);
  expect(stdout).toMatch(/failed +discord .*\n.*Turn on Message Content Intent/);
  expect(stdout).toMatch(/failed +stores .*\n.*GUILDBRIEF_ENCRYPTION_KEY/);
  expect(stdout).toMatch(/failed +github +GITHUB_TOKEN .*\n.*new token/);
  expect(stdout).toMatch(/failed +model .*\n.*ANTHROPIC_API_KEY/);
});
