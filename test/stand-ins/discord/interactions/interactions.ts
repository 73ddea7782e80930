import {
  type APIMessage,
  ApplicationCommandType,
  ApplicationIntegrationType,
  ChannelType,
  ComponentType,
  GatewayDispatchEvents,
  InteractionContextType,
  InteractionResponseType,
  InteractionType,
  Locale,
  MessageFlags,
} from "discord-api-types/v10";
import { ATTACHMENT_SIZE_LIMIT, buttonsOf } from "../message-rules.ts";
import type { Member } from "../world/member.ts";
import { Call, type CallOptions } from "./call.ts";
import { commandData, interactionChannel, type OptionValues } from "./command-data.ts";
import { type Modal, submissionData } from "./modal.ts";

/** The members' side of interactions: it makes them and sends them to the bot. */
export class Interactions {
  readonly byToken = new Map<string, Call>();

  run(member: Member, line: string, values: OptionValues, options: CallOptions): Call {
    const call = new Call(member, options);
    return this.#send(call, InteractionType.ApplicationCommand, { data: dataFor(call, line, values) });
  }

  useMenu(member: Member, name: string, message: APIMessage, options: CallOptions): Call {
    const type = ApplicationCommandType.Message;
    const command = member.guild.discord.commands.find((each) => each.name === name && each.type === type);
    if (!command) throw new Error(`"${name}" is not on a message's menu.`);
    const data = {
      id: command.id,
      name,
      type,
      target_id: message.id,
      resolved: { messages: { [message.id]: message } },
    };
    return this.#send(new Call(member, options), InteractionType.ApplicationCommand, { data });
  }

  async autocomplete(member: Member, line: string, values: OptionValues, options: CallOptions) {
    const call = new Call(member, options);
    const data = dataFor(call, line, values, Object.keys(values).at(-1));
    await this.#send(call, InteractionType.ApplicationCommandAutocomplete, { data }).acknowledged();
    return call.choices;
  }

  click(member: Member, clicked: Call, customId: string): Call {
    return this.#send(new Call(member, { in: clicked.channel }, clicked), InteractionType.MessageComponent, {
      data: { component_type: ComponentType.Button, custom_id: customId },
      message: clicked.read(),
    });
  }

  /** Presses a button of the member's latest DM. Such an interaction has a user, and no guild or member. */
  clickInDm(member: Member, label: string): Call {
    const { lastDm: message } = member;
    const button = buttonsOf(member.dms.at(-1)?.components ?? []).find((each) => each.label === label);
    if (!message || !button) throw new Error(`The DM has no button "${label}".`);
    return this.#send(new Call(member, {}), InteractionType.MessageComponent, {
      data: { component_type: ComponentType.Button, custom_id: button.custom_id },
      message,
      guild_id: undefined,
      guild_locale: undefined,
      member: undefined,
      user: member.user,
      channel_id: message.channel_id,
      channel: { id: message.channel_id, type: ChannelType.DM, recipients: [member.user] },
      context: InteractionContextType.BotDM,
      authorizing_integration_owners: { [ApplicationIntegrationType.GuildInstall]: "0" },
    });
  }

  submit({ member, channel }: Call, modal: Modal, typed: string[]): Call {
    const call = Object.assign(new Call(member, { in: channel }), { isSubmission: true });
    return this.#send(call, InteractionType.ModalSubmit, { data: submissionData(modal, typed) });
  }

  openDeferred(member: Member, options: CallOptions & { ephemeral?: boolean }): Call {
    const call = new Call(member, options);
    this.byToken.set(call.token, call);
    const data = options.ephemeral ? { flags: MessageFlags.Ephemeral } : {};
    call.respond({ type: InteractionResponseType.DeferredChannelMessageWithSource, data });
    return call;
  }

  #send(call: Call, type: InteractionType, fields: object): Call {
    const { member, channel } = call;
    const { guild } = member;
    const isShutOut = channel.type === ChannelType.GuildVoice && !channel.allows(member, "Connect");
    if (isShutOut || !channel.allows(member, "UseApplicationCommands"))
      throw new Error(`${member.user.username} can't use commands in #${channel.name}.`);

    this.byToken.set(call.token, call);
    if (guild.discord.interactionsEndpointUrl) return call;
    guild.dispatch(GatewayDispatchEvents.InteractionCreate, () => ({
      type,
      id: call.id,
      token: call.token,
      version: 1,
      application_id: guild.discord.applicationId,
      guild_id: guild.id,
      channel_id: channel.id,
      channel: interactionChannel(channel, member),
      member: { ...member.toJSON(), permissions: String(channel.permissionsOf(member)) },
      app_permissions: String(channel.permissionsOf(guild.bot)),
      locale: Locale.EnglishUS,
      guild_locale: Locale.EnglishUS,
      context: InteractionContextType.Guild,
      authorizing_integration_owners: { [ApplicationIntegrationType.GuildInstall]: guild.id },
      entitlements: [],
      attachment_size_limit: ATTACHMENT_SIZE_LIMIT,
      ...fields,
    }));
    return call;
  }
}

function dataFor({ member, channel }: Call, line: string, values: OptionValues, focused?: string) {
  const [name, ...path] = line.replace(/^\//, "").split(" ");
  const command = member.guild.discord.commands.find((candidate) => candidate.name === name);
  if (!command) throw new Error(`The command /${name} is not registered.`);

  const needed = BigInt(command.default_member_permissions ?? 0);
  if ((channel.permissionsOf(member) & needed) !== needed)
    throw new Error(`/${name} is hidden from ${member.user.username}.`);
  return commandData(command, { member, path, values, focused });
}
