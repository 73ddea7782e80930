import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { changeGuildToken, requestRefresh, requestPushRefresh } from "../../../libs/hosting/index.ts";
import type { Repository } from "../../stand-ins/github/index.ts";
import { anyBackend } from "../../support/stores.ts";
import { BUILT_IN, type Scene, startScene, systemPrompt } from "./scene.ts";

type Server = ReturnType<Scene["addGuild"]>;

let scene: Scene;
/** Every private repository that the operator's token can read. */
const operatorReads: Repository[] = [];
let operatorToken: string;
let fetcher: Awaited<ReturnType<Scene["startFetcher"]>>;

beforeAll(async () => {
  scene = await startScene({ backend: anyBackend, roles: ["gateway"] });
  operatorToken = scene.github.addToken({ repositories: operatorReads });
  fetcher = await scene.startFetcher({}, { GITHUB_TOKEN: operatorToken });
});
afterAll(() => scene.close());

const allowing = (...servers: Server[]) => ({
  "allowed-guilds": `# ours\n${servers.map(({ id }) => id).join("\n")}`,
});

function addPrivate(text: string, ...allowed: Server[]) {
  const repo = scene.addRepository(text, { private: true, files: allowing(...allowed) });
  operatorReads.push(repo);
  return repo;
}

const allowance = () =>
  scene.services.cluster.limiter({ name: "github-guild", points: 1000, windowSeconds: 60 });
const allowanceUsed = ({ id }: Server) => allowance().used(id);

/** Takes out what differs between any two guilds, so that what is left can be compared. */
const anonymized = (text: string, { id, guild }: Server, repository: string) =>
  text
    .replaceAll(repository, "REPOSITORY")
    .replaceAll(id, "GUILD")
    .replaceAll(guild.owner.id, "OWNER")
    .replaceAll(/<t:\d+/g, "<t:")
    .replaceAll(/`[\da-f]{7,}`/g, "HASH");

/** All that a guild's admin can see or measure after naming a repository. */
async function probe(repository: string, branch?: string) {
  const server = scene.addGuild();
  const replies = [await server.set(repository, branch), await server.run("audit")];
  return { words: anonymized(replies.join("\n"), server, repository), requests: await allowanceUsed(server) };
}

describe("naming a private repository", () => {
  test("is just like naming one that doesn't exist", async () => {
    const owner = scene.addGuild();
    const inUse = addPrivate("Secret.", owner);
    await owner.set(inUse.url);
    await owner.gets("Secret.");

    const unlisted = scene.addRepository("Secret.", { private: true });
    const empty = scene.github.createRepository("acme/private-empty", { private: true });
    const blocked = Object.assign(addPrivate("Secret."), { blocked: true });
    const renamed = addPrivate("Secret.");
    const oldName = renamed.fullName;
    scene.github.rename(renamed, "acme/secret-name");
    operatorReads.push(unlisted, empty);

    const missing = await probe("acme/missing");
    expect(missing.words).toContain("doesn't exist, or it is private");
    for (const name of [inUse.fullName, unlisted.fullName, empty.fullName, blocked.fullName, oldName]) {
      expect(await probe(name), name).toEqual(missing);
    }
    expect(await probe(inUse.fullName, "no-such-branch")).toEqual(
      await probe("acme/missing", "no-such-branch"),
    );
    expect(scene.requestsTo(unlisted).map(({ endpoint }) => endpoint)).toEqual(["repository", "contents"]);
  });

  test("is so even when GitHub fails at the request that only a private one gets to", async () => {
    const repository = addPrivate("Secret.");
    scene.github.fail({ status: 502 }, { repository, endpoint: "contents" });
    expect(await probe(repository.fullName)).toEqual(await probe("acme/missing"));
  });

  test("gets nothing from another guild's token", async () => {
    const repo = scene.addRepository("Secret.", { private: true });
    const token = scene.github.addToken({ repositories: [repo] });
    const owner = scene.addGuild();
    await changeGuildToken(scene.services, owner.id, token);
    await owner.set(repo.url);
    await owner.gets("Secret.");

    scene.github.clearRequests();
    expect(await probe(repo.fullName)).toEqual(await probe("acme/missing"));
    expect(scene.github.requests.map((request) => request.token)).toEqual([operatorToken, operatorToken]);
    expect(JSON.stringify([fetcher.services.logs, scene.services.logs])).not.toContain(token);
  });

  test("gets nothing from a list on any branch but the default", async () => {
    const server = scene.addGuild();
    const repo = addPrivate("Secret.");
    repo.commit(allowing(server), { branch: "mine" });
    expect(await server.set(repo.url, "mine")).toContain("doesn't exist");
  });
});

