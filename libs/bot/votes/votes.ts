import type { Database } from "../../store/index.ts";

interface Voter {
  guildId: string;
  userId: string;
}

/**
 * Replaces the member's earlier vote on that summary. False if the guild has no record of the summary. A vote in a DM
 * comes from no guild.
 */
export async function castVote(
  db: Database,
  { guildId, userId }: { guildId: string | null; userId: string },
  { correlationId, isUp }: { correlationId: string; isUp: boolean },
): Promise<boolean> {
  const written = await db.$executeRaw`
    INSERT INTO votes (correlation_id, user_id, is_up)
    SELECT correlation_id, ${userId}, ${isUp} FROM summary_measures
    WHERE correlation_id = ${correlationId} AND guild_id = coalesce(${guildId}, guild_id) FOR KEY SHARE
    ON CONFLICT (correlation_id, user_id) DO UPDATE SET is_up = excluded.is_up`;
  return written > 0;
}

export async function countVotes(db: Database, { guildId, userId }: Voter) {
  const votes = await db.vote.findMany({ where: { userId, summary: { guildId } }, select: { isUp: true } });
  const up = votes.filter(({ isUp }) => isUp).length;
  return { up, down: votes.length - up };
}

export async function deleteVotes(db: Database, { guildId, userId }: Voter): Promise<void> {
  await db.vote.deleteMany({ where: { userId, summary: { guildId } } });
}
