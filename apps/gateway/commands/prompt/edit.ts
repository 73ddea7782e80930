import {
  type ButtonInteraction,
  type Guild,
  type GuildBasedChannel,
  MessageFlags,
  type ModalSubmitInteraction,
} from "discord.js";
import { z } from "zod";
import { Failure } from "../../../../libs/base/failure.ts";
import { withDeadline } from "../../../../libs/base/lifecycle.ts";
import { NOT_A_MANAGER, replies } from "../../../../libs/bot/admin/index.ts";
import { promptContextOf, subjectOf } from "../../../../libs/bot/requests/index.ts";
import type { Services } from "../../../../libs/cluster/runtime/index.ts";
import { channelOf, guildOf, type OutgoingMessage } from "../../../../libs/discord/index.ts";
import {
  findRefused,
  findSystemPrompt,
  keepRefused,
  readVersionFiles,
  saveEdits,
  zipFiles,
} from "../../../../libs/hosting/index.ts";
import type { Logger } from "../../../../libs/telemetry/index.ts";
import type { CommandInteraction } from "../../command.ts";
import { isManager } from "../permission.ts";
import { type Handler, show } from "./call.ts";

/** A form can't be deferred: it must be the first response, within three seconds. */
const OPEN_MS = 2200;
const REOPEN = "prompt:reopen:";

const formSchema = z.object({
  text: z.string(),
  base: z.string().optional(),
  channelId: z.string().optional(),
});

type Form = z.output<typeof formSchema>;
type Submission = ModalSubmitInteraction<"cached">;

export const isReopenButton = ({ customId }: ButtonInteraction) => customId.startsWith(REOPEN);

export function openForm(services: Services, interaction: CommandInteraction): Promise<void> {
  return offer(services, interaction, async () => {
    const context = contextOf(interaction.guild, interaction.options.getChannel("channel"));
    const prompt = await findSystemPrompt(services.db, interaction.guildId, context);
    if (prompt.kind === "github") return replies.editOnGitHub(prompt);
    const { path, text, base } = prompt;
    if (text.length > replies.MAX_FORM_LENGTH) return replies.tooLongForForm(path, text);
    return { text, base, channelId: context.channelId };
  });
}

export function reopenForm(services: Services, interaction: ButtonInteraction<"cached">): Promise<void> {
  return offer(services, interaction, async () => {
    const kept = await findRefused(services, interaction.guildId, interaction.customId.slice(REOPEN.length));
    return kept ? formSchema.parse(JSON.parse(kept)) : replies.draftGone();
  });
}

async function offer(
  { db }: Services,
  interaction: CommandInteraction | ButtonInteraction<"cached">,
  prepare: () => Promise<Form | OutgoingMessage>,
): Promise<void> {
  const preparing = isManager(db, interaction).then((may) => (may ? prepare() : { content: NOT_A_MANAGER }));
  const answer = await withDeadline(OPEN_MS, preparing);
  if (!("text" in answer)) return show(interaction, answer);
  const { text, base = "", channelId = "" } = answer;
  const name = interaction.guild.channels.cache.get(channelId)?.name;
  await interaction.showModal(replies.editForm(`prompt:edit:${base}:${channelId}`, text, name));
}

export async function saveForm(services: Services, interaction: Submission, log: Logger): Promise<void> {
  await interaction.deferReply({ flags: MessageFlags.Ephemeral });
  const [base, channelId] = interaction.customId
    .split(":")
    .slice(2)
    .map((part) => part || undefined);
  const form = { text: interaction.fields.getTextInputValue(replies.FORM_FIELD), base, channelId };

  const result = await save(services, interaction, form).catch((err: unknown) => {
    log.error({ err }, "could not save a prompt");
    return { outcome: "failed" } as const;
  });
  if (result.outcome === "saved") return show(interaction, replies.saved(result, channelId));

  // Its author has now been told of the other change, and may overrule it.
  const again = result.outcome === "conflict" ? { ...form, base: result.current } : form;
  const id = await keepRefused(services, interaction.guildId, JSON.stringify(again)).catch((err: unknown) => {
    log.warn({ err }, "could not keep a refused prompt");
    return undefined;
  });
  await show(interaction, replies.notSaved(result, form.text, id && REOPEN + id));
}

async function save(services: Services, interaction: Submission, { text, base, channelId }: Form) {
  const { guild, user } = interaction;
  // The role may have been taken away while the form was open.
  if (!(await isManager(services.db, interaction))) return { outcome: "not-allowed" } as const;
  const context = { ...contextOf(guild, guild.channels.cache.get(channelId ?? "")), channelId };
  const { path } = await findSystemPrompt(services.db, guild.id, context);
  return saveEdits(services, { guildId: guild.id, actor: user.id }, { base, edits: { [path]: text } });
}

function contextOf(guild: Guild, channel: GuildBasedChannel | null | undefined) {
  const chosen = channel ? [channelOf(channel)] : [];
  const context = promptContextOf(subjectOf(guildOf(guild), chosen, chosen, []), { type: "detailed" });
  if (!channel || context.channelId) return context;
  throw new Failure({
    kind: "input",
    code: "NOT_A_CHANNEL",
    message: "That is a category, and not one channel.",
    suggestion: "Choose a channel in it, or none for the whole server.",
  });
}

export const exportPrompts: Handler = async ({ services, author }) => {
  const held = await readVersionFiles(services.db, author.guildId);
  return held ? replies.exported(held.version.commit, await zipFiles(held.files)) : replies.nothingToExport();
};
