import { z } from "zod";
import { Failure } from "../../base/failure.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { type Discord, notReadable, snowflake, snowflakeAt } from "../../discord/index.ts";
import type { Author } from "../../hosting/index.ts";
import { isError, SUMMARY_TYPES } from "../../prompts/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { decideAccess, memberFinder } from "../access/index.ts";
import type { Pipeline } from "../pipeline.ts";
import type { Subject } from "../requests/index.ts";
import { compileDraft, editsSchema } from "./prompts.ts";
import { startJob } from "./jobs.ts";
import { SAMPLE_CHANNEL, sampleTranscript } from "./sample-chat.ts";
import type { Admin } from "./sessions.ts";
import { findMembers } from "./view.ts";

export const TRIAL_MS = 5 * 60_000;
const TRIAL_MESSAGES = 100;
/** The queue keeps finished jobs, and each of these holds its draft. */
const MAX_TRIAL_KB = 128;

export const trialSchema = z.object({
  edits: editsSchema,
  /** Without one, the sample chat. */
  channelId: snowflake.optional(),
  type: z.enum(SUMMARY_TYPES),
});

export type TrialResult = Awaited<ReturnType<typeof runTrial>>;

export async function startTrial(services: Services, { author }: Admin, trial: z.output<typeof trialSchema>) {
  const json = JSON.stringify(trial);
  if (Buffer.byteLength(json) > MAX_TRIAL_KB * 1024) throw tooLarge();
  const sealedTrial = services.vault.seal(json);
  return { jobId: await startJob(services, author, { kind: "trial", sealedTrial }) };
}

/** Summarizes one conversation with the live prompts and with a draft's. The guild's budget pays for both. */
export async function runTrial(
  { db, vault }: Services,
  pipeline: Pipeline,
  author: Author,
  sealedTrial: string,
  log: Logger,
) {
  const { edits, channelId, type } = trialSchema.parse(JSON.parse(vault.open(sealedTrial)));
  const { snapshot, problems } = await compileDraft(db, author.guildId, edits);
  if (!snapshot || problems.some(isError)) throw hasErrors();

  const subject = await subjectFor(pipeline.discord, author, channelId);
  const range = { before: snowflakeAt(new Date(Date.now() + 1000)), limit: TRIAL_MESSAGES };
  const trial = { subject, range, style: { type }, draft: snapshot };
  const sides = await pipeline.compare(channelId ? trial : { ...trial, transcript: sampleTranscript() }, {
    log,
    signal: AbortSignal.timeout(TRIAL_MS),
  });
  if (!sides) throw nothingToRead();
  // The model may have taken minutes.
  if (channelId) await subjectFor(pipeline.discord, author, channelId);

  return sides.map(({ summary: { tree, model, notes, warnings, coverage }, files }) => ({
    tree,
    model,
    files,
    messageCount: coverage.messageCount,
    notes: [...notes.map(({ message }) => message), ...warnings],
  }));
}

async function subjectFor(discord: Discord, author: Author, channelId: string | undefined): Promise<Subject> {
  const found = await findMembers(discord, author);
  if (!found) throw notReadable();
  const { guild, admin: asker, bot } = found;
  if (!channelId) {
    const place = { channel: SAMPLE_CHANNEL };
    return { guild, place, chosen: [], sources: [], mayHaveActiveThreads: false, notes: [] };
  }
  const channel = guild.channels.get(channelId);
  if (!channel) throw notReadable();
  const { subject } = await decideAccess({
    guild,
    asker,
    bot,
    chosen: [channel],
    channels: [...guild.channels.values()],
    here: undefined,
    wantsPublic: false,
    isAdmin: true,
    findMembers: memberFinder(discord, guild.id),
  });
  return subject;
}

function tooLarge(): Failure {
  return new Failure({
    kind: "input",
    code: "DRAFT_TOO_LARGE",
    message: `The changed files are over ${MAX_TRIAL_KB} KB, which is the limit for a trial.`,
    suggestion: "Try fewer changes at once.",
  });
}

function hasErrors(): Failure {
  return new Failure({
    kind: "input",
    code: "INVALID_DRAFT",
    message: "The draft has errors.",
    suggestion: "Fix the problems that the editor shows, and try again.",
  });
}

function nothingToRead(): Failure {
  return new Failure({
    kind: "input",
    code: "NOTHING_TO_READ",
    message: "That channel has no messages to summarize.",
    suggestion: "Choose another, or the sample chat.",
  });
}
