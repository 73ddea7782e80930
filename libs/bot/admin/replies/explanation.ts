import { escapeText } from "../../../discord/index.ts";
import type { GuildPrompts } from "../../../hosting/index.ts";
import type { Attempt, PromptContext, RenderedPrompts, Resolution } from "../../../prompts/index.ts";
import { type Card, card, type Line } from "../card.ts";
import { describeFallback } from "../errors.ts";
import { describeParent, describeVersion, quoted } from "../phrases.ts";

type Explained = Resolution & { tried: Attempt[] };

export function explanation(prompts: GuildPrompts, explained: Explained, texts: RenderedPrompts): Card {
  const { embeds, files } = card("plain", "Which prompts apply", [
    describeContext(explained.context),
    describeOrigin(prompts),
    prompts.origin && describeParent(prompts.origin),
    describeSettings(explained),
    ...describeSlot(explained, "system", "System prompt"),
    ...describeSlot(explained, "user", "User prompt"),
  ]);
  const attached = [
    { name: "system-prompt.md", data: texts.system },
    { name: "user-prompt.md", data: texts.user },
  ];
  return { embeds, files: [...files, ...attached] };
}

function describeContext({
  task,
  type = "detailed",
  channel,
  category,
  conversation,
  perspective,
  role,
}: PromptContext) {
  if (task) return `For \`/${task}\`, which has one prompt in every channel.`;
  const given = Object.entries({ channel, category, conversation, perspective, role: role ?? "member" });
  const parts = given.flatMap(([name, value]) => (value ? [`${name} ${quoted(value)}`] : []));
  return `For a **${type}** summary, with ${parts.join(", ")}.`;
}

function describeOrigin(prompts: GuildPrompts): string {
  const { origin } = prompts;
  const fallback = describeFallback(prompts);
  const note = fallback ? `${fallback}; \`/prompt config view\` says why.` : "";
  if (!origin) return note || "This server has no prompt repository; `/prompt config set` connects one.";
  return `From ${origin.repository ? quoted(origin.repository) : "the prompts written here"} at ${origin.pinned ? "pinned " : ""}${describeVersion(origin)}. ${note}`;
}

function describeSettings({
  settings: { model, temperature, maxTokens, reasoningEffort, verify },
}: Explained): Line {
  const asked = Object.entries({
    model,
    temperature,
    max_tokens: maxTokens,
    reasoning_effort: reasoningEffort,
    verify,
  }).filter(([, value]) => value !== undefined);
  const parts = asked.map(([name, value]) => `${escapeText(name)} ${quoted(String(value))}`);
  return parts.length > 0 && `The prompts ask for ${parts.join(", ")}, within the operator's limits.`;
}

function describeSlot(explained: Explained, slot: "system" | "user", title: string): string[] {
  const { path, inherited } = explained[slot];
  const attempts = explained.tried.filter((attempt) => attempt.slot === slot);
  return [
    "",
    `__${title}__: ${path ? quoted(path) : "built-in"}${inherited ? " (the parent's)" : ""}`,
    ...attempts.map(describeAttempt),
  ];
}

function describeAttempt({ route, line, outcome, reason, inherited }: Attempt): string {
  const place = line === null ? "" : ` (${inherited ? "the parent's " : ""}PATH line ${line})`;
  return `${outcome === "chosen" ? "✓" : "✗"} ${quoted(route)}${place}: ${escapeText(reason)}`;
}
