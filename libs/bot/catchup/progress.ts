import type { Catchup, Database } from "../../store/index.ts";
import type { MemberKey } from "../privacy/opt-outs.ts";

export function findCatchup(db: Database, member: MemberKey): Promise<Catchup | null> {
  return db.catchup.findUnique({ where: { guildId_userId: member } });
}

/** For a catch-up that was delivered. Of two that race, the one that reaches further stands. */
export async function markCaughtUp(db: Database, member: MemberKey, until: string): Promise<void> {
  const caughtUpTo = BigInt(until);
  await db.catchup.createMany({ data: [member], skipDuplicates: true });
  await db.catchup.updateMany({
    where: { ...member, OR: [{ caughtUpTo: null }, { caughtUpTo: { lt: caughtUpTo } }] },
    data: { caughtUpTo },
  });
}

export async function forgetMember(db: Database, member: MemberKey): Promise<void> {
  await db.catchup.deleteMany({ where: member });
}

export async function forgetGuild({ db }: { db: Database }, guildId: string, until: Date): Promise<void> {
  await db.catchup.deleteMany({ where: { guildId, chosenAt: { lte: until } } });
}
