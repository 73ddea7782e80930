import { afterEach, expect, test } from "vitest";
import type { Guild, Member } from "../../../stand-ins/discord/index.ts";
import { newGuild, useBot } from "../support.ts";

// No resolver runs until a test starts one, so erasures wait.
const bot = useBot({ roles: ["gateway", "fetcher"] });
afterEach(() => bot.stopRole("resolver"));

async function optOut(member: Member) {
  const notice = member.run("privacy");
  await notice.reply();
  await notice.click("Leave my messages out").reply();
}

async function connect({ owner }: Guild, name: string) {
  const { url } = bot.github.createRepository(name, { files: { "system/default.md": "Be brief." } });
  await owner.run("prompt config set", { repo_url: url }).reply();
}

async function removeAndInviteBack(guild: Guild) {
  const joined = () => bot.services.db.joinedGuild.count({ where: { id: guild.id } });
  await expect.poll(joined).toBe(1);
  guild.kickBot();
  await expect.poll(joined).toBe(0);
  guild.inviteBot();
  await expect.poll(joined).toBe(1);
}

async function erase() {
  const { services } = await bot.startRole("resolver");
  await expect.poll(() => services.logs.map(({ msg }) => msg)).toContain("deleted a guild's data");
}

test("what is set up after the bot is invited back outlives the erasure, and what came before doesn't", async () => {
  const { db } = bot.services;
  const { guild, ada, bo } = newGuild(bot);
  const { owner } = guild;
  const where = { guildId: guild.id };
  await connect(guild, "acme/old");
  await owner.run("prompt config manager", { role: guild.addRole({ name: "editors" }) }).reply();
  await owner.run("digest create", { schedule: "daily 09:00" }).reply();
  await optOut(ada);
  // As an earlier release stored it.
  await db.optOut.create({ data: { ...where, userId: owner.id, chosenAt: null } });

  await removeAndInviteBack(guild);
  await connect(guild, "acme/new");
  await owner.run("digest create", { schedule: "daily 10:00" }).reply();
  await optOut(bo);
  await erase();

  expect(await db.optOut.findMany({ where })).toMatchObject([{ userId: bo.id }]);
  expect(await db.digest.findMany({ where })).toMatchObject([{ number: 2 }]);
  expect(
    await db.guildConfig.findUnique({
      where,
      include: { subscription: true, changes: { orderBy: { id: "asc" } } },
    }),
  ).toMatchObject({
    managerRoleId: null,
    subscription: { repository: "acme/new" },
    changes: [{ action: "set", detail: "acme/new" }, { action: "digest-create" }],
  });
});

test("a new setting doesn't keep the old repository", async () => {
  const { guild } = newGuild(bot);
  const role = guild.addRole({ name: "editors" });
  await connect(guild, "acme/gone");
  await removeAndInviteBack(guild);
  await guild.owner.run("prompt config manager", { role }).reply();
  await erase();

  const where = { guildId: guild.id };
  const config = await bot.services.db.guildConfig.findUnique({ where, include: { subscription: true } });
  expect(config).toMatchObject({ managerRoleId: role.id, subscription: null });
  expect(await bot.services.db.promptSource.count({ where: { repository: "acme/gone" } })).toBe(0);
});
