import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import type { Services } from "../../../libs/cluster/runtime/index.ts";
import {
  changeGuildToken,
  refreshSource,
  openHosting,
  openRefresher,
  requestRefresh,
} from "../../../libs/hosting/index.ts";
import { announce } from "../../../libs/hosting/events.ts";
import type { Files, Repository } from "../../stand-ins/github/index.ts";
import { anyBackend } from "../../support/stores.ts";
import {
  BUILT_IN,
  EAGER_UPKEEP,
  metric,
  promptFiles,
  type Scene,
  startScene,
  systemPrompt,
} from "./scene.ts";

const DAY_MS = 86_400_000;

let scene: Scene;
beforeAll(async () => {
  scene = await startScene({
    backend: anyBackend,
    roles: ["fetcher", "resolver", "gateway"],
    options: { fetcher: EAGER_UPKEEP },
  });
});
afterEach(() => scene.github.heal());
afterAll(() => scene.close());

type Server = ReturnType<Scene["addGuild"]>;

/** Enough new files that they come as an archive. */
const manyFiles = (text: string): Files => ({
  ...systemPrompt(text),
  ...Object.fromEntries(
    ["a", "b", "c", "d"].map((name) => [`channels/${name}/system.md`, `${text} ${name}`]),
  ),
});

const reached = (repo: Repository, endpoint: string) =>
  expect.poll(() => scene.requestsTo(repo).at(-1)).toMatchObject({ endpoint, status: 0 });

async function summarize({ guild }: Server) {
  guild.general.fill(3, (index) => `Release ${index} ships on Friday.`);
  const { text } = await guild.owner.run("summarize").reply();
  return { text, sent: JSON.stringify(scene.model.requests.at(-1)) };
}

/** Makes the last refresh that GitHub answered this long ago. */
async function age(server: Server, ms: number) {
  const confirmedAt = new Date(Date.now() - ms);
  await scene.services.db.subscription.update({ where: { guildId: server.id }, data: { confirmedAt } });
  // From the worker itself, which hears its own events at once, so none arrives in the middle of a test.
  await announce(scene.worker, [server.id]);
}

describe("while GitHub fails, the held prompts are served, and new ones arrive by themselves afterwards", () => {
  test.each([
    ["5xx", { status: 502 }, {}],
    ["a dropped connection", "drop", {}],
    ["a server that doesn't have the new commit yet", { status: 404 }, { endpoint: "tree" }],
    ["a cut-off archive", "cut", { endpoint: "codeload" }],
  ] as const)("%s", async (_, fault, scope) => {
    const { repo, server } = await scene.connected("Old.");
    const heal = scene.github.fail(fault, { repository: repo, ...scope });
    repo.commit(manyFiles("New."));
    await server.refresh();
    await server.gets("Old.", "outage");
    expect(await server.run("config view")).toContain("GitHub can't be reached");
    heal();
    await server.gets("New.");
  });

  test("a hang, which no summary waits for", async () => {
    const { repo, server } = await scene.connected("Held through a hang.");
    const heal = scene.github.fail("hang", { repository: repo });
    repo.commit(systemPrompt("New."));
    await requestRefresh(scene.services.cluster, {
      sourceId: (await server.status()).sourceId,
      cause: "push",
    });
    await reached(repo, "head");
    expect((await summarize(server)).sent).toContain("Held through a hang.");
    expect(scene.requestsTo(repo).at(-1)!.status).toBe(0);
    heal();
    await server.gets("New.");
  });

  test("a rate limit, during which the token makes no request and other tokens go on", async () => {
    const [{ repo, server }, other] = [await scene.connected("Old."), await scene.connected("Other.")];
    const token = scene.github.addToken();
    scene.github.fail({ secondaryLimit: 2 }, { token, times: 1 });
    repo.commit(systemPrompt("New."));
    await changeGuildToken(scene.services, server.id, token);
    await server.gets("Old.", "rate-limited");

    expect(await metric(scene.services, "github_api_errors_total", { error_type: "429" })).toBe(1);

    const made = scene.requestsTo(repo).length;
    const [ours, theirs] = await Promise.all([
      server.run("cache refresh"),
      other.server.run("cache refresh"),
    ]);
    expect(ours).toContain("GitHub's limit on requests");
    expect(theirs).toContain("Already up to date");
    expect(scene.requestsTo(repo)).toHaveLength(made);
    await server.gets("New.");
  });
});

