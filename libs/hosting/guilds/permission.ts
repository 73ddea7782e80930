import type { Database } from "../../store/index.ts";

export const NOT_A_MANAGER =
  "Only the server's owner, its administrators and the manager role can use this. Ask one of them.";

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
