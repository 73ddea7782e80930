import { Buffer } from "node:buffer";
import { lineCounter, readFrontMatter } from "../../base/text/index.ts";
import type { PromptReader } from "./draft.ts";
import { METADATA_KEYS, readSettings, readVersion, SETTING_KEYS, warnOfMisspeltKeys } from "./settings.ts";
import { compileTemplate } from "./template.ts";

const MODEL_LINE = /^\n*model:[ \t]*(\S+)[ \t]*(?=\n|$)/;

/** A `.md` or `.txt` file: optional front matter, then the text. */
export const readTextPrompt: PromptReader = (text, report, maxTokens) => {
  const matter = readFrontMatter(text, { scalarsAsText: true, maxTokens });
  for (const problem of matter.problems) report.warn(problem);
  warnOfMisspeltKeys(matter, [...METADATA_KEYS, ...SETTING_KEYS], report);

  const [modelLine = "", model] = MODEL_LINE.exec(matter.body) ?? [];
  const body = matter.body.slice(modelLine.length);
  const line = lineCounter(matter.body, matter.bodyLine)(modelLine.length);
  return {
    template: compileTemplate(body, report, line),
    size: Buffer.byteLength(body),
    settings: {
      ...readSettings({ data: { model }, lineOf: () => line }, report),
      ...readSettings(matter, report),
    },
    version: readVersion(matter.data),
    includes: [],
  };
};
