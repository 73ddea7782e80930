import { type APIMessage, ChannelType, RESTJSONErrorCodes as Code } from "discord-api-types/v10";
import type { Discord } from "../discord.ts";
import { found, missingAccess, missingPermissions, Refusal, requireAtMost, requireForm } from "../refusal.ts";
import { applyDraft, blankMessage, messageFields, type SentMessage } from "../sent-message.ts";
import type { Channel } from "../world/channel.ts";
import { makeMessage } from "../world/history.ts";
import { restChannel } from "../world/payloads.ts";
import type { Permission } from "../world/permissions.ts";
import { channelOf, type Request, type Routes } from "./route.ts";

const NONCE_LIFE_MS = 2 * 60_000;
const HOLDS_NO_MESSAGES = [ChannelType.GuildCategory, ChannelType.GuildForum, ChannelType.GuildMedia];
const NEEDS_CONNECT = [ChannelType.GuildVoice, ChannelType.GuildStageVoice];

/** A direct channel takes its id from its user's, so that nothing has to be remembered. */
const directChannelId = (userId: string) => `${userId}0`;

function textChannelOf(request: Request): Channel {
  const channel = channelOf(request);
  if (HOLDS_NO_MESSAGES.includes(channel.type))
    throw new Refusal(
      400,
      Code.CannotExecuteActionOnThisChannelType,
      "Cannot execute action on this channel type",
    );
  if (NEEDS_CONNECT.includes(channel.type) && !channel.allows(channel.guild.bot, "Connect"))
    throw missingAccess();
  return channel;
}

function asTheBotSees(stored: APIMessage, discord: Discord): APIMessage {
  const thread = discord.channels.get(stored.id);
  const message = thread ? { ...stored, thread: restChannel(thread) } : stored;
  const concernsBot = () => [message.author, ...message.mentions].some(({ id }) => id === discord.botUser.id);
  if (discord.contentIntent || concernsBot()) return message;
  return {
    ...message,
    content: "",
    embeds: [],
    attachments: [],
    components: [],
    poll: undefined,
    message_snapshots: undefined,
    referenced_message: message.referenced_message && asTheBotSees(message.referenced_message, discord),
  };
}

function readHistory(request: Request): APIMessage[] {
  const channel = textChannelOf(request);
  const { before, after, around } = request.query;
  const limit = Number(request.query.limit ?? 50);
  const cursors = [before, after, around].filter((cursor) => cursor !== undefined);
  requireForm(Number.isInteger(limit) && limit >= 1 && limit <= 100, "limit must be from 1 to 100");
  requireForm(cursors.length <= 1, "before, after and around exclude each other");
  requireForm(
    cursors.every((cursor) => /^\d{1,20}$/.test(cursor)),
    "a cursor must be a snowflake",
  );

  if (!channel.allows(channel.guild.bot, "ReadMessageHistory")) return [];
  return channel.history
    .page({ limit, before, after, around })
    .map((it) => asTheBotSees(it, request.discord));
}

function readMessage(request: Request): APIMessage {
  const channel = textChannelOf(request);
  if (!channel.allows(channel.guild.bot, "ReadMessageHistory")) throw missingAccess();
  return asTheBotSees(found(channel.history.get(request.params.message!), "Message"), request.discord);
}

function compose(request: Request): { message: APIMessage; sent: SentMessage } {
  const message = makeMessage(request.params.channel!, request.discord.botUser, "");
  const sent = applyDraft(blankMessage(message.id), request, "channel");
  return { message: { ...message, ...messageFields(sent) }, sent };
}

function postInGuild(request: Request): APIMessage {
  const channel = textChannelOf(request);
  const { message, sent } = compose(request);
  const needed: Permission[] = [channel.isThread ? "SendMessagesInThreads" : "SendMessages"];
  if (sent.embeds.length > 0) needed.push("EmbedLinks");
  if (sent.files.length > 0) needed.push("AttachFiles");
  if (!channel.allows(channel.guild.bot, ...needed)) throw missingPermissions();

  channel.history.add(message);
  channel.posts.push(sent);
  request.discord.emit("post", sent, channel);
  return message;
}

function postDirectly(request: Request): APIMessage {
  const member = found(request.discord.users.get(request.params.channel!.slice(0, -1)), "Channel");
  if (!member.guild.hasBot || !member.guild.members.has(member.id))
    throw new Refusal(403, 50_278, "Cannot send messages to this user due to having no mutual guilds");
  if (!member.acceptsDms) throw new Refusal(403, 50_007, "Cannot send messages to this user");
  const { message, sent } = compose(request);
  member.dms.push(sent);
  member.lastDm = message;
  return message;
}

/** The nonce is echoed to the sender, but a message read back from history has none. */
function post(request: Request): APIMessage {
  const { discord, params, body } = request;
  const nonce = body.nonce === undefined ? undefined : String(body.nonce);
  requireAtMost(nonce, 25, "nonce");
  const earlier = nonce && body.enforce_nonce ? discord.nonces.get(nonce) : undefined;
  if (earlier && Date.now() - Date.parse(earlier.timestamp) < NONCE_LIFE_MS) return earlier;

  const send = discord.channels.has(params.channel!) ? postInGuild : postDirectly;
  const message = { ...send(request), nonce };
  if (nonce) discord.nonces.set(nonce, message);
  return message;
}

export const messageRoutes: Routes = {
  "GET /channels/:channel/messages": readHistory,
  "GET /channels/:channel/messages/:message": readMessage,
  "POST /channels/:channel/messages": post,
  "POST /users/@me/channels": ({ discord, body }) => {
    const { user } = found(discord.users.get(body.recipient_id), "User");
    return { id: directChannelId(user.id), type: ChannelType.DM, recipients: [user] };
  },
};
