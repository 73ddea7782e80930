import { z } from "zod";
import { defineQueue } from "../../cluster/index.ts";
import { replyTarget, snowflake } from "../../discord/index.ts";
import { CONVERSATIONS, SUMMARY_TYPES } from "../../prompts/index.ts";
import { subject } from "./subject.ts";
import { LAST_CALL_MS, TOO_LATE } from "./waiting.ts";

export const MAX_MESSAGES = 10_000;

/** The newest `limit` messages whose ids are from `after` up to, but without, `before`. */
const range = z.object({
  before: snowflake,
  after: snowflake.optional(),
  /** Only what follows this member's last message. */
  afterAuthor: snowflake.optional(),
  limit: z.int().min(1).max(MAX_MESSAGES),
});

/** As the member typed them. The ends of the request's range are then a guess, made without the server's zone. */
const period = z.object({ since: z.string().optional(), until: z.string().optional() });

const style = z.object({
  type: z.enum(SUMMARY_TYPES).optional(),
  perspective: z.string().optional(),
  conversation: z.enum(CONVERSATIONS).optional(),
  language: z.string().optional(),
  /** The name of the asker's highest role. */
  role: z.string().optional(),
});

/** What to do when a range that has a start holds more than its limit. */
const overflow = z.enum(["refuse", "keep-newest"]);

const task = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("ask"), sealedQuestion: z.string() }),
  z.object({
    kind: z.literal("catchup"),
    reader: z.object({ id: snowflake, name: z.string(), roleIds: z.array(snowflake).optional() }),
  }),
]);

const summarizeRequest = z.object({
  correlationId: z.string(),
  interactionId: snowflake,
  askerId: snowflake,
  reply: replyTarget,
  subject,
  range,
  period: period.optional(),
  overflow,
  style,
  /** By default, a summary. */
  task: task.optional(),
  /** A private thread that the asker may read only if they were added to it. */
  invitationTo: snowflake.optional(),
});

export type Range = z.output<typeof range>;
export type Period = z.output<typeof period>;
export type Style = z.output<typeof style>;
export type Task = z.output<typeof task>;
export type Overflow = z.output<typeof overflow>;
export type SummarizeRequest = z.output<typeof summarizeRequest>;

function defineRequests(name: string) {
  const queue = defineQueue({
    name,
    payload: summarizeRequest,
    // The waits add up to a minute, which outlasts a store's restart, and the longest is 32 s.
    retry: { attempts: 8, delayMs: 500 },
    title: ({ task, subject: { guild } }) => `${task?.kind ?? "summarize"} for ${guild.name} (${guild.id})`,
    runsOnce: () => true,
  });
  return { queue, lastCallMs: LAST_CALL_MS, apology: () => ({ content: TOO_LATE }) };
}

export const summarizeRequests = defineRequests("summarize");
/** Those with a `task`. A resolver that predates that field would ignore it, and answer with a summary. */
export const taskRequests = defineRequests("tasks");
export const MEMBER_REQUESTS = [summarizeRequests, taskRequests];