describe("revoked access", () => {
  test("ends at the next refresh, pinned or not, for that guild alone, and returns when it is granted", async () => {
    const [revoked, kept] = [scene.addGuild(), scene.addGuild()];
    const repo = addPrivate("One.", revoked, kept);
    const first = repo.commit({ "README.md": "On a branch." }, { branch: "live" });
    for (const server of [revoked, kept]) await server.set(repo.url, "live");
    repo.commit(systemPrompt("Two."), { branch: "live" });
    await kept.refresh();
    await revoked.run("config pin", { ref: first });
    await revoked.gets("One.");

    repo.commit(allowing(kept));
    await requestPushRefresh(scene.services, { repository: repo, ref: "refs/heads/main" });
    await revoked.gets(BUILT_IN, "not-found");
    await kept.gets("Two.");
    expect(await revoked.run("config rollback", { commit: first })).toContain("Not rolled back");
    expect(await revoked.run("config pin", { ref: first })).toContain("Not pinned");
    await revoked.run("config pin");
    const explained = await revoked.guild.owner.run("prompt explain").reply();
    expect(JSON.stringify(explained.files)).not.toMatch(/One\.|Two\./);

    // An outage is no reason to serve it again.
    const heal = scene.github.fail({ status: 503 }, { repository: repo });
    await kept.refresh();
    await kept.gets("Two.", "outage");
    expect((await revoked.served()).text).toBe(BUILT_IN);
    heal();

    repo.commit(allowing(kept, revoked));
    await kept.refresh();
    await revoked.gets("Two.");
  });

  test("can't be put off by spending the guild's requests, which then show nothing of later pushes", async () => {
    const server = scene.addGuild();
    const repo = addPrivate("Secret.", server);
    await server.set(repo.url);
    const { sourceId } = await server.status();
    await scene.services.db.promptSource.update({ where: { id: sourceId }, data: { fence: new Date(0) } });
    await allowance().adjust(server.id, 1000 - (await allowanceUsed(server)));

    repo.commit(allowing());
    await requestRefresh(scene.services.cluster, { sourceId, cause: "schedule" });
    await server.gets(BUILT_IN, "not-found");

    await allowance().adjust(server.id, -1000);
    await server.refresh();
    expect(await allowanceUsed(server)).toBe(0);

    // Nor does it show which branches matter to the source.
    await requestPushRefresh(scene.services, {
      repository: repo,
      ref: "refs/heads/guess",
      guildId: server.id,
    });
    await expect.poll(() => allowanceUsed(server)).toBe(2);
  });

  test("can't be got round by connecting another repository and rolling back", async () => {
    const server = scene.addGuild();
    const repo = addPrivate("Secret.", server);
    const commit = repo.head();
    await server.set(repo.url);
    await server.set(scene.addRepository("Public.").url);
    expect(await server.run("config rollback", { commit })).toContain("Not rolled back");
    await server.gets("Public.");
  });

  test("isn't undone by a repository that takes the old one's name", async () => {
    const server = scene.addGuild();
    const repo = addPrivate("Secret.", server);
    const commit = repo.head();
    await server.set(repo.url);
    await server.run("config pin", { ref: commit });
    scene.github.delete(repo);
    const successor = scene.github.createRepository(repo.fullName, { files: { "schema-version": "v99" } });
    await server.refresh();
    await server.gets(BUILT_IN, "not-found");

    successor.commit({ "schema-version": "v1", ...systemPrompt("Successor.") });
    await server.refresh();
    await server.gets("Successor.");
    expect(await server.run("config rollback", { commit })).toContain("Not rolled back");
  });

  test("follows a guild's token as it is revoked, rotated and removed, with no restart", async () => {
    const repo = scene.addRepository("Secret.", { private: true });
    const [first, second] = [1, 2].map(() => scene.github.addToken({ repositories: [repo] }));
    const server = scene.addGuild();
    await changeGuildToken(scene.services, server.id, first);
    await server.set(repo.url);

    scene.github.revokeToken(first!);
    await server.refresh();
    await server.gets(BUILT_IN, "not-found");
    expect(await server.run("config view")).toContain("GitHub authentication failed");

    expect(await changeGuildToken(scene.services, server.id, second)).toBe("rotated");
    await server.gets("Secret.");
    expect(await changeGuildToken(scene.services, server.id, undefined)).toBe("removed");
    await server.gets(BUILT_IN, "not-found");
    expect(await server.run("audit")).toContain(
      "The bot's operator changed this server's GitHub token: **removed**",
    );
  });
});

