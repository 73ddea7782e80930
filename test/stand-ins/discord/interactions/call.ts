import { randomUUID } from "node:crypto";
import { EventEmitter, once } from "node:events";
import {
  type APIApplicationCommandOptionChoice,
  type APIInteractionResponse,
  type APIMessage,
  InteractionResponseType as Response,
  MessageFlags,
  MessageType,
  RESTJSONErrorCodes as Code,
} from "discord-api-types/v10";
import { buttonsOf } from "../message-rules.ts";
import { found, Refusal, requireAtMost, requireForm } from "../refusal.ts";
import {
  applyDraft,
  blankMessage,
  type Draft,
  type File,
  messageFields,
  type SentMessage,
} from "../sent-message.ts";
import { snowflakeAt } from "../snowflake.ts";
import type { Channel } from "../world/channel.ts";
import { makeMessage } from "../world/history.ts";
import type { Member } from "../world/member.ts";
import { type Modal, readModal } from "./modal.ts";

const ACKNOWLEDGE_MS = 3000;
const TOKEN_LIFE_MS = 15 * 60_000;

export interface CallOptions {
  in?: Channel;
  /** How old the id and the token already are. The time to acknowledge still counts from now. */
  ageMs?: number;
}

/** The message that holds a reply. A click on one of its buttons may edit it too. */
interface Original {
  message: APIMessage;
  state: SentMessage;
}

const isFinal = ({ text }: SentMessage) => !text.startsWith("⏳");
const isEphemeral = (flags?: number | null) => ((flags ?? 0) & MessageFlags.Ephemeral) !== 0;

/** One interaction: what the bot may do with it, and what the member sees. */
export class Call {
  readonly id: string;
  readonly token = `interaction-${randomUUID()}`;
  readonly member: Member;
  readonly channel: Channel;
  /** Every state of the reply, in order. "Thinking…" is not one. */
  readonly edits: SentMessage[] = [];
  readonly followUps: SentMessage[] = [];
  choices: APIApplicationCommandOptionChoice[] = [];
  acknowledgedAfterMs: number | undefined;
  /** Discord lets no form lead straight to another. */
  isSubmission = false;
  #modal: Modal | undefined;
  readonly #sentAt = performance.now();
  readonly #changes = new EventEmitter();
  readonly #clicked: Original | undefined;
  #original: Original | undefined;
  #expiresAt: number;

  constructor(
    member: Member,
    { in: channel = member.guild.general, ageMs = 0 }: CallOptions,
    clicked?: Call,
  ) {
    this.id = snowflakeAt(Date.now() - ageMs);
    this.member = member;
    this.channel = channel;
    this.#expiresAt = Date.now() - ageMs + TOKEN_LIFE_MS;
    this.#clicked = clicked && clicked.#original;
  }

  get ephemeral(): boolean | undefined {
    return this.#original?.state.ephemeral;
  }

  /** Resolves to the milliseconds that the bot took. */
  async acknowledged(): Promise<number> {
    const left = this.#sentAt + ACKNOWLEDGE_MS - performance.now();
    return this.#waitFor(() => this.acknowledgedAfterMs, left, "The application did not respond.");
  }

  /** The first state of the reply that `matches`: by default, the first that does not report progress. */
  async reply(matches = isFinal, timeoutMs = 30_000): Promise<SentMessage> {
    await this.acknowledged();
    return this.#waitFor(() => this.edits.find(matches), timeoutMs, "The expected reply did not come.");
  }

