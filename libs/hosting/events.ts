import { z } from "zod";
import { defineTopic } from "../cluster/index.ts";
import type { Services } from "../cluster/runtime/index.ts";
import { inChunks } from "./chunks.ts";

/** As many ids as one event can carry. */
const GUILDS_PER_EVENT = 250;

/** What these guilds are served has changed. */
export const promptsChanged = defineTopic({ name: "prompts-changed", payload: z.array(z.string()) });

export async function announce({ cluster }: Pick<Services, "cluster">, guildIds: string[]): Promise<void> {
  for (const chunk of inChunks(guildIds, GUILDS_PER_EVENT))
    await cluster.events.publish(promptsChanged, chunk);
}

/** A guild's time zone or excluded channels have changed. */
export const settingsChanged = defineTopic({
  name: "guild-settings",
  payload: z.object({ guildId: z.string() }),
});
