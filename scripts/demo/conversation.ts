import { sampleTranscript } from "../../libs/bot/dashboard/index.ts";
import type { Channel } from "../../test/stand-ins/discord/index.ts";

/** Writes the sample chat into a channel, so that it has just ended. Returns those who spoke. */
export function holdConversation(channel: Channel) {
  const { messages } = sampleTranscript();
  const handles = new Set(messages.map(({ author }) => author.name));
  const members = new Map([...handles].map((name) => [name, channel.guild.addMember({ name })]));

  for (const { author, text, time, replyTo } of messages) {
    const earlier = replyTo === undefined ? undefined : channel.history.messages[Number(replyTo)];
    channel.say(members.get(author.name)!, text, { at: time, replyTo: earlier });
  }
  return [...members.values()];
}
