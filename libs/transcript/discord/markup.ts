import { formatTime } from "../time/format.ts";
import type { DiscordUser } from "./shape.ts";

/** Names by id. History has no nicknames, and no names of roles or channels. */
export interface Names {
  members?: ReadonlyMap<string, string>;
  roles?: ReadonlyMap<string, string>;
  channels?: ReadonlyMap<string, string>;
}

const MENTION = /<(@!?|@&|#)(\d{1,20})>/g;
const TIMESTAMP = /<t:(-?\d{1,11})(?::[a-zA-Z])?>/g;
const CUSTOM_EMOJI = /<a?(:\w{1,32}:)\d{1,20}>/g;
const COMMAND = /<(\/[^:<>\n]{1,100}):\d{1,20}>/g;

/** Writes Discord's `<…>` markup as a member sees it. */
export function spellOut(
  text: string,
  names: Names = {},
  mentioned: readonly DiscordUser[] = [],
  timeZone = "UTC",
): string {
  if (!text.includes("<")) return text;
  return text
    .replaceAll(CUSTOM_EMOJI, "$1")
    .replaceAll(COMMAND, "$1")
    .replaceAll(
      TIMESTAMP,
      (_, seconds: string) => `${formatTime(new Date(Number(seconds) * 1000), timeZone)} ${timeZone}`,
    )
    .replaceAll(MENTION, (_, kind: string, id: string) => {
      if (kind === "#") return `#${names.channels?.get(id) ?? "unknown-channel"}`;
      if (kind === "@&") return `@${names.roles?.get(id) ?? "unknown-role"}`;
      const user = mentioned.find((candidate) => candidate.id === id);
      return `@${user ? nameOf(user, names) : (names.members?.get(id) ?? "unknown-user")}`;
    });
}

export function nameOf(user: DiscordUser, names: Names = {}): string {
  return names.members?.get(user.id) || user.global_name || user.username;
}
