import type { PromptContext } from "../../prompts/index.ts";
import type { Style } from "./request.ts";
import type { Subject } from "./subject.ts";

export function promptContextOf({ guild, place }: Subject, style: Style): PromptContext {
  return {
    guildId: guild.id,
    guild: guild.name,
    channelId: place.channel?.id,
    channel: place.channel?.name,
    category: place.category,
    conversation: style.conversation,
    role: style.role,
    perspective: style.perspective,
    type: style.type,
  };
}
