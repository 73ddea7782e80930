import { expect, test } from "vitest";
import { reviewSnapshot } from "../../../libs/prompts/index.ts";
import { type Files, prompts, snapshotOf } from "../../support/prompt-files.ts";

const review = (files: Files) =>
  reviewSnapshot(snapshotOf(files)).map(
    ({ file, line, message, suggestion }) => `${file}:${line} ${message} ${suggestion}`,
  );
const rules = (...lines: string[]) => ({
  "schema-version": "v2",
  PATH: `routes:\n${lines.map((line) => `  - { ${line} }`).join("\n")}`,
});

test.each<[string, Files, RegExp[]]>([
  [
    "a misspelt variable",
    { PATH: "a.md\n{chanel}.md", ...prompts("a.md") },
    [/^PATH:2 .*Did you mean \{channel\}\?/],
  ],
  [
    "a very short system prompt, but no short user prompt",
    { "system/default.md": "Be brief.", "user/default.md": "{messages}" },
    [/^system\/default.md:1 .*very short/],
  ],
  ["an oversize prompt", { "system/default.md": "word\n".repeat(11_000) }, [/larger than 50 KB.*includes/]],
  ["a repeated route", { PATH: "a.md\na.md", ...prompts("a.md") }, [/^PATH:2 .*never win.*line 1/]],
  [
    "a default behind every type",
    { PATH: "a.md\n{type}.md", ...prompts("a.md", "brief.md", "detailed.md", "comprehensive.md") },
    [/^PATH:1 .*never win.*line 2/, /^a.md:1 .*never chosen/],
  ],
  [
    "a misspelt file",
    { PATH: "system/defualt.txt", ...prompts("system/default.txt") },
    [/^PATH:1 .*Did you mean system\/default.txt\?/, /No route reaches/],
  ],
  ["a misspelt type", prompts("system/breif.md"), [/^system\/breif.md:1 .*name it system\/brief.md\?/]],
  [
    "a pattern with no file",
    { PATH: "roles/{role}.md", ...prompts("system/default.md") },
    [/^PATH:1 .*no file fits/],
  ],
  [
    "two types in one route",
    { PATH: "brief/detailed.md", ...prompts("brief/detailed.md") },
    [/^PATH:1 .*can't all hold/, /No route reaches/],
  ],
  ["a YAML prompt in v1", { PATH: "a.yaml", ...prompts("system/default.md") }, [/^PATH:1 .*Write v2/]],
  ["PATH saved by Notepad", prompts("PATH.txt", "system/default.md"), [/^PATH.txt:1 .*name it PATH\?/]],
  [
    "PATH named as YAML",
    { "schema-version": "v2", "PATH.yaml": "routes: []", ...prompts("system/default.md") },
    [/^PATH.yaml:1 .*name it PATH\?/],
  ],
  [
    "a YAML prompt that v1 doesn't read",
    { "system/brief.yaml": "prompt: Hi", "compose.yml": "services: {}", ...prompts("system/default.md") },
    [/^system\/brief.yaml:1 .*Write v2/],
  ],
  [
    "an unknown type in a rule that wins anyway",
    { ...rules("when: { type: [brief, detaled] }, unless: { type: compr }, user: a.md"), ...prompts("a.md") },
    [/^PATH:2 .*Did you mean detailed\?/, /^PATH:2 There is no type "compr"/],
  ],
  [
    "a route that another's default hides",
    { PATH: "routes:\n  a: x/{channel}.md\n  b: x/default.md", ...prompts("x/default.md") },
    [/^PATH:3 .*a default of line 2/],
  ],
  [
    "routes that aren't indented",
    { PATH: "routes:\na: system/default.md", ...prompts("system/default.md") },
    [/^PATH:1 .*Indent/],
  ],
  [
    "a file named only in emoji",
    { PATH: "c/{channel}.md", ...prompts("c/🔥.md", "c/a.md") },
    [/^c\/🔥.md:1 .*channel's id/],
  ],
  [
    "an error in a prompt named like a policy",
    { PATH: "{perspective}.md", "security.md": "", "AGENTS.md": "", ...prompts("legal.md") },
    [/^security.md:1 .*empty/],
  ],
  [
    "a misspelt include",
    {
      ...rules("user: a.yaml"),
      "a.yaml": "includes: [shared/tnoe.md]",
      ...prompts("a.md", "shared/tone.md"),
    },
    [/^a.yaml:1 .*Did you mean shared\/tone.md\?/, /No route reaches/],
  ],
  [
    "a conventional file behind a catch-all",
    { PATH: "a.md", ...prompts("a.md", "channels/help/system.md") },
    [/^channels\/help\/system.md:1 .*never chosen.*line 1/],
  ],
  [
    "a rule behind a wider one",
    {
      ...rules("when: { channel: 'bug-*' }, user: a.md", "when: { channel: bug-ios, role: mod }, user: a.md"),
      ...prompts("a.md"),
    },
    [/^PATH:3 .*never win.*line 2/],
  ],
  [
    "an unknown type",
    { ...rules("when: { type: breif }, user: a.md", "user: a.md"), ...prompts("a.md") },
    [/^PATH:2 .*Did you mean brief\?/, /^PATH:2 .*never win/],
  ],
  [
    "a file that a rule's condition rules out",
    { ...rules("when: { role: a }, user: '{role}.md'"), ...prompts("a.md", "b.md") },
    [/^b.md:1 No route reaches/],
  ],
  [
    "a slip in fallback_chain",
    { PATH: "routes:\n  main: a.md\n  extra: a.md\nfallback_chain: [main, extar]", ...prompts("a.md") },
    [/^PATH:3 .*isn't in fallback_chain/, /^PATH:4 .*Did you mean "extra"\?/],
  ],
  [
    "an error in a routed docs folder",
    { PATH: "docs/{type}.md", "docs/brief.md": "", ...prompts("docs/detailed.md") },
    [/^docs\/brief.md:1 .*empty/],
  ],
  [
    "another tool's YAML",
    { ...rules("user: a.md"), ...prompts("a.md"), "compose.yml": "services: {}" },
    [/^compose.yml:1 .*no "prompt" key/],
  ],
  ["an empty repository", {}, [/no prompts here/]],
])("finds %s", (_, files, expected) => {
  expect(review(files)).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test.each<[string, Files]>([
  [
    "a README or a workflow",
    {
      ...prompts("system/default.md"),
      "schema-version": "v2",
      "README.md": "<script> {{ x }}",
      "docs/a.md": "",
      ".github/workflows/a.yml": "on: push",
    },
  ],
  [
    "a default behind only some types",
    { PATH: "a.md\n{type}.md", ...prompts("a.md", "brief.md", "detailed.md") },
  ],
  [
    "a default behind the member role",
    { PATH: "a.md\nroles/member.md", ...prompts("a.md", "roles/member.md") },
  ],
  [
    "a default behind the default conversation",
    { PATH: "a.md\nc/{category}.md", ...prompts("a.md", "c/discussion.md") },
  ],
  [
    "a rule for what an earlier one excludes",
    { ...rules("unless: { role: mod }, user: a.md", "user: b.md"), ...prompts("a.md", "b.md") },
  ],
  [
    "a named route that lives by its default",
    { PATH: "routes:\n  a: 'x/{channel}/{type}.md'", ...prompts("x/default/default.md") },
  ],
  ["a name with several variables", { PATH: "{channel}-{type}.md", ...prompts("dev-chat-brief.md") }],
  [
    "a fragment or a twin",
    { ...rules("user: '{type}.yaml'"), "brief.yaml": "includes: [f.md]", ...prompts("f.md", "detailed.md") },
  ],
])("sees nothing wrong with %s", (_, files) => {
  expect(review(files)).toEqual([]);
});
