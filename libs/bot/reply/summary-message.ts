import { clip, count, shortCommit } from "../../base/wording.ts";
import { escapeText, type OutgoingMessage, timestamp } from "../../discord/index.ts";
import type { GuildPrompts } from "../../hosting/index.ts";
import type { Resolution } from "../../prompts/index.ts";
import type { Summary, Task } from "../../summary/index.ts";
import { describeSkipped, Redactor, type Transcript } from "../../transcript/index.ts";
import { describeFallback } from "../admin/index.ts";
import type { Subject } from "../requests/index.ts";
import { summaryButtons } from "./buttons.ts";
import { fitMessage } from "./fit.ts";

const MAX_PATH_LENGTH = 120;
const MAX_NOTE_LENGTH = 300;

interface Report {
  correlationId: string;
  title: string;
  task?: Task;
  subject: Subject;
  transcript: Transcript;
  summary: Summary;
  /** About what was read, as Markdown. */
  notes: string[];
  prompts: GuildPrompts;
  resolution: Resolution;
}

export function summaryMessage(report: Report): OutgoingMessage {
  const { summary } = report;
  const skipped = describeSkipped(summary.coverage.skipped);
  const warnings = [...summary.notes.map(({ message }) => message), ...summary.warnings];
  const smallPrint = [
    describeCoverage(report),
    ...(skipped ? [`Skipped: ${skipped}.`] : []),
    // Before the warnings, which are what is cut if the heading runs over.
    ...report.notes,
    ...warnings.map((warning) => escapeText(clip(warning, MAX_NOTE_LENGTH))),
  ];
  const heading = [...titleOf(report), ...smallPrint.map((line) => `-# ${line}`)];
  return {
    ...fitMessage({
      heading: heading.join("\n"),
      body: summary,
      footer: `${describePrompts(report)} · ${summary.model}`,
    }),
    components: [summaryButtons(report.correlationId)],
  };
}

function titleOf({ title, task, subject }: Report): string[] {
  if (task?.kind !== "ask") return [`**${title} of ${describeSubject(subject)}**`];
  const question = clip(new Redactor().redact(task.question).replaceAll(/\s+/g, " "), MAX_NOTE_LENGTH);
  return [`**${title} from ${describeSubject(subject)}**`, `> ${escapeText(question)}`];
}

export function describeSubject({ chosen }: Subject): string {
  return chosen.map(({ id, name, isCategory }) => (isCategory ? escapeText(name) : `<#${id}>`)).join(", ");
}

function describeCoverage({ summary, transcript }: Report): string {
  const { messageCount, participantCount, from, to } = summary.coverage;
  const threads = transcript.channels.filter(({ parent }) => parent).length;
  const channels = transcript.channels.length - threads;
  const places = [channels && count(channels, "channel"), threads && count(threads, "thread")].filter(
    Boolean,
  );
  const where = transcript.channels.length > 1 ? ` in ${places.join(" and ")}` : "";
  const who = count(participantCount, "person", "people");
  return `${count(messageCount, "message")} from ${who}${where}, ${timestamp(from)} to ${timestamp(to)}.`;
}

function describePrompts({ summary, prompts, resolution }: Report): string {
  if (summary.model === "extractive") return "No prompt was used";
  const { origin } = prompts;
  const fallback = describeFallback(prompts);
  if (!origin) return fallback ?? "Built-in prompts (no repository is set)";
  const commit = shortCommit(origin.commit);
  const files = promptFiles(resolution).map((path) => clip(path, MAX_PATH_LENGTH));
  const used =
    files.length > 0 ? `${files.join(", ")} at ${commit}` : `Built-in prompts (no file at ${commit} applies)`;
  return fallback ? `${used} · ${fallback}` : used;
}

export function promptFiles({ system, user }: Resolution): string[] {
  return [system.path, user.path].filter((path) => path !== null);
}
