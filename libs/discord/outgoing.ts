import type { APIEmbed, APIMessageTopLevelComponent, RequestData } from "discord.js";
import { z } from "zod";
import type { Vault } from "../store/index.ts";
import { snowflake } from "./snowflakes.ts";

/** The most characters that a message may have outside its embeds. */
export const MAX_CONTENT = 2000;

export interface OutgoingMessage {
  content?: string;
  embeds?: APIEmbed[];
  components?: APIMessageTopLevelComponent[];
  files?: { name: string; data: string | Uint8Array }[];
}

/** Where the answer to an interaction goes, in a form that is safe in a job's payload. */
export const replyTarget = z.object({ applicationId: snowflake, sealedToken: z.string() });

export type ReplyTarget = z.output<typeof replyTarget>;

export function sealReplyTarget(
  { applicationId, token }: { applicationId: string; token: string },
  vault: Pick<Vault, "seal">,
): ReplyTarget {
  return { applicationId, sealedToken: vault.seal(token) };
}

/** Names every part, so that an edit leaves nothing of the message before it, however often it is sent. */
export function toRequest(message: OutgoingMessage, extra: object = {}): RequestData {
  const { content = "", embeds = [], components = [], files = [] } = message;
  const attachments = files.map(({ name }, id) => ({ id, filename: name }));
  return {
    body: { content, embeds, components, attachments, allowed_mentions: { parse: [] }, ...extra },
    files: files.map((file) =>
      typeof file.data === "string" ? { ...file, contentType: "text/plain; charset=utf-8" } : file,
    ),
  };
}
