import type { Services } from "../../cluster/runtime/index.ts";
import type { Database, Prisma } from "../../store/index.ts";
import type { Transaction } from "../sources.ts";
import { applyChange, type ChangeRequest } from "./changes.ts";

export interface Author {
  guildId: string;
  actor: string;
}

export interface NoticeTarget {
  kind: "channel" | "user";
  id: string;
}

export async function readGuildSettings(db: Transaction, guildId: string) {
  const config = await db.guildConfig.findUnique({ where: { guildId }, include: { gate: true } });
  return {
    isGated: Boolean(config?.gate),
    managerRoleId: config?.managerRoleId ?? undefined,
    timeZone: config?.timeZone ?? "UTC",
    excludedIds: config?.excludedIds ?? [],
    notices: config ? noticeTargetOf(config) : undefined,
    allowsCatchupSchedules: config?.allowsCatchupSchedules ?? true,
  };
}

export function noticeTargetOf(config: {
  noticeChannelId: string | null;
  noticeUserId: string | null;
}): NoticeTarget | undefined {
  if (config.noticeChannelId) return { kind: "channel", id: config.noticeChannelId };
  return config.noticeUserId ? { kind: "user", id: config.noticeUserId } : undefined;
}

function changeConfig(services: Services, request: ChangeRequest, data: Prisma.GuildConfigUpdateInput) {
  return applyChange(services, request, async (tx) => {
    await tx.guildConfig.update({ where: { guildId: request.guildId }, data });
    return true;
  });
}

export function setManagerRole(services: Services, author: Author, roleId: string | undefined) {
  return changeConfig(
    services,
    { ...author, action: "manager", detail: roleId },
    { managerRoleId: roleId ?? null },
  );
}

export function setNotices(services: Services, author: Author, target: NoticeTarget | undefined) {
  const data = {
    noticeChannelId: target?.kind === "channel" ? target.id : null,
    noticeUserId: target?.kind === "user" ? target.id : null,
  };
  const detail = target && `${target.kind} ${target.id}`;
  return changeConfig(services, { ...author, action: "notify", detail }, data);
}

/** While they are off, members' schedules are kept, but none runs and none can be set. */
export function setCatchupSchedules(services: Services, author: Author, isAllowed: boolean) {
  const request = { ...author, action: "catchup-schedules", detail: isAllowed ? "on" : "off" } as const;
  return changeConfig(services, request, { allowsCatchupSchedules: isAllowed });
}

export interface Asker {
  guildId: string;
  /** The owner, or a member with the Administrator permission. */
  isAdministrator: boolean;
  roleIds: readonly string[];
}

/** Reads the database every time, so that a role which is taken away stops working at once. */
export async function mayManage(
  db: Database,
  { guildId, isAdministrator, roleIds }: Asker,
): Promise<boolean> {
  if (isAdministrator) return true;
  return (await db.guildConfig.count({ where: { guildId, managerRoleId: { in: [...roleIds] } } })) > 0;
}
