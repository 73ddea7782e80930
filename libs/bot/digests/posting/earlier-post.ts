import { type Discord, PAGE_SIZE } from "../../../discord/index.ts";
import { isSummaryPost } from "../../reply/index.ts";

/** A cursor after which anything posted from now on will be found. It comes from Discord, not from our clock. */
export async function newestMessageId(discord: Discord, channelId: string): Promise<string> {
  const [newest] = await discord.messages(channelId, { limit: 1 });
  return newest?.id ?? "0";
}

/** Discord forgets a nonce within minutes, so after a crash only the channel itself can say. */
export async function wasPosted(
  discord: Discord,
  channelId: string,
  runId: string,
  after: string,
): Promise<boolean> {
  const page = await discord.messages(channelId, { after });
  if (page.some((message) => isSummaryPost(message, runId))) return true;
  const [newest] = page;
  return newest !== undefined && page.length === PAGE_SIZE && wasPosted(discord, channelId, runId, newest.id);
}