test("to a guild that it doesn't list, a repository that turns private looks deleted", async () => {
  const [hidden, deleted] = [await scene.connected("Public."), await scene.connected("Public.")];
  const insider = scene.addGuild();
  await insider.set(hidden.repo.url);
  const [hiddenName, deletedName] = [hidden.repo.fullName, deleted.repo.fullName];

  scene.github.delete(deleted.repo);
  await deleted.server.refresh();
  hidden.repo.private = true;
  operatorReads.push(hidden.repo);
  for (const text of ["Secret.", "More secret."]) {
    hidden.repo.commit({ ...systemPrompt(text), ...allowing(insider) });
    await insider.refresh();
    await insider.gets(text);
  }

  async function allThatIsSeen(server: Server, name: string) {
    const usedBefore = await allowanceUsed(server);
    const replies = [await server.run("config pin", { ref: hidden.repo.head() })];
    for (const command of [
      "cache refresh",
      "config test",
      "config rollback",
      "config view",
      "stats",
      "explain",
    ]) {
      replies.push(await server.run(command));
    }
    return {
      words: anonymized(replies.join("\n"), server, name),
      requests: (await allowanceUsed(server)) - usedBefore,
    };
  }
  expect(await allThatIsSeen(hidden.server, hiddenName)).toEqual(
    await allThatIsSeen(deleted.server, deletedName),
  );
  await hidden.server.gets("Public.", "not-found");
  await insider.gets("More secret.");
  expect(await scene.addGuild().set(hiddenName)).toContain("doesn't exist");

  scene.github.rename(hidden.repo, "acme/new-secret-name");
  await insider.refresh();
  expect(await insider.run("config view")).toContain("new-secret-name");
  await hidden.server.run("cache refresh");
  expect((await hidden.server.run("config view")) + (await hidden.server.run("audit"))).not.toContain(
    "secret-name",
  );
});

test("a repository that has just turned private gives a newcomer no new commit, and nothing once GitHub says so", async () => {
  const { repo, server } = await scene.connected("Public.");
  repo.private = true;
  operatorReads.push(repo);
  await requestPushRefresh(scene.services, { repository: repo });
  await server.gets("Public.", "not-found");
  expect(await scene.addGuild().set(repo.url)).toContain("doesn't exist");

  const unannounced = (await scene.connected("Public.")).repo;
  unannounced.private = true;
  operatorReads.push(unannounced);
  unannounced.commit(systemPrompt("Secret."));
  const newcomer = scene.addGuild();
  await newcomer.set(unannounced.url);
  await newcomer.refresh();
  await newcomer.gets("Public.", "not-found");
});

describe("a GitHub App", () => {
  let app: ReturnType<Scene["github"]["createApp"]>;
  beforeAll(async () => {
    app = scene.github.createApp();
    await fetcher.stop();
    await scene.startFetcher({}, { ...app.env, GITHUB_TOKEN: undefined });
  });

  const endpoints = () => scene.github.requests.map(({ endpoint }) => endpoint);

  test("adds no request to a public source, until the anonymous quota has to be spared", async () => {
    scene.github.clearRequests();
    const { repo, server } = await scene.connected("Public.");
    app.install([repo]);
    repo.commit(systemPrompt("Edited."));
    await server.refresh();
    expect(endpoints()).toHaveLength(8);

    const hour = scene.services.cluster.limiter({
      name: "github-anonymous",
      points: 60,
      windowSeconds: 3600,
    });
    await hour.adjust("anonymous", 12);
    scene.github.clearRequests();
    await server.refresh();
    expect(endpoints()).toEqual(["installation", "access-token", "head"]);
    expect(scene.github.requests.at(-1)).toMatchObject({ status: 304, token: expect.any(String) });
  });

  test("reads for the guilds that are listed, from its installation to its removal", async () => {
    const server = scene.addGuild();
    const repo = scene.addRepository("Secret.", { private: true, files: allowing(server) });
    expect(await server.set(repo.url)).toContain("doesn't exist");

    const installation = app.install([repo]);
    await server.set(repo.url);
    await server.gets("Secret.");
    expect(await probe(repo.fullName)).toEqual(await probe("acme/missing"));

    app.uninstall(installation);
    await server.refresh();
    await server.gets(BUILT_IN, "not-found");
  });

  test("tells only the guilds that may read a repository that its installation is at GitHub's limit", async () => {
    const [kept, revoked] = [scene.addGuild(), scene.addGuild()];
    const repo = scene.addRepository("Secret.", { private: true, files: allowing(kept, revoked) });
    app.install([repo]);
    for (const server of [kept, revoked]) await server.set(repo.url);
    repo.commit(allowing(kept));
    await kept.refresh();

    scene.github.exhaust(scene.requestsTo(repo).at(-1)!.token);
    await kept.refresh();
    await kept.gets("Secret.", "rate-limited");
    expect(await revoked.run("cache refresh")).toContain("doesn't exist");
    expect(await probe(repo.fullName)).toEqual(await probe("acme/missing"));
  });

  test("grants and revokes while the anonymous quota is spent, which then hides every other repository", async () => {
    const server = scene.addGuild();
    const repo = scene.addRepository("Secret.", { private: true, files: allowing(server) });
    const installation = app.install([repo]);
    scene.github.exhaust();
    await server.set(repo.url);
    await server.gets("Secret.");

    const [missing, hidden] = [await probe("acme/missing"), await probe(repo.fullName)];
    expect(missing.words).toContain("GitHub's limit");
    expect(hidden).toEqual(missing);

    app.uninstall(installation);
    await server.refresh();
    await server.gets(BUILT_IN, "not-found");
  });

  test("stops looking for installations when GitHub limits that", async () => {
    scene.github.fail({ secondaryLimit: 60 }, { endpoint: "installation" });
    scene.github.clearRequests();
    for (const name of ["acme/one", "acme/two"]) await scene.addGuild().set(name);
    expect(endpoints()).toEqual(["installation"]);
  });
});
