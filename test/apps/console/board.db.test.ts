import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from "vitest";
import { startConsole } from "../../../apps/console/index.ts";
import { packageVersion } from "../../../libs/base/installation.ts";
import { type Scene, startScene } from "../../libs/hosting/scene.ts";
import { hoursAgo, newGuild } from "../../libs/bot/support.ts";

let scene: Scene;
let server: Awaited<ReturnType<typeof startConsole>>;

beforeAll(async () => {
  scene = await startScene({
    roles: ["fetcher", "resolver", "gateway"],
    env: { GUILDBRIEF_ADMIN_PASSWORD: "secret" },
  });
  server = await startConsole(scene.services, { phase: "running", roles: ["console"], running: new Map() });
});
afterEach(() => scene.model.reset());
afterAll(async () => {
  await server.stop();
  await scene.close();
});

const board = (path: string, method = "GET") =>
  fetch(`${server.url}/queues/api/queues${path}`, {
    method,
    headers: { authorization: `Basic ${btoa("admin:secret")}` },
  });

/** The job that the operator would pick by its title. */
async function jobOf(queue: string, status: string, titled: string) {
  const { queues } = (await (await board(`?activeQueue=${queue}&status=${status}`)).json()) as any;
  return queues.find(({ name }: any) => name === queue).jobs.find(({ name }: any) => name.includes(titled));
}

async function summarize() {
  const { guild, general, ada } = newGuild(scene);
  general.fill(3, undefined, { start: hoursAgo(1) });
  const call = ada.run("summarize");
  await call.reply();
  return { guild, call, job: (status: string) => jobOf("summarize", status, guild.id) };
}

async function retryDoesNothing({ call, job }: Awaited<ReturnType<typeof summarize>>, status: string) {
  // Discord can't be asked whether the reply arrived, as when its token has expired.
  onTestFinished(
    scene.discord.inject({ route: "GET /webhooks/:application/:token/messages/@original", status: 503 }),
  );
  expect((await board(`/summarize/${(await job(status)).id}/retry`, "PUT")).status).toBe(204);
  await expect.poll(() => job("completed")).toMatchObject({ returnValue: { outcome: "already-done" } });
  expect(call.edits).toHaveLength(1);
}

test("a finished job names its server and task, and shows its outcome", async () => {
  const asked = await summarize();
  await expect
    .poll(() => asked.job("completed"))
    .toMatchObject({
      name: `summarize for ${asked.guild.name} (${asked.guild.id})`,
      returnValue: { outcome: "summarized" },
    });
  await retryDoesNothing(asked, "completed");
});

test("a summary that the model refused with 401 is under Failed, and Retry sends no second reply", async () => {
  scene.model.always({ status: 401 });
  const asked = await summarize();
  await expect
    .poll(() => asked.job("failed"))
    .toMatchObject({ failedReason: expect.stringMatching(/^MODEL_AUTH_FAILED: \w/) });
  scene.model.reset();
  await retryDoesNothing(asked, "failed");
});

test("a refresh that failed is under Failed, and Retry runs it again", async () => {
  const { repo, server: guild } = await scene.connected("First.");
  const heal = scene.github.fail({ status: 502 }, { repository: repo });
  await guild.refresh();
  const { sourceId } = await guild.status();
  const job = (status: string) => jobOf("refresh", status, `${sourceId} (push)`);
  await expect
    .poll(() => job("failed"))
    .toMatchObject({ failedReason: expect.stringMatching(/^REFRESH_OUTAGE: .*acme\/prompts/) });

  heal();
  await board(`/refresh/${(await job("failed")).id}/retry`, "PUT");
  await expect.poll(() => job("completed")).toMatchObject({ returnValue: { outcome: "cached" } });
});

test("the announced address gives the version, the health and links that work", async () => {
  const response = await fetch(server.url);
  const page = await response.text();
  expect(response.headers.get("content-type")).toContain("text/html");
  expect(page).toContain(`guildbrief ${packageVersion()}`);
  expect(page).toContain("postgres: ok");
  const links = [...page.matchAll(/href="(.+?)"/g)].map(([, path]) => fetch(server.url + path));
  expect((await Promise.all(links)).map(({ status }) => status)).toEqual([200, 401, 200, 200, 200]);
});