  click(labelOrId: string, { as = this.member } = {}): Call {
    const buttons = buttonsOf(this.#original?.state.components ?? []);
    const button = buttons.find((it) => !it.disabled && [it.label, it.custom_id].includes(labelOrId));
    if (!button) throw new Error(`The reply has no button "${labelOrId}".`);
    return as.guild.discord.interactions.click(as, this, button.custom_id);
  }

  /** The form that the bot answered with. */
  async modal(): Promise<Modal> {
    await this.acknowledged();
    if (!this.#modal) throw new Error(`The answer is not a form: ${(await this.reply()).text}`);
    return this.#modal;
  }

  /** Types these into the form's fields, in order, and sends it. */
  async submit(...typed: string[]): Promise<Call> {
    return this.member.guild.discord.interactions.submit(this, await this.modal(), typed);
  }

  expire(): void {
    this.#expiresAt = 0;
  }

  respond(response: APIInteractionResponse, files: File[] = []): void {
    const elapsed = performance.now() - this.#sentAt;
    if (this.acknowledgedAfterMs !== undefined)
      throw new Refusal(400, Code.InteractionHasAlreadyBeenAcknowledged, "Already acknowledged");
    if (elapsed > ACKNOWLEDGE_MS) throw new Refusal(404, Code.UnknownInteraction, "Unknown interaction");

    switch (response.type) {
      case Response.DeferredChannelMessageWithSource:
        this.#open(isEphemeral(response.data?.flags));
        break;
      case Response.ChannelMessageWithSource:
        this.#open(isEphemeral(response.data.flags), { body: response.data, files });
        break;
      case Response.DeferredMessageUpdate:
      case Response.UpdateMessage:
        requireForm(this.#clicked, "only a component's interaction can update a message");
        this.#original = this.#clicked;
        if ("data" in response) this.edit({ body: response.data ?? {}, files });
        break;
      case Response.ApplicationCommandAutocompleteResult:
        requireAtMost(response.data.choices, 25, "choices");
        for (const { name } of response.data.choices ?? []) requireAtMost(name, 100, "a choice's name");
        this.choices = response.data.choices ?? [];
        break;
      case Response.Modal:
        requireForm(!this.isSubmission, "a modal can't answer a modal");
        this.#modal = readModal(response.data);
        break;
      default:
        requireForm(false, `the stand-in has no response type ${response.type}`);
    }
    this.acknowledgedAfterMs = elapsed;
    this.#changes.emit("change");
  }

  read(): APIMessage {
    return this.#usable().message;
  }

  edit(draft: Draft): APIMessage {
    const original = this.#usable();
    this.#show(original, applyDraft(original.state, draft, "interaction"));
    return original.message;
  }

  followUp(draft: Draft): APIMessage {
    const { message } = this.#usable();
    // Until the placeholder has been filled, a follow-up only edits it.
    if (this.edits.length === 0 && !this.#clicked) return this.edit(draft);
    const blank = blankMessage(snowflakeAt(Date.now()), isEphemeral(draft.body.flags));
    const followUp = applyDraft(blank, draft, "interaction");
    this.followUps.push(followUp);
    return { ...message, ...messageFields(followUp) };
  }

  #open(ephemeral: boolean, draft?: Draft): void {
    const { botUser, applicationId } = this.channel.guild.discord;
    const message: APIMessage = {
      ...makeMessage(this.channel.id, botUser, ""),
      type: MessageType.ChatInputCommand,
      application_id: applicationId,
      webhook_id: applicationId,
      ...(ephemeral && { flags: MessageFlags.Ephemeral }),
    };
    const original = { message, state: blankMessage(message.id, ephemeral) };
    if (draft) this.#show(original, applyDraft(original.state, draft, "interaction"));
    this.#original = original;
    if (!ephemeral) this.channel.history.add(message);
  }

  #show(original: Original, state: SentMessage): void {
    original.state = state;
    Object.assign(original.message, messageFields(state));
    this.edits.push(state);
    this.#changes.emit("change");
  }

  #usable(): Original {
    if (Date.now() > this.#expiresAt)
      throw new Refusal(401, Code.InvalidWebhookToken, "Invalid Webhook Token");
    return found(this.#original, "Webhook");
  }

  async #waitFor<Value>(look: () => Value | undefined, timeoutMs: number, complaint: string): Promise<Value> {
    const signal = AbortSignal.timeout(Math.max(0, Math.ceil(timeoutMs)));
    for (;;) {
      const value = look();
      if (value !== undefined) return value;
      if (signal.aborted) {
        const refusals = this.channel.guild.discord.refusals.slice(-3);
        const seen = { edits: this.edits.map(({ text }) => text), refusals };
        throw new Error(`${complaint} ${JSON.stringify(seen)}`);
      }
      await once(this.#changes, "change", { signal }).catch(() => {});
    }
  }
}
