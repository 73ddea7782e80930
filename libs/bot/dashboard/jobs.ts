// What needs Discord or the model is a job for a resolver, whose result the console picks up.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { z } from "zod";
import { Failure, type FailureOptions } from "../../base/failure.ts";
import { defineQueue } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { snowflake } from "../../discord/index.ts";
import type { Author } from "../../hosting/index.ts";
import { findResult } from "../admin/index.ts";
import type { View } from "./view.ts";

export const LOOK_UP_MS = 15_000;
const MAX_POLL_MS = 250;

const task = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("view") }),
  z.object({ kind: z.literal("names"), userIds: z.array(snowflake) }),
  z.object({ kind: z.literal("digest"), channelIds: z.array(snowflake), destinationId: snowflake }),
  z.object({ kind: z.literal("trial"), sealedTrial: z.string() }),
]);

export type Task = z.output<typeof task>;

interface Answers {
  view: View | undefined;
  names: [id: string, name: string][];
  digest: { notes: string[] };
}

export const dashboardQueue = defineQueue({
  name: "dashboard",
  payload: z.object({ correlationId: z.string(), guildId: snowflake, actor: snowflake, task }),
  // An admin is waiting, and can ask again.
  retry: { attempts: 1, delayMs: 0 },
  title: ({ task, guildId }) => `dashboard ${task.kind} for ${guildId}`,
  runsOnce: () => true,
});

export type Result<Value> = { value: Value } | { failure: FailureOptions };

/** It names its admin, who alone may read the result. */
export const newJobId = ({ actor }: Author) => `${actor}-${randomUUID()}`;

export async function startJob({ cluster }: Services, author: Author, task: Task): Promise<string> {
  const correlationId = newJobId(author);
  await cluster.queue(dashboardQueue).add({ correlationId, ...author, task }, { id: correlationId });
  return correlationId;
}

/** Nothing while the job is unfinished. Throws the `Failure` that it ended in. */
export async function readResult<Value>(
  services: Services,
  { guildId, actor }: Author,
  correlationId: string,
) {
  if (!correlationId.startsWith(`${actor}-`)) return undefined;
  const result = (await findResult(services, { guildId, correlationId })) as Result<Value> | undefined;
  if (result && "failure" in result) throw new Failure(result.failure);
  return result;
}

export async function lookUp<Kind extends keyof Answers>(
  services: Services,
  author: Author,
  task: Task & { kind: Kind },
): Promise<Answers[Kind]> {
  const id = await startJob(services, author, task);
  const deadline = Date.now() + LOOK_UP_MS;
  for (let waitMs = 15; Date.now() < deadline; waitMs = Math.min(waitMs * 1.5, MAX_POLL_MS)) {
    await sleep(waitMs);
    const result = await readResult<Answers[Kind]>(services, author, id);
    if (result) return result.value;
  }
  throw new Failure({
    kind: "transport",
    code: "NO_RESOLVER",
    message: "The bot couldn't check with Discord in time.",
    suggestion: "Try again. If this lasts, ask its operator whether a resolver is running.",
  });
}
