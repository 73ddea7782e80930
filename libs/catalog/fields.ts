import { type FrontMatter, isRecord, type TextProblem } from "../base/text/index.ts";

/** Reads front matter written for many tools: a value of the wrong kind is a warning, and is left out. */
export class Fields {
  readonly warnings: TextProblem[] = [];
  readonly #frontMatter: FrontMatter;

  constructor(frontMatter: FrontMatter) {
    this.#frontMatter = frontMatter;
  }

  text(key: string): string | undefined {
    return this.#read(key, "text", (value) => {
      if (typeof value === "object") return undefined;
      // As it was typed, since YAML reads version 1.10 as 1.1.
      return (
        typeof value === "string" ? value : (this.#frontMatter.textOf(key) ?? JSON.stringify(value))
      ).trim();
    });
  }

  /** A list, or names with commas between them. */
  list(key: string): string[] {
    const items = this.#read(key, "a list of names", (value) => {
      if (typeof value === "string") return value.split(",");
      const list: unknown[] = [value].flat();
      return list.some((item) => typeof item === "object") ? undefined : list.map(String);
    });
    return [...new Set(items?.map((item) => item.trim()).filter(Boolean))];
  }

  map(key: string): Record<string, unknown> {
    return (
      this.#read(key, "a map of names to values", (value) => (isRecord(value) ? value : undefined)) ?? {}
    );
  }

  number(key: string, min: number, max: number): number | undefined {
    return this.#read(key, `a number from ${min} to ${max}`, (value) => {
      const number = typeof value === "string" ? Number(value) : value;
      return typeof number === "number" && number >= min && number <= max ? number : undefined;
    });
  }

  wholeNumber(key: string, min: number, max: number): number | undefined {
    const number = this.number(key, min, max);
    return number === undefined ? undefined : Math.floor(number);
  }

  oneOf<Word extends string>(key: string, words: readonly Word[]): Word | undefined {
    return this.#read(key, `one of ${words.join(", ")}`, (value) => words.find((word) => word === value));
  }

  flag(key: string): boolean {
    return (
      this.#read(key, "true or false", (value) => (typeof value === "boolean" ? value : undefined)) ?? false
    );
  }

  warn(key: string, message: string, suggestion: string): void {
    this.warnings.push({ line: this.#frontMatter.lineOf(key), message, suggestion });
  }

  #read<Value>(
    key: string,
    expected: string,
    convert: (value: unknown) => Value | undefined,
  ): Value | undefined {
    const value = this.#frontMatter.data[key];
    if (value === undefined || value === null || value === "") return undefined;
    const converted = convert(value);
    if (converted === undefined) this.warn(key, `"${key}" is ignored.`, `Make it ${expected}.`);
    return converted;
  }
}
