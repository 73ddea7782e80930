import type { JobHandler } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import {
  ATTEMPT_MS,
  findPending,
  type Findings,
  type Hosting,
  postponeVerdict,
  readVariables,
  recordVerdict,
  type VerdictKey,
} from "../../hosting/index.ts";
import type { Models } from "../../models/index.ts";
import { isError } from "../../prompts/index.ts";
import { type EvalReport, runEvals } from "../../summary/evals/index.ts";
import { loadSuite } from "../../summary/evals/suite/index.ts";
import { answerCaches } from "../storage/answer-cache.ts";
import { openEvals } from "./sealed-files.ts";

const KEPT_PROBLEMS = 20;

export function runEvalsHandler(
  services: Services,
  { hosting, models, stopping }: { hosting: Hosting; models: Models; stopping: AbortSignal },
): JobHandler<{ key: VerdictKey; cacheKey: string }> {
  const { db } = services;
  const cacheFor = answerCaches(services);

  return async ({ payload: { key, cacheKey } }) => {
    const { guildId, commit } = key;
    const log = services.log.child({ guildId, commit });
    async function decide(outcome: "passed" | "failed" | "untested", findings: Findings) {
      await recordVerdict(services, key, outcome, findings);
      log.info({ outcome }, "tested a push");
      return { outcome };
    }
    async function postpone(cause: "model" | "budget" | "github", message: string) {
      await postponeVerdict(db, key, { cause, message });
      return { outcome: "postponed" };
    }

    if (!(await findPending(db, key))) return { outcome: "superseded" };
    const [read, snapshot] = await Promise.all([
      openEvals(services, cacheKey),
      hosting.snapshot(key.snapshotId),
    ]);
    if (!read || !snapshot) return postpone("github", "Its files must be read again.");
    const suite = await loadSuite(read);
    const problems = suite.problems.filter(isError).slice(0, KEPT_PROBLEMS);
    if (problems.length > 0) return decide("failed", { problems });

    const variables = await readVariables(db, guildId);
    const signal = AbortSignal.any([stopping, AbortSignal.timeout(ATTEMPT_MS)]);
    const options = { snapshot, variables, models, guildId, cache: cacheFor(guildId), signal, log };
    const report = await runEvals(suite, options).catch((error: unknown) => {
      if (!signal.aborted) throw error;
    });
    // The answers so far are cached, so the next attempt gets further.
    if (!report || signal.aborted) return postpone("model", "Its evals haven't finished yet.");

    const { tests, interruption } = report;
    if (tests.some(({ status }) => status === "failed")) return decide("failed", findingsOf(report));
    if (interruption)
      return postpone(interruption.code.endsWith("SPENT") ? "budget" : "model", interruption.message);
    return decide(
      tests.some(({ status }) => status === "passed") ? "passed" : "untested",
      findingsOf(report),
    );
  };
}

/** Without the summaries and the judge's words, which repeat the transcripts. */
function findingsOf({ tests, cost }: EvalReport): Findings {
  return {
    cost,
    tests: tests.map(({ file, description, status, assertions }) => ({
      file,
      description,
      status,
      assertions: assertions.map(({ reason: _reason, value, ...rest }) => ({
        ...rest,
        value: String(value),
      })),
    })),
  };
}
