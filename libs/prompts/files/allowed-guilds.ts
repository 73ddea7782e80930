import { contentLines } from "../lines.ts";
import { type Problem, quote, Report } from "../problem.ts";
import { ALLOWED_GUILDS_FILE, readText } from "./repository-file.ts";

/** The servers that may use a private repository. A line that isn't an id admits nobody. */
export function parseAllowedGuilds(bytes: Uint8Array): { guildIds: Set<string>; problems: Problem[] } {
  const report = new Report(ALLOWED_GUILDS_FILE);
  const guildIds = new Set<string>();
  const text = readText({ path: ALLOWED_GUILDS_FILE, bytes }, report) ?? "";
  for (const { content, line } of contentLines(text)) {
    const id = /^(\d{1,20})(?:#|$)/.exec(content)?.[1];
    if (id) guildIds.add(id);
    else {
      report.warn({
        line,
        message: `${quote(content)} isn't a server id, so the line is ignored.`,
        suggestion: "Write one id a line. In Discord, turn on Developer Mode and choose Copy Server ID.",
      });
    }
  }
  return { guildIds, problems: report.problems };
}
