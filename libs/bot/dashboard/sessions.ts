import { createHash, randomBytes } from "node:crypto";
import { Failure } from "../../base/failure.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { type Author, mayManage, recordChange } from "../../hosting/index.ts";
import type { DashboardSession, Database } from "../../store/index.ts";
import { lookUp } from "./jobs.ts";
import { type View, viewSchema } from "./view.ts";

export const LINK_MINUTES = 10;
export const SESSION_MS = 12 * 3_600_000;
/** Discord tells the bot of no change to a member's roles, so it is asked again after this long. */
const VIEW_MS = 60_000;

/** Someone whose right to the dashboard has just been checked. */
export interface Admin {
  author: Author;
  view: View;
}

const newToken = () => randomBytes(32).toString("base64url");
const hashOf = (token: string) => createHash("sha256").update(token).digest("hex");
const live = (token: string, isLink: boolean) => ({
  tokenHash: hashOf(token),
  isLink,
  expiresAt: { gt: new Date() },
});

export async function createLinkToken(db: Database, { guildId, actor }: Author): Promise<string> {
  const token = newToken();
  const expiresAt = new Date(Date.now() + LINK_MINUTES * 60_000);
  await db.dashboardSession.create({
    data: { tokenHash: hashOf(token), guildId, userId: actor, isLink: true, expiresAt },
  });
  return token;
}

/** Trades a link's token for a session's. The link is used up only once Discord has vouched for its admin. */
export async function signIn(services: Services, linkToken: string): Promise<string> {
  const { db } = services;
  const link = await db.dashboardSession.findFirst({ where: live(linkToken, true) });
  if (!link) throw linkSpent();
  const { author } = await vouchFor(services, link, { isFresh: true });

  const token = newToken();
  const { count } = await db.dashboardSession.updateMany({
    where: live(linkToken, true),
    data: { tokenHash: hashOf(token), isLink: false, expiresAt: new Date(Date.now() + SESSION_MS) },
  });
  if (count === 0) throw linkSpent();
  await db.$transaction((tx) => recordChange(tx, { ...author, action: "sign-in" }));
  return token;
}

export async function signOut(db: Database, token: string): Promise<void> {
  await db.dashboardSession.deleteMany({ where: { tokenHash: hashOf(token) } });
}

export async function findSession(db: Database, token: string): Promise<DashboardSession> {
  const session = await db.dashboardSession.findFirst({ where: live(token, false) });
  if (session) return session;
  throw signedOut("You aren't signed in.");
}

/** Ends the session if its admin may no longer use `/prompt`. `isFresh` asks Discord now, as a change must. */
export async function vouchFor(
  services: Services,
  { tokenHash, guildId, userId, view: stored, checkedAt }: DashboardSession,
  { isFresh }: { isFresh: boolean },
): Promise<Admin> {
  const { db } = services;
  const author = { guildId, actor: userId };
  const now = new Date();
  const isRecent = !isFresh && checkedAt && now.getTime() - checkedAt.getTime() < VIEW_MS;
  const kept = isRecent ? viewSchema.safeParse(stored).data : undefined;
  const view = kept ?? (await lookUp(services, author, { kind: "view" }));

  if (!view || !(await mayManage(db, { guildId, ...view.admin }))) {
    await db.dashboardSession.deleteMany({ where: { guildId, userId } });
    throw signedOut("You can no longer manage this server's prompts.");
  }
  if (!kept) await db.dashboardSession.updateMany({ where: { tokenHash }, data: { view, checkedAt: now } });
  return { author, view };
}

export async function deleteExpiredSessions(db: Database): Promise<void> {
  await db.dashboardSession.deleteMany({ where: { expiresAt: { lt: new Date() } } });
}

const linkSpent = () => signedOut(`This link has been used, or is over ${LINK_MINUTES} minutes old.`);

function signedOut(message: string): Failure {
  return new Failure({
    kind: "policy",
    code: "SIGNED_OUT",
    message,
    suggestion: "Run /prompt dashboard in your server for a new link.",
  });
}
