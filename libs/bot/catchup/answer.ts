import type { Services } from "../../cluster/runtime/index.ts";
import { timestamp } from "../../discord/index.ts";
import { describeSkipped } from "../../transcript/index.ts";
import type { Answer } from "../answering/answers.ts";
import type { Pipeline } from "../pipeline.ts";
import type { SummarizeRequest } from "../requests/index.ts";
import { markCaughtUp } from "./progress.ts";
import { catchupWriter, type Run } from "./write.ts";

/** Makes the function that answers `/catchup`. */
export function catchupAnswerer(services: Services, pipeline: Pipeline) {
  const write = catchupWriter(services, pipeline);

  return async function answerCatchup(request: SummarizeRequest, run: Run): Promise<Answer> {
    const { correlationId, range } = request;
    const member = { guildId: request.subject.guild.id, userId: request.askerId };
    const written = await write({ correlationId, member, range, notes: request.subject.notes }, run);
    const { subject, since } = written;

    if (written.status === "empty") {
      const skipped = describeSkipped(written.skipped);
      const notes = [...(skipped ? [`Skipped: ${skipped}.`] : []), ...subject.notes, ...written.notes];
      const lead = `You're all caught up: I found nothing new since ${timestamp(since)}.`;
      return { outcome: "empty", message: { content: [lead, ...notes].join("\n-# ") } };
    }
    await pipeline.access.confirm({ ...request, subject });
    const onDelivered = () => markCaughtUp(services.db, member, range.before);
    return { outcome: "summarized", message: written.message, onDelivered };
  };
}
