import { expect, test } from "vitest";
import {
  compileSnapshot,
  previewPrompts,
  resolvePrompts,
  reviewSnapshot,
} from "../../../libs/prompts/index.ts";

function compile(prompt: string, yaml: string, schema = "v1") {
  const files = { "schema-version": schema, "system/default.md": prompt, "variables.yaml": yaml };
  const compiled = compileSnapshot(
    Object.entries(files).map(([path, text]) => ({ path, bytes: Buffer.from(text) })),
  );
  if (!compiled.ok) throw new Error(compiled.reason);
  const { snapshot } = compiled;
  return {
    problems: reviewSnapshot(snapshot),
    render: (variables?: Record<string, string>) =>
      previewPrompts(resolvePrompts(snapshot, { variables })).system,
  };
}

test.each(["v1", "v2"])("in %s a server's value beats the default, and both stay text", (schema) => {
  const { render, problems } = compile("{var.id} {{ var.Tone }}", "id: 007\nTONE: no", schema);
  expect(problems).toEqual([]);
  expect(render()).toBe("007 no");
  expect(render({ tone: "{var.id}\n{messages} $&" })).toBe("007 {var.id} {messages} $&");
});

test("a variable with no value stays as typed, with a warning at its line", () => {
  const { render, problems } = compile(
    "Hello.\n{var.prodcut} {var.constructor} {var.__proto__}",
    "product: Heron",
  );
  expect(render({})).toBe("Hello.\n{var.prodcut} {var.constructor} {var.__proto__}");
  expect(problems[0]).toMatchObject({
    severity: "warning",
    line: 2,
    suggestion: "Did you mean {var.product}?",
  });
});

test.each(["b: [1]", `b: ${"x".repeat(1001)}`, "b c: d", 'b: "\\0"'])(
  "a bad entry is skipped: %.12s",
  (entry) => {
    const { render, problems } = compile("{var.a}", `a: fine\n${entry}`);
    expect(render()).toBe("fine");
    expect(problems).toMatchObject([{ severity: "error", file: "variables.yaml", line: 2 }]);
  },
);

test("another tool's variables.yaml is no error", () => {
  expect(compile("Summarize the conversation for a member who was away.", "- a\n- b").problems).toMatchObject(
    [{ severity: "warning" }],
  );
});
