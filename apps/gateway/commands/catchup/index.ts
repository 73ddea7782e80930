import { ApplicationCommandOptionType as Option, MessageFlags } from "discord.js";
import { Failure } from "../../../../libs/base/failure.ts";
import * as catchups from "../../../../libs/bot/catchup/index.ts";
import type { ReadingSettings } from "../../../../libs/bot/privacy/index.ts";
import { guessPeriod, type Intake, MAX_MESSAGES, type Range } from "../../../../libs/bot/requests/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { guildOf } from "../../../../libs/discord/index.ts";
import type { CommandContext, CommandInteraction, SlashCommand } from "../../command.ts";
import { suggestTimes, suggestTimeZones } from "../suggestions.ts";

const definition: SlashCommand["definition"] = {
  name: "catchup",
  description: "See privately what you missed in every channel, or get it by DM each day",
  options: [
    {
      type: Option.String,
      name: "since",
      description: "Such as 2h, 3d or a message link (default: your last catch-up, or else 24 hours)",
      max_length: 200,
      autocomplete: true,
    },
    {
      type: Option.String,
      name: "schedule",
      description: 'Get it by DM, at most daily: "daily 08:00", "weekdays 5pm", or "off"',
      max_length: 100,
    },
    {
      type: Option.String,
      name: "timezone",
      description: "The schedule's time zone, such as Europe/Berlin (default: the server's)",
      max_length: 100,
      autocomplete: true,
    },
  ],
};

export function catchupCommand(
  { db }: Services,
  intake: Intake,
  guildSettings: ReadingSettings,
  now = () => new Date(),
): SlashCommand {
  /** The resolver chooses the channels, from a fresh listing. */
  function ask(interaction: CommandInteraction, context: CommandContext, since: string | undefined) {
    const { member, guild } = interaction;
    const order = {
      isPublic: false,
      task: { kind: "catchup", reader: { id: member.id, name: member.displayName } },
      subject: catchups.wholeGuild(guildOf(guild)),
      range: rangeOf(since, interaction),
      period: since ? { since } : undefined,
      overflow: "keep-newest",
      style: {},
    } as const;
    return intake.submit(interaction, order, context);
  }

  async function reschedule({ guildId, user }: CommandInteraction, schedule: string, timeZone?: string) {
    const member = { guildId, userId: user.id };
    if (schedule.toLowerCase() !== "off") {
      timeZone ??= (await guildSettings.of(guildId)).timeZone;
      return catchups.describeSet(await catchups.setSchedule(db, member, { schedule, timeZone }, now()));
    }
    return (await catchups.endSchedule(db, member)) ? catchups.SCHEDULE_ENDED : catchups.NO_SCHEDULE;
  }

  return {
    definition,
    async run(interaction, context) {
      const [since, schedule, timeZone] = ["since", "schedule", "timezone"].map(
        (name) => interaction.options.getString(name)?.trim() || undefined,
      );
      if (since && schedule)
        throw badOptions(
          'A schedule always starts at your last catch-up, so it takes no "since".',
          "Use one of the two.",
        );
      if (timeZone && !schedule)
        throw badOptions(
          '"timezone" belongs to a schedule.',
          'Add one, such as "daily 08:00", or leave it out.',
        );
      if (!schedule) return ask(interaction, context, since);

      await interaction.deferReply({ flags: MessageFlags.Ephemeral });
      await interaction.editReply(await reschedule(interaction, schedule, timeZone));
    },
    autocomplete: async (interaction) => {
      const { name, value } = interaction.options.getFocused(true);
      if (name === "timezone") return suggestTimeZones(value);
      return (await suggestTimes(guildSettings, interaction)).filter(
        (choice) => choice.value !== "my last message",
      );
    },
  };
}

function rangeOf(since: string | undefined, { id: interactionId, user }: CommandInteraction): Range {
  const ends = guessPeriod({ since }, { interactionId, askerId: user.id });
  if (ends.afterAuthor)
    throw badOptions(
      "A catch-up covers many channels, so it can't start at your last message.",
      'Set "since" to a time, such as 2h or 3d.',
    );
  return { ...ends, limit: MAX_MESSAGES };
}

function badOptions(message: string, suggestion: string): Failure {
  return new Failure({ kind: "input", code: "INVALID_OPTIONS", message, suggestion });
}
