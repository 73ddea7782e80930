import { mayPass } from "../../base/failure.ts";
import { type Job, Postpone } from "../../cluster/index.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { notReadable } from "../../discord/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { catchupAnswerer } from "../catchup/answer.ts";
import type { Pipeline, Progress } from "../pipeline.ts";
import { readPeriod, type SummarizeRequest, timeToAnswer } from "../requests/index.ts";
import { type Answer, explain, nothingToSummarize, tooLate } from "./answers.ts";
import { showProgress } from "./progress.ts";

const TITLES = {
  brief: "Brief summary",
  detailed: "Summary",
  comprehensive: "Comprehensive summary",
  ask: "Answer",
};

interface Run {
  log: Logger;
  signal: AbortSignal;
  onProgress: (progress: Progress) => void;
}

/** Makes a function that arrives at a request's answer in time, and throws only to be run again. */
export function answerComposer(services: Services, pipeline: Pipeline, options: { progressMs: number }) {
  const { discord } = pipeline;
  const catchUp = catchupAnswerer(services, pipeline);

  async function inGuildZone(request: SummarizeRequest): Promise<SummarizeRequest> {
    const { period, range, subject } = request;
    if (!period) return request;
    const { timeZone } = await pipeline.guildSettings.of(subject.guild.id);
    const { ends, notes } = readPeriod(period, request, timeZone);
    return {
      ...request,
      range: { ...range, ...ends },
      subject: { ...subject, notes: [...notes, ...subject.notes] },
    };
  }

  async function summarize(request: SummarizeRequest, run: Run): Promise<Answer> {
    if (request.task?.kind === "catchup") return catchUp(await inGuildZone(request), run);
    const { invitationTo, askerId, overflow } = request;
    if (invitationTo && !(await discord.isThreadMember(invitationTo, askerId))) throw notReadable();

    const order = await inGuildZone(request);
    const result = await pipeline.summarize(order, {
      ...run,
      overflow,
      overCap: "refuse",
      title: TITLES[request.task?.kind ?? request.style.type ?? "detailed"],
    });
    if (result.status === "empty") return nothingToSummarize(order, result);
    await pipeline.access.confirm(request);
    return { outcome: "summarized", message: result.message };
  }

  return async function compose({ payload: request, isLastAttempt }: Job<SummarizeRequest>, log: Logger) {
    const msLeft = timeToAnswer(request.interactionId);
    if (msLeft <= 0) return tooLate;

    const progress = showProgress(options.progressMs, (content) =>
      discord.editReply(request.reply, { content }),
    );
    try {
      return await inTime(msLeft, (signal) =>
        summarize(request, { log, signal, onProgress: progress.report }),
      );
    } catch (err) {
      if (err instanceof Postpone || (mayPass(err) && !isLastAttempt)) throw err;
      const answer = explain(err, request);
      log[answer.outcome === "failed" ? "error" : "info"]({ err }, "could not summarize");
      return answer;
    } finally {
      await progress.finish();
    }
  };
}

async function inTime(ms: number, work: (signal: AbortSignal) => Promise<Answer>): Promise<Answer> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  // Not all work heeds a signal, and the asker has to be told regardless.
  const expiry = new Promise<Answer>((resolve) => {
    timer = setTimeout(() => {
      resolve(tooLate);
      controller.abort();
    }, ms);
  });
  return Promise.race([expiry, work(controller.signal)]).finally(() => clearTimeout(timer));
}
