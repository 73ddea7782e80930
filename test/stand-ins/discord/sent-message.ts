import {
  AllowedMentionsTypes as Mention,
  type APIAllowedMentions,
  type APIEmbed,
  type APIMessage,
  type APIMessageTopLevelComponent,
  type RESTPatchAPIChannelMessageJSONBody,
} from "discord-api-types/v10";
import { checkMessage, embedTexts } from "./message-rules.ts";

export interface File {
  name: string;
  text: string;
  bytes?: Uint8Array;
}

/** One state of a message by the bot, as a member would see it. */
export interface SentMessage {
  id: string;
  content: string;
  embeds: APIEmbed[];
  components: APIMessageTopLevelComponent[];
  files: File[];
  ephemeral: boolean;
  /** The content and every embed's text, a line each. */
  text: string;
  /** "everyone", and the ids of the users and roles, that this would notify. */
  pinged: string[];
}

export interface Draft {
  body: RESTPatchAPIChannelMessageJSONBody;
  files: File[];
}

/** What pings when `allowed_mentions` is left out. An edit does not inherit it. */
const DEFAULT_MENTIONS = {
  channel: { parse: [Mention.Everyone, Mention.Role, Mention.User] },
  interaction: { parse: [Mention.User] },
} satisfies Record<string, APIAllowedMentions>;

export function blankMessage(id: string, ephemeral = false): SentMessage {
  return { id, ephemeral, content: "", embeds: [], components: [], files: [], text: "", pinged: [] };
}

/** Fields that a draft leaves out are kept, and its files are added unless it lists `attachments`. */
export function applyDraft(
  previous: SentMessage,
  { body, files }: Draft,
  via: keyof typeof DEFAULT_MENTIONS,
): SentMessage {
  const content = body.content === undefined ? previous.content : (body.content ?? "");
  const embeds = body.embeds === undefined ? previous.embeds : (body.embeds ?? []);
  const message = {
    ...previous,
    content,
    embeds,
    components: body.components === undefined ? previous.components : (body.components ?? []),
    files: body.attachments ? files : [...previous.files, ...files],
    text: [content || [], ...embeds.map(embedTexts)].flat().join("\n"),
    pinged: pingedBy(content, body.allowed_mentions ?? DEFAULT_MENTIONS[via]),
  };
  checkMessage(message);
  return message;
}

function pingedBy(content: string, { parse = [], users = [], roles = [] }: APIAllowedMentions): string[] {
  const allowed = (pattern: RegExp, type: Mention, listed: string[]) =>
    [...content.matchAll(pattern)]
      .map(([, id]) => id!)
      .filter((id) => parse.includes(type) || listed.includes(id));
  return [
    ...(parse.includes(Mention.Everyone) && /@(everyone|here)/.test(content) ? ["everyone"] : []),
    ...allowed(/<@&(\d+)>/g, Mention.Role, roles),
    ...allowed(/<@!?(\d+)>/g, Mention.User, users),
  ];
}

/** The fields of Discord's message object that a state decides. */
export function messageFields({ id, content, embeds, components, files }: SentMessage) {
  const attachments = files.map(({ name, text }, index) => {
    const url = `https://cdn.example/${id}/${name}`;
    return { id: String(index), filename: name, size: Buffer.byteLength(text), url, proxy_url: url };
  });
  return { id, content, embeds, components, attachments } satisfies Partial<APIMessage>;
}
