import { closest, isRecord, type YamlDocument, type YamlPath } from "../../../base/text/index.ts";
import { clip, formatNumber } from "../../../base/wording.ts";
import type { Problem } from "../../../prompts/index.ts";
import { EVAL_LIMITS } from "./types.ts";

interface EvalFile {
  path: string;
  document: YamlDocument;
  problems: Problem[];
}

/** A value in an eval file. Reading it as what it isn't reports a problem at its line, and gives nothing. */
export class Field {
  readonly file: EvalFile;
  readonly value: unknown;
  readonly #path: YamlPath;

  constructor(file: EvalFile, value = file.document.value, path: YamlPath = []) {
    this.file = file;
    this.value = value ?? undefined;
    this.#path = path;
  }

  get line(): number {
    return this.file.document.lineOf(...this.#path);
  }

  get #name(): string {
    const last = this.#path.at(-1);
    return typeof last === "string" ? `"${clip(last, 60)}"` : `The ${last === undefined ? "file" : "item"}`;
  }

  get(key: string): Field {
    const value = isRecord(this.value) && Object.hasOwn(this.value, key) ? this.value[key] : undefined;
    return new Field(this.file, value ?? null, [...this.#path, key]);
  }

  error(message: string, suggestion: string): undefined {
    this.file.problems.push({
      severity: "error",
      file: this.file.path,
      line: this.line,
      message,
      suggestion,
    });
  }

  /** Its keys, if it is a map. A mistyped key would leave something untested, so each must be `known`. */
  keys(known?: readonly string[]): string[] {
    if (this.value === undefined) return [];
    if (!isRecord(this.value))
      return this.error(`${this.#name} isn't a map.`, "Write key: value pairs.") ?? [];
    const keys = Object.keys(this.value);
    for (const key of keys) {
      if (known && !known.includes(key))
        this.get(key).error(`The key "${clip(key, 60)}" is unknown.`, suggest(key, known));
    }
    return keys;
  }

  items(): Field[] {
    if (this.value === undefined) return [];
    if (!Array.isArray(this.value))
      return this.error(`${this.#name} isn't a list.`, "Start each item with a dash.") ?? [];
    return this.value.map((item, index) => new Field(this.file, item ?? null, [...this.#path, index]));
  }

  optionalText(): string | undefined {
    return this.value === undefined ? undefined : this.text();
  }

  text(): string | undefined {
    if (typeof this.value !== "string" || this.value === "")
      return this.error(`${this.#name} needs some text.`, "Write it, in quotes if it starts with [, { or #.");
    if (this.value.length <= EVAL_LIMITS.valueLength) return this.value;
    return this.error(
      `${this.#name} is over ${formatNumber(EVAL_LIMITS.valueLength)} characters.`,
      "Shorten it.",
    );
  }

  oneOf<Choice extends string>(choices: readonly Choice[]): Choice | undefined {
    const text = this.text();
    if (text === undefined) return undefined;
    return (
      choices.find((choice) => choice === text) ??
      this.error(`${this.#name} can't be "${clip(text, 60)}".`, suggest(text, choices))
    );
  }
}

function suggest(word: string, choices: readonly string[]): string {
  const near = closest(word, choices);
  const plain = choices.filter((choice) => !choice.startsWith("not-"));
  return near ? `Did you mean ${near}?` : `Use one of ${plain.join(", ")}.`;
}
