import type { PromptContext } from "../prompts/index.ts";
import type { Transcript } from "../transcript/index.ts";

/** Where an export says that it is from, unless `given` says otherwise. */
export function contextOfExport(
  { guild, channels: [exported] }: Transcript,
  given: PromptContext,
): PromptContext {
  const channel = exported?.parent ?? exported;
  // An id outranks a name, so the export's id would hide a name that was given in its place.
  return {
    guildId: given.guild ? undefined : guild.id,
    guild: guild.name,
    channelId: given.channel ? undefined : channel?.id,
    channel: channel?.name,
    category: exported?.category,
    ...given,
  };
}