describe("the repository", () => {
  test("is deleted: its prompts last a day, then the built-in ones, until it is back", async () => {
    const { repo, server } = await scene.connected("Outlives its repository.");
    scene.github.delete(repo);
    await server.refresh();
    await server.gets("Outlives its repository.", "not-found");
    expect((await summarize(server)).text).toContain("Using cached prompts (custom repository unavailable)");

    await age(server, DAY_MS);
    await server.gets(BUILT_IN, "not-found");
    const { text, sent } = await summarize(server);
    expect(text).toContain("Using default prompts (custom repository unavailable)");
    expect(sent).not.toContain("Outlives");
    expect(await metric(scene.services, "prompt_fallback_total", { reason: "not-found" })).toBe(2);
    expect(scene.services.logs).toContainEqual(
      expect.objectContaining({ msg: "used fallback prompts", guildId: server.id, served: "built-in" }),
    );

    scene.github.createRepository(repo.fullName, { files: promptFiles("Back.") });
    await server.refresh();
    await server.gets("Back.");
  });

  test("is emptied", async () => {
    const { repo, server } = await scene.connected("Old.");
    scene.github.delete(repo);
    const successor = scene.github.createRepository(repo.fullName);
    await server.refresh();
    await server.gets("Old.", "empty");
    expect(await server.run("config view")).toContain("is empty. Push some prompts");
    successor.commit(promptFiles("New."));
    await server.refresh();
    await server.gets("New.");
  });

  test("is renamed: the configuration follows, and the admin is told", async () => {
    const { repo, server } = await scene.connected("Old.");
    const oldName = repo.fullName;
    await server.run("config notify");
    scene.github.rename(repo, "new-owner/renamed");
    await server.refresh();
    expect((await server.status()).repository).toBe("new-owner/renamed");
    expect(scene.services.logs).toContainEqual(
      expect.objectContaining({ from: oldName, to: "new-owner/renamed" }),
    );
    await expect
      .poll(() => server.guild.owner.dms[0]?.text)
      .toContain(`**${oldName}** is now **new-owner/renamed**`);

    // Whoever takes the old name has no hold on the guild.
    scene.github.createRepository(oldName, { files: promptFiles("Squatter.") });
    scene.github.clearRequests();
    await server.refresh();
    expect(scene.requestsTo(repo).map(({ status }) => status)).toEqual([304]);
    await server.gets("Old.");
  });

  test("loses the branch: the default one stands in until it is back", async () => {
    const repo = scene.addRepository("Default.");
    const commit = repo.commit(systemPrompt("Branch."), { branch: "live" });
    const server = scene.addGuild();
    await server.set(repo.url, "live");
    repo.deleteBranch("live");
    await server.refresh();
    await server.gets("Default.");
    expect(await server.run("config view")).toContain("so its default branch is used");

    repo.setBranch("live", commit);
    await server.refresh();
    await server.gets("Branch.");
    expect(await server.run("config view")).toContain("**Status:** working");
  });

  test("renames its default branch: a guild that named none follows", async () => {
    const { repo, server } = await scene.connected("Old.", { defaultBranch: "master" });
    repo.commit(systemPrompt("New."), { branch: "main" });
    repo.defaultBranch = "main";
    repo.deleteBranch("master");
    await server.refresh();
    await server.gets("New.");
    expect(await server.run("config view")).toMatch(/branch \*\*main\*\*\n\*\*Status:\*\* working/);
  });

  test("is force-pushed", async () => {
    const { repo, server } = await scene.connected("One.");
    const first = repo.head();
    repo.commit(systemPrompt("Two."));
    await server.refresh();
    await server.gets("Two.");
    repo.setBranch("main", first);
    await server.refresh();
    await expect.poll(server.served).toMatchObject({ text: "One.", commit: first });
  });

  test("keeps files out of its archive with export-ignore", async () => {
    const files = { ".gitattributes": "system/** export-ignore\n" };
    const { repo, server } = await scene.connected("Ignored.", { files });
    await server.gets("Ignored.");
    expect(
      scene
        .requestsTo(repo)
        .map(({ endpoint }) => endpoint)
        .slice(-2),
    ).toEqual(["tarball", "blob"]);
  });

  test("has a symlink for a prompt, which is not followed", async () => {
    const files = { "system/detailed.md": { symlink: "../user/default.md" }, PATH: null };
    const { server } = await scene.connected("Next in line.", { files });
    await server.gets("Next in line.");
    expect(await server.run("config view")).toContain("Error in **system/detailed.md**");
  });

  test("is huge, with few prompts, so its archive is left alone", async () => {
    const { repo, server } = await scene.connected("Few.", {
      files: { "video.bin": Buffer.alloc(45 * 2 ** 20) },
    });
    await server.gets("Few.");
    expect(scene.requestsTo(repo).map(({ endpoint }) => endpoint)).not.toContain("tarball");
  });
});

