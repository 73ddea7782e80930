import type { Services } from "../../cluster/runtime/index.ts";
import { type Hosting, readGuildSettings } from "../../hosting/index.ts";
import { explainPrompts, type SummaryType } from "../../prompts/index.ts";
import type { Admin } from "./sessions.ts";
import { contextIn } from "./view.ts";

/** The admin's channels and categories, each with the routes that choose its prompts. */
export async function readChannels(
  { db }: Services,
  hosting: Hosting,
  { author, view }: Admin,
  type: SummaryType,
) {
  const [{ snapshot, variables }, { excludedIds }] = await Promise.all([
    hosting.peek(author.guildId),
    readGuildSettings(db, author.guildId),
  ]);
  return view.channels.map((channel) => {
    const { tried } = explainPrompts(snapshot, { ...contextIn(view, channel.id, { type }), variables });
    const winner = (slot: string) => tried.find((each) => each.slot === slot && each.outcome === "chosen");
    return {
      ...channel,
      system: winner("system"),
      user: winner("user"),
      isExcluded: excludedIds.includes(channel.id),
      isInExcluded: excludedIds.includes(channel.categoryId ?? ""),
    };
  });
}

export async function explainChannel(
  hosting: Hosting,
  { author, view }: Admin,
  channelId: string,
  type: SummaryType,
) {
  const { snapshot, variables } = await hosting.peek(author.guildId);
  return explainPrompts(snapshot, { ...contextIn(view, channelId, { type }), variables }).tried;
}
