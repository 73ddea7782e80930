// The choices that several commands offer while an option is typed.
import type { AutocompleteInteraction } from "discord.js";
import { Failure } from "../../../libs/base/failure.ts";
import { withDeadline } from "../../../libs/base/lifecycle.ts";
import type { ReadingSettings } from "../../../libs/bot/privacy/index.ts";
import type { Hosting } from "../../../libs/hosting/index.ts";
import { foldName, PERSPECTIVES } from "../../../libs/prompts/index.ts";
import { describeTimeZone, formatTime, matchTimeZones, parseMoment } from "../../../libs/transcript/index.ts";
import { MAX_PERSPECTIVE_LENGTH } from "./summarize/definition.ts";

const WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
const USUAL = [
  "1h",
  "this morning",
  "today",
  "yesterday",
  "3d",
  "1w",
  ...WEEKDAYS.map((day) => `last ${day}`),
];
/** Autocomplete can't be deferred, so after this the choices go without their times… */
const ZONE_LOOKUP_MS = 300;
/** …and after this the built-in perspectives have to do. */
const PERSPECTIVES_LOOKUP_MS = 1500;
/** Discord's limit on a choice's name and value. A message link may be longer, and needs no choice. */
const MAX_LENGTH = 100;

/** Completes `since` or `until`, and shows how each choice would be read. */
export async function suggestTimes(
  guildSettings: ReadingSettings,
  interaction: AutocompleteInteraction<"cached">,
) {
  const { name, value } = interaction.options.getFocused(true);
  const settings = await withDeadline(ZONE_LOOKUP_MS, guildSettings.of(interaction.guildId)).catch(
    () => undefined,
  );
  const typed = value.trim();
  const usual = name === "since" ? ["my last message", ...USUAL] : USUAL;
  const completions = /^\d{1,3}$/.test(typed)
    ? ["m", "h", "d", "w", "am", "pm"].map((unit) => typed + unit)
    : usual.filter((text) => text.includes(typed.toLowerCase()));

  function label(text: string): string | undefined {
    try {
      const moment = parseMoment(text, interaction.createdAt, undefined, settings?.timeZone);
      if (moment.kind === "my-last-message" || !settings) return text;
      const time = name === "until" && moment.kind === "time" ? moment.last : moment.time;
      return `${text} (${formatTime(time, settings.timeZone)} ${describeTimeZone(settings.timeZone)})`;
    } catch (error) {
      if (error instanceof Failure) return undefined;
      throw error;
    }
  }

  return [...new Set([typed, ...completions])].flatMap((text) => {
    const shown = text.length <= MAX_LENGTH && label(text);
    return shown ? [{ name: shown.length <= MAX_LENGTH ? shown : text, value: text }] : [];
  });
}

export const suggestTimeZones = (typed: string) =>
  matchTimeZones(typed).map((name) => ({ name, value: name }));

export async function suggestPerspectives(hosting: Hosting, interaction: AutocompleteInteraction<"cached">) {
  const own = await withDeadline(PERSPECTIVES_LOOKUP_MS, hosting.perspectivesFor(interaction.guildId)).catch(
    () => [],
  );
  const typed = foldName(interaction.options.getFocused());
  return [...new Set([...own, ...PERSPECTIVES])]
    .filter((name) => name.includes(typed) && name.length <= MAX_PERSPECTIVE_LENGTH)
    .map((name) => ({ name, value: name }));
}
