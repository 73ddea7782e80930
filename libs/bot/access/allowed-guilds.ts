import { Failure } from "../../base/failure.ts";

/** Throws unless the operator lists this guild, or lists none. */
export function requireAllowed(guildId: string, allowedGuilds: readonly string[] | undefined): void {
  if (!allowedGuilds || allowedGuilds.includes(guildId)) return;
  throw new Failure({
    kind: "policy",
    code: "GUILD_NOT_ALLOWED",
    message: "This server isn't one of those that I am allowed to serve.",
    suggestion: `Ask for its id, ${guildId}, to be added to GUILDBRIEF_ALLOWED_GUILDS.`,
  });
}
