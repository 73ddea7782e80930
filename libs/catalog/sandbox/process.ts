/** The sandbox's own process. It answers each job with an outcome. */
import { runInNewContext } from "node:vm";
import { messageOf } from "../../base/failure.ts";
import type { Job, Order, Outcome } from "./jobs.ts";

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
      const { compileSchema, validate } = await import("./json-schema.ts");
      return () => (job.kind === "validate" ? validate(job.schema, job.value) : compileSchema(job.schema));
    }
  }
}

async function perform({ job, milliseconds }: Order): Promise<Outcome> {
  const work = await prepare(job);
  try {
    // A script's timeout interrupts even WebAssembly, and a regular expression that backtracks.
    return { ok: true, result: runInNewContext("work()", { work }, { timeout: milliseconds }) };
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

process.on("message", (order: Order) => {
  void perform(order).then((outcome) => process.send?.(outcome));
});
