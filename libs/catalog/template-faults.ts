import { Failure } from "../base/failure.ts";
import type { Prompt } from "./prompt.ts";
import { describeLimit } from "./sandbox/index.ts";
import type { Outcome } from "./sandbox/jobs.ts";

export function explainTemplateFault(prompt: Prompt, outcome: Outcome & { ok: false }) {
  if (outcome.reason !== "invalid") {
    const message = `The template ${describeLimit(outcome.reason)}.`;
    return { line: prompt.bodyLine, message, suggestion: "Look for a loop or a value that keeps growing." };
  }
  const index = (outcome.line ?? 1) - 1;
  const message = `The template is faulty: ${outcome.message}.`;
  return { line: prompt.bodyLine + index, message, suggestion: remedyFor(prompt, index, outcome.message) };
}

function remedyFor(prompt: Prompt, lineIndex: number, fault: string): string {
  if (!prompt.isTemplate)
    return "This prompt declares no variables: give it none, and it is sent as written.";
  // Word processors and web pages bring no-break spaces and curly quotes, which look like the right ones.
  const tags =
    prompt
      .body()
      .split("\n")
      [lineIndex]?.match(/\{[{%][^{}]*\}/g) ?? [];
  if (/\P{ASCII}/u.test(tags.join().replaceAll(/"[^"]*"|'[^']*'/g, ""))) {
    return "Between braces, use plain spaces and straight quotes, and only the letters A to Z in a name.";
  }
  if (/^(?:unknown (?:filter|test|method)|too many arguments)/.test(fault))
    return "Write it another way: MiniJinja lacks some of Jinja2's filters, methods and arguments.";
  return "Correct it, or put braces that are only text between {% raw %} and {% endraw %}.";
}

export function templateFailure(prompt: Prompt, outcome: Outcome & { ok: false }): Failure {
  const { line, message, suggestion } = explainTemplateFault(prompt, outcome);
  return new Failure({
    ...(outcome.reason === "invalid"
      ? { kind: "input", code: "INVALID_TEMPLATE" }
      : { kind: "policy", code: "TEMPLATE_LIMIT_EXCEEDED" }),
    message: `${prompt.path}:${line}: ${message}`,
    suggestion,
    details: { file: prompt.path, line },
  });
}
