import { withDeadline } from "../base/lifecycle.ts";
import { Postpone } from "../cluster/index.ts";
import type { Services } from "../cluster/runtime/index.ts";
import { type Discord, escapeText, type OutgoingMessage } from "../discord/index.ts";
import type { Hosting } from "../hosting/index.ts";
import type { BudgetShare, Models } from "../models/index.ts";
import { foldName, perspectivesOf, resolvePrompts, type Snapshot } from "../prompts/index.ts";
import { summarize } from "../summary/index.ts";
import type { Logger } from "../telemetry/index.ts";
import type { Skipped, Transcript } from "../transcript/index.ts";
import type { AccessWatch } from "./access/index.ts";
import { type OptOuts, type ReadingSettings, withoutExcluded } from "./privacy/index.ts";
import { transcriptReader } from "./reading/transcript.ts";
import { promptFiles, summaryMessage } from "./reply/index.ts";
import {
  type Overflow,
  promptContextOf,
  type Range,
  type Style,
  type Subject,
  type Task,
} from "./requests/index.ts";
import { answerCaches } from "./storage/answer-cache.ts";
import { summaryRecorder } from "./storage/index.ts";

const SETTINGS_MS = 5000;

interface Parts {
  discord: Discord;
  access: AccessWatch;
  hosting: Hosting;
  models: Models;
  optOuts: OptOuts;
  guildSettings: ReadingSettings;
}

interface Order {
  correlationId: string;
  /** Whose side of an experiment decides a summary's prompts. A digest has none, and a task takes no side. */
  askerId?: string;
  subject: Subject;
  range: Range;
  style: Style;
  /** By default, a summary. */
  task?: Task;
  /** An IANA name, for the times that the model reads and writes. By default, the server's. */
  timeZone?: string;
}

interface Trial extends Pick<Order, "subject" | "range" | "style"> {
  draft: Snapshot;
  /** In place of the subject's messages. */
  transcript?: Transcript;
}

export type Progress =
  { stage: "reading"; messages: number } | { stage: "writing"; done: number; total: number };

