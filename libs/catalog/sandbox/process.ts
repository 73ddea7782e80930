/** The sandbox's own process. It answers each job with an outcome. */
import { runInNewContext } from "node:vm";
import { messageOf } from "../../failure/index.ts";
import { type Job, LIMITS, type Outcome } from "./jobs.ts";

/** Loads the library first, so that the time limit measures only the job. */
async function prepare(job: Job): Promise<() => unknown> {
  switch (job.kind) {
    case "parse":
    case "render": {
      const { parseTemplate, renderTemplate } = await import("./jinja.ts");
      return () =>
        job.kind === "parse" ? parseTemplate(job.template) : renderTemplate(job.template, job.values);
    }
    case "compile-schema":
    case "validate": {
      const { createChecker } = await import("./json-schema.ts");
      const checker = createChecker();
      return () =>
        job.kind === "validate" ? checker.validate(job.schema, job.value) : checker.compile(job.schema);
    }
  }
}

async function perform(job: Job): Promise<Outcome> {
  const work = await prepare(job);
  try {
    // A script's timeout interrupts even WebAssembly, and a regular expression that backtracks.
    return { ok: true, result: runInNewContext("work()", { work }, { timeout: LIMITS.milliseconds }) };
  } catch (error) {
    return explain(messageOf(error).split("\n")[0] ?? "");
  }
}

function explain(message: string): Outcome {
  if (/Script execution timed out|^engine ran out of fuel/.test(message))
    return { ok: false, reason: "time" };
  // Rust aborts when an allocation is refused, which WebAssembly reports by one of these traps.
  if (/^(?:unreachable|memory access out of bounds|output too large)$/.test(message)) {
    return { ok: false, reason: "memory" };
  }
  const [, problem, line] = /^(.*) \(in template:(\d+)\)$/.exec(message) ?? [];
  if (problem === undefined) return { ok: false, reason: "invalid", message };
  return { ok: false, reason: "invalid", message: problem, line: Number(line) };
}

process.on("message", (job: Job) => {
  void perform(job).then((outcome) => process.send?.(outcome));
});
