import type { Services } from "../../cluster/runtime/index.ts";
import { type Card, type Notice, noticeOf, operations, plainText } from "../admin/index.ts";
import { newJobId, readResult } from "./jobs.ts";
import type { Admin } from "./sessions.ts";
import { namesIn } from "./view.ts";

export type Answer = Card | operations.Command;

/** What `/prompt` would have said, or the job that will say it once GitHub has answered. */
export type Outcome = { notice: Notice } | { jobId: string };

export async function outcomeOf(services: Services, admin: Admin, answer: Answer): Promise<Outcome> {
  if (!("kind" in answer)) return { notice: inPlainText(noticeOf(answer), admin) };
  const { author } = admin;
  const jobId = newJobId(author);
  const job = { ...answer, guildId: author.guildId, correlationId: jobId, askedAt: Date.now() };
  await operations.queueCommand(services, job);
  return { jobId };
}

export async function readNotice(services: Services, admin: Admin, jobId: string) {
  const result = await readResult<Notice>(services, admin.author, jobId);
  return result?.value.lines && inPlainText(result.value, admin);
}

function inPlainText(notice: Notice, { view }: Admin): Notice {
  const names = namesIn(view);
  return { ...notice, lines: notice.lines.map((line) => plainText(line, names)) };
}
