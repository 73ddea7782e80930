import { type Repeating, repeat } from "../../base/lifecycle.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import type { OutgoingMessage } from "../../discord/index.ts";
import type { Author } from "../../hosting/index.ts";
import { createLinkToken, LINK_MINUTES } from "./sessions.ts";

const ADDRESS_KEY = "dashboard:address";
const ANNOUNCE_MS = 60_000;
const USUAL_ADDRESS = "http://127.0.0.1:8787";

/** With no public address, links lead to where a console listens, which a gateway can't know by itself. */
export function announceAddress({ cluster, log }: Services, url: string): Repeating {
  return repeat(
    ANNOUNCE_MS,
    () => cluster.cache.set(ADDRESS_KEY, Buffer.from(url), 3 * ANNOUNCE_MS),
    (err) => log.debug({ err }, "could not announce the dashboard's address"),
  );
}

/** The private answer to `/prompt dashboard`. */
export async function offerLink(
  { db, cluster, settings }: Services,
  author: Author,
): Promise<OutgoingMessage> {
  const { publicUrl } = settings.operations;
  const base = publicUrl ?? String((await cluster.cache.get(ADDRESS_KEY)) ?? USUAL_ADDRESS);
  // A browser sends no fragment, so the token reaches no proxy's log, and a preview can't spend it.
  const link = `${base}/dashboard#/sign-in/${await createLinkToken(db, author)}`;
  const lines = [
    `Open this server's dashboard: ${link}`,
    `The link works once, for ${LINK_MINUTES} minutes. It signs in as you, so don't share it.`,
  ];
  if (!publicUrl) {
    lines.push(
      "This is a local address, which opens only on the bot's own machine or network. Its operator can set `GUILDBRIEF_PUBLIC_URL` to change that.",
    );
  }
  return { content: lines.join("\n") };
}