test.each([
  ["unknown-schema", { "schema-version": "v99" }],
  ["no-valid-route", { PATH: "../outside.md\n{nonsense}.md\n" }],
  ["too-large", Object.fromEntries(Array.from({ length: 2001 }, (_, index) => [`many/${index}.md`, "text"]))],
])(
  "a bad push (%s) leaves the last good prompts live, for as long as GitHub answers",
  async (reason, files) => {
    const { repo, server } = await scene.connected("Good.");
    const good = repo.head();
    repo.commit({ ...systemPrompt("Bad."), ...files });
    await server.refresh();
    await age(server, DAY_MS);

    scene.github.clearRequests();
    await server.refresh();
    await server.gets("Good.", reason);
    expect(scene.requestsTo(repo).map(({ status }) => status)).toEqual([304]);

    repo.setBranch("main", good);
    repo.commit(systemPrompt("Fixed."));
    await server.refresh();
    await server.gets("Fixed.");
  },
);

describe("prompts that expired while no fetcher ran", () => {
  test("are renewed for the summary that needs them", async () => {
    const { repo, server } = await scene.connected("Old.");
    repo.commit(systemPrompt("New."));
    await age(server, 2 * DAY_MS);
    expect(await server.served()).toMatchObject({ text: "New.", fallback: undefined });
  });

  test("give way to the built-in ones if GitHub is slow, after one refresh for all who ask", async () => {
    const { repo, server } = await scene.connected("Old.");
    await age(server, 2 * DAY_MS);
    const heal = scene.github.fail("hang", { repository: repo });
    scene.github.clearRequests();
    const impatient = await openHosting(scene.worker, { renewalWaitMs: 50 });
    const answers = await Promise.all([1, 2, 3].map(() => impatient.promptsFor(server.id)));
    expect(answers.map(({ fallback }) => fallback?.reason)).toEqual(["expired", "expired", "expired"]);

    heal();
    await expect.poll(async () => (await impatient.promptsFor(server.id)).snapshot).toBeDefined();
    expect(scene.requestsTo(repo)).toHaveLength(1);
    await impatient.close();
  });
});

describe("in the middle of a fetch", () => {
  /** Starts a refresh on another worker, and holds it just before it has the files of "Slow.". */
  async function startSlowCheck(services: Services, repo: Repository, server: Server) {
    const refresher = openRefresher(services);
    const release = scene.github.fail("hang", { repository: repo, endpoint: "blob", times: 1 });
    repo.commit(systemPrompt("Slow."));
    const { sourceId } = await server.status();
    const refreshing = refreshSource(refresher, { sourceId, cause: "push" }, services.log).finally(
      refresher.close,
    );
    const outcome = refreshing.then(
      () => "finished",
      () => "failed",
    );
    await reached(repo, "blob");
    return () => (release(), outcome);
  }

  test("the guild changes its repository, and keeps the new one", async () => {
    const { repo, server } = await scene.connected("Old.");
    const stays = scene.addGuild();
    await stays.set(repo.url);
    const finish = await startSlowCheck(scene.worker, repo, server);
    await server.set(scene.addRepository("Chosen.").url);
    expect(await finish()).toBe("finished");
    await stays.gets("Slow.");
    await server.gets("Chosen.");
  });

  test("the guild clears its repository, and stays cleared", async () => {
    const { repo, server } = await scene.connected("Old.");
    const finish = await startSlowCheck(scene.worker, repo, server);
    const question = server.guild.owner.run("prompt config clear");
    await question.reply();
    question.click("Confirm");
    await server.gets(BUILT_IN);
    expect(await finish()).toBe("finished");
    expect(await server.status()).toBeUndefined();
  });

  test("the holder of the lock dies, and another worker takes over", async () => {
    const { repo, server } = await scene.connected("Old.");
    const doomed = await scene.stores.connect(scene.env, { leaseMs: 500 });
    const finish = await startSlowCheck(doomed, repo, server);
    await doomed.close();
    await server.gets("Old.");
    await server.refresh();
    await server.gets("Slow.");
    expect(await finish()).toBe("failed");
  });

  test("a worker stalls without knowing that it lost the lock, and can't undo a newer commit", async () => {
    const { repo, server } = await scene.connected("Old.");
    const locks = {
      withLock: async (_: string, __: unknown, work: any) => ({ acquired: true, value: await work() }),
    };
    const stalled = {
      ...scene.worker,
      cluster: Object.create(scene.worker.cluster, { locks: { value: locks } }),
    };
    const finish = await startSlowCheck(stalled, repo, server);
    const newest = repo.commit(systemPrompt("Newest."));
    await server.refresh();
    expect(await finish()).toBe("finished");
    expect((await server.status()).latest.commit).toBe(newest);
  });
});