export interface RunOptions {
  log: Logger;
  /** Such as "Summary" or "Daily digest". */
  title: string;
  overflow: Overflow;
  /** A member can ask for less than the cap on one request. A digest can't. */
  overCap: "refuse" | "extract";
  /** The part of the guild's budget that it may use. */
  share?: BudgetShare;
  /** Has the extractive engine write it, even if there is a model. */
  isOffline?: boolean;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

type Reading = Pick<Order, "subject" | "range" | "task" | "timeZone">;
type ReadingOptions = Pick<RunOptions, "overflow" | "signal" | "onProgress">;

/** Its `notes` say what wasn't read, if anything. */
export type Empty = { status: "empty"; skipped: Skipped; notes: string[] };

export type Outcome = Empty | { status: "summarized"; message: OutgoingMessage; isStored: boolean };

export type Pipeline = ReturnType<typeof createPipeline>;

/** From channels to a stored summary and its message. The caller has checked who may see it. */
export function createPipeline(services: Services, parts: Parts) {
  const { discord, access, hosting, models, optOuts, guildSettings } = parts;
  const readTranscript = transcriptReader(discord, optOuts);
  const answersOf = answerCaches(services);
  const record = summaryRecorder(services);

  /** Excluded channels are taken out here, so that no way of asking can reach one. */
  async function read({ subject: asked, range, task, timeZone: zone }: Reading, options: ReadingOptions) {
    const { overflow, signal, onProgress } = options;
    const { excludedIds, timeZone: guildZone } = await guildSettings.of(asked.guild.id);
    const timeZone = zone ?? guildZone;
    const subject = await withoutExcluded(discord, asked, excludedIds);
    const { transcript, notes } = await readTranscript(subject, range, {
      overflow,
      reader: task?.kind === "catchup" ? task.reader : undefined,
      excludedIds,
      timeZone,
      signal,
      onProgress: (messages) => onProgress?.({ stage: "reading", messages }),
    });
    return { subject, transcript, notes, timeZone, excludedIds };
  }

  /** Writing can take minutes. If an admin has excluded more in that time, the job starts again. */
  async function confirmExclusions(guildId: string, known: readonly string[]): Promise<void> {
    const latest = await withDeadline(SETTINGS_MS, guildSettings.of(guildId)).catch(() => undefined);
    if (latest?.excludedIds.some((id) => !known.includes(id))) throw new Postpone(0);
  }

  return {
    discord,
    access,
    guildSettings,

    /** One reading, summarized with the live prompts and then with a draft's. Neither is stored or counted. */
    async compare(trial: Trial, { log, signal }: Pick<RunOptions, "log" | "signal">) {
      const { style, draft } = trial;
      const guildId = trial.subject.guild.id;
      const { subject, transcript, timeZone } = trial.transcript
        ? { ...(await guildSettings.of(guildId)), subject: trial.subject, transcript: trial.transcript }
        : await read(trial, { overflow: "keep-newest", signal });
      if (transcript.messages.length === 0) return undefined;

      const { snapshot: live, variables } = await hosting.peek(guildId);
      const context = { ...promptContextOf(subject, style), variables };
      return Promise.all(
        [live, draft].map(async (snapshot) => {
          const resolution = resolvePrompts(snapshot, context);
          const summary = await summarize({ transcript, resolution, timeZone, models, guildId, log, signal });
          return { summary, files: promptFiles(resolution) };
        }),
      );
    },

    async summarize(
      order: Order,
      { log, title, overflow, overCap, share, isOffline, signal, onProgress }: RunOptions,
    ): Promise<Outcome> {
      const { correlationId, style } = order;
      const guildId = order.subject.guild.id;
      const task =
        order.task?.kind === "ask"
          ? { kind: order.task.kind, question: services.vault.open(order.task.sealedQuestion) }
          : order.task;
      const startedAt = new Date();
      const [{ subject, transcript, notes, timeZone, excludedIds }, prompts] = await Promise.all([
        read(order, { overflow, signal, onProgress }),
        hosting.promptsFor(guildId, log, order.task ? undefined : order.askerId),
      ]);
      if (transcript.messages.length === 0) {
        const leftOut = subject.notes.slice(order.subject.notes.length);
        return { status: "empty", skipped: transcript.skipped, notes: [...notes, ...leftOut] };
      }

      const context = { ...promptContextOf(subject, style), task: task?.kind };
      const resolution = resolvePrompts(prompts.snapshot, { ...context, variables: prompts.variables });
      log.debug({ context, system: resolution.system.path, user: resolution.user.path }, "chose the prompts");
      const summary = await summarize({
        transcript,
        task,
        resolution,
        log,
        language: style.language,
        timeZone,
        models,
        cache: answersOf(guildId),
        guildId,
        share,
        model: isOffline ? "extractive" : undefined,
        overCap,
        signal,
        onProgress: (steps) => onProgress?.({ stage: "writing", ...steps }),
      });

      await confirmExclusions(guildId, excludedIds);
      const files = promptFiles(resolution);
      const isStored = await record(summary, { guildId, correlationId, startedAt, prompts, files }, log);

      const allNotes = [...subject.notes, ...notes, ...perspectiveNotes(style, prompts.snapshot)];
      const report = { correlationId, title, task, subject, transcript, summary, prompts, resolution };
      return { status: "summarized", message: summaryMessage({ ...report, notes: allNotes }), isStored };
    },
  };
}

/** Autocomplete only suggests, so a member can send any word. */
function perspectiveNotes({ perspective }: Style, snapshot: Snapshot | undefined): string[] {
  if (!perspective || perspectivesOf(snapshot).includes(foldName(perspective))) return [];
  return [`“${escapeText(perspective)}” isn't one of this server's perspectives.`];
}
