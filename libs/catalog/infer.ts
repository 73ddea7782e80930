/** What a prompt's path and text say of it, for the fields that its front matter leaves out. */

import { topFolderOf } from "./layout.ts";

/** Only the start is read: further on, a prompt mentions all sorts of things. */
const OPENING_LENGTH = 2000;
const DESCRIPTION_LENGTH = 200;

const TOPICS = Object.entries({
  architecture: /\barch(?:itect\w*)?\b/i,
  security: /\b(?:security|vulnerabilit\w+)\b/i,
  performance: /\bperf(?:ormance)?\b/i,
  testing: /\btest(?:s|ing)?\b/i,
  documentation: /\b(?:docs?|documentation|docstrings?|readme)\b/i,
  refactoring: /\brefactor\w*/i,
  debugging: /\bdebug\w*/i,
  "code-review": /\b(?:code|pr|pull request) review|\breview (?:\w+ ){0,3}(?:code|diff|pull request)\b/i,
  summary: /\bsummar(?:y|ies|i[sz]\w+)\b/i,
  translation: /\btranslat\w+/i,
});

const LABEL = /^[*_]{0,2}(category|tags)[*_]{0,2}:[*_]{0,2} *(.{1,200})$/gim;
/** Headings, rules, tables, HTML and a template's statements. */
const NOT_PROSE = /^ *(?:#|[-=*_]{3}|[|<]|\{[%#]).*$/gm;

export function inferMetadata(path: string, body: string, stated: (string | undefined)[]) {
  const opening = body.slice(0, OPENING_LENGTH).replaceAll(/```[^]*?(?:```|$)/g, "");
  const labels = new Map(
    [...opening.matchAll(LABEL)].map(([, name = "", value = ""]) => [name.toLowerCase(), value.trim()]),
  );
  const description = firstParagraph(opening.replaceAll(LABEL, "").replaceAll(NOT_PROSE, ""));
  const named = topicsOf([path, ...stated].join(" "));
  const topics = named.length > 0 ? named : topicsOf(description);
  const tags = labels
    .get("tags")
    ?.toLowerCase()
    .split(/[\s,;#`]+/)
    .filter(Boolean);
  // A hidden folder is named after a tool, such as .github.
  const folder = topFolderOf(path).replace(/^\..*/, "");
  return {
    description,
    category: labels.get("category") || folder || topics[0],
    tags: tags ? [...new Set(tags)] : topics,
  };
}

function topicsOf(text: string): string[] {
  const words = text.replaceAll(/[_-]/g, " ");
  return TOPICS.filter(([, pattern]) => pattern.test(words)).map(([topic]) => topic);
}

function firstParagraph(text: string): string {
  const paragraph = text
    .trim()
    .split(/\n *\n/, 1)
    .join()
    .replaceAll(/\s+/g, " ");
  if (paragraph.length <= DESCRIPTION_LENGTH) return paragraph;
  return `${paragraph.slice(0, DESCRIPTION_LENGTH - 1).replace(/ \S{0,30}$|[\uD800-\uDBFF]$/, "")}…`;
}
