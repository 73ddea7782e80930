import { Buffer } from "node:buffer";
import { closest, isRecord, parseYaml, type YamlDocument } from "../../base/text/index.ts";
import type { Report } from "../problem.ts";
import type { Draft, PromptReader } from "./draft.ts";
import { screenCode } from "./screen.ts";
import {
  type Fields,
  METADATA_KEYS,
  readSettings,
  readVersion,
  SETTING_KEYS,
  warnOfMisspeltKeys,
} from "./settings.ts";
import { compileTemplate } from "./template.ts";

const KEYS = ["prompt", "metadata", "parameters", "includes"];

/** A `.yaml` file: `prompt`, with optional `metadata`, `parameters` and `includes`. */
export const readYamlPrompt: PromptReader = (text, report, maxTokens) => {
  const yaml = parseYaml(text, { scalarsAsText: true, maxTokens });
  if (!yaml.ok) return report.error(yaml.problem);
  for (const warning of yaml.warnings) report.warn(warning);

  const data = isRecord(yaml.value) ? yaml.value : {};
  const root = { data, lineOf: yaml.lineOf };
  warnOfMisspeltKeys(root, KEYS, report);
  warnOfMisplacedSettings(root, report);
  if (belongsToAnotherTool(data, report)) return undefined;
  const { prompt = "" } = data;
  if (typeof prompt !== "string" || !(data.prompt !== undefined || data.includes || data.parameters)) {
    return report.error({
      line: yaml.lineOf("prompt"),
      message: "The file has no prompt text.",
      suggestion: 'Write "prompt: |", and indent the text below it.',
    });
  }

  const keyLine = yaml.lineOf("prompt");
  const keyText = text.split("\n", keyLine).at(-1) ?? "";
  const isBlock = /:\s*[|>]/.test(keyText);
  if (!isBlock) warnOfComment(keyText, prompt, keyLine, report);
  const firstLine = isBlock ? keyLine + 1 : keyLine;
  // YAML escapes can spell what the file's own text doesn't show.
  screenCode(prompt, report, firstLine);
  if (prompt.includes("\0"))
    report.error({ line: firstLine, message: "The prompt holds a NUL character.", suggestion: "Remove it." });
  return {
    template: compileTemplate(prompt, report, firstLine),
    size: Buffer.byteLength(prompt),
    settings: readSettings(section(yaml, data, "parameters", SETTING_KEYS, report), report),
    version: readVersion(section(yaml, data, "metadata", METADATA_KEYS, report).data),
    includes: readIncludes(yaml, data.includes, report),
  };
};

/** A compose.yml or mkdocs.yml beside the prompts can't be used as one, but shouldn't fail validation. */
function belongsToAnotherTool(data: Record<string, unknown>, report: Report): boolean {
  const keys = Object.keys(data);
  if (keys.length === 0 || keys.some((key) => closest(key, KEYS))) return false;
  report.warn({
    line: 1,
    message: 'The file has no "prompt" key, so it isn\'t used.',
    suggestion: "Add one if it is a prompt, or keep the prompts in a folder of their own.",
  });
  return true;
}

/** In `prompt: Sum up #{channel}`, YAML takes the channel and all after it for a comment. */
function warnOfComment(written: string, prompt: string, line: number, report: Report): void {
  const mention = /\s(#[\p{L}{]+)/u.exec(written)?.[1];
  if (!mention || prompt.includes(mention)) return;
  report.warn({
    line,
    message: "The prompt stops at #, where YAML starts a comment.",
    suggestion: 'Write "prompt: |", and indent the text below it.',
  });
}

function section(
  yaml: YamlDocument,
  root: Record<string, unknown>,
  name: string,
  keys: string[],
  report: Report,
): Fields {
  const value = root[name];
  const fields = { data: isRecord(value) ? value : {}, lineOf: (key: string) => yaml.lineOf(name, key) };
  warnOfMisspeltKeys(fields, keys, report);
  if (value && !isRecord(value)) {
    report.warn({
      line: yaml.lineOf(name),
      message: `${name} is ignored, because it isn't a map.`,
      suggestion: `Indent any of ${keys.join(", ")} below it.`,
    });
  }
  return fields;
}

function warnOfMisplacedSettings({ data, lineOf }: Fields, report: Report): void {
  for (const key of SETTING_KEYS.filter((setting) => setting in data))
    report.warn({
      line: lineOf(key),
      message: `${key} is ignored here.`,
      suggestion: "Move it under parameters.",
    });
}

function readIncludes(yaml: YamlDocument, includes: unknown, report: Report): Draft["includes"] {
  return (includes ? [includes].flat() : []).flatMap((path: unknown, index) => {
    const line = yaml.lineOf("includes", index);
    if (typeof path === "string" && path) return [{ path, line }];
    report.error({
      line,
      message: "This include isn't a path.",
      suggestion: 'Write it as "- shared/tone.md".',
    });
    return [];
  });
}
