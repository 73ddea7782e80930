import { Failure } from "../../base/failure.ts";
import { type Consumer, Postpone } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import type { Author } from "../../hosting/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { leaveResult } from "../admin/index.ts";
import { checkRoute } from "../digests/index.ts";
import type { Pipeline } from "../pipeline.ts";
import { dashboardQueue, LOOK_UP_MS, type Result, type Task } from "./jobs.ts";
import { runTrial, TRIAL_MS } from "./trial.ts";
import { readView } from "./view.ts";

const CONCURRENCY = 16;
/** Trials are slow, and must leave room for the checks that every page waits on. */
const MAX_TRIALS = 4;

/** A resolver's part of the dashboard. */
export function serveDashboard(services: Services, pipeline: Pipeline): Consumer {
  const { discord } = pipeline;
  const { allowedGuilds } = services.settings.discord;
  let trials = 0;

  async function perform(author: Author, task: Task, log: Logger): Promise<unknown> {
    const { guildId, actor } = author;
    switch (task.kind) {
      case "view":
        return allowedGuilds?.includes(guildId) === false ? undefined : readView(discord, author);
      case "names": {
        const members = await Promise.all(task.userIds.map((id) => discord.member(guildId, id)));
        return members.flatMap((member) => (member ? [[member.id, member.name]] : []));
      }
      case "digest": {
        const manager = (await discord.member(guildId, actor)) ?? { id: actor, roleIds: [] };
        return checkRoute(services.db, discord, { ...task, guildId }, manager);
      }
      case "trial":
        if (trials >= MAX_TRIALS) throw new Postpone(1000);
        trials++;
        return runTrial(services, pipeline, author, task.sealedTrial, log).finally(() => trials--);
    }
  }

  return services.cluster.consume(
    dashboardQueue,
    { concurrency: CONCURRENCY },
    async ({ payload, dueAt }) => {
      const { correlationId, task, ...author } = payload;
      const patienceMs = task.kind === "trial" ? TRIAL_MS : 2 * LOOK_UP_MS;
      if (Date.now() - dueAt.getTime() > patienceMs) return { outcome: "too-late" };

      const log = services.log.child({ correlationId, guildId: author.guildId });
      const leave = (result: Result<unknown>) => leaveResult(services, payload, result);
      try {
        await leave({ value: (await perform(author, task, log)) ?? null });
        return { outcome: "answered" };
      } catch (err) {
        if (err instanceof Postpone) throw err;
        const { kind, code, message, suggestion } = err instanceof Failure ? err : unexpected(correlationId);
        await leave({ failure: { kind, code, message, suggestion } });
        if (err instanceof Failure) return { outcome: "refused" };
        log.error({ err }, "a dashboard job failed");
        return { outcome: "failed", error: err };
      }
    },
  );
}

function unexpected(correlationId: string): Failure {
  return new Failure({
    kind: "transport",
    code: "UNEXPECTED",
    message: "Something went wrong in the bot.",
    suggestion: `Try again. If it happens again, give its operator the id ${correlationId}.`,
  });
}
