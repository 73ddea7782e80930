import { Failure } from "../../libs/base/failure.ts";
import { type Catalog, type Prompt, type RenderRequest, variableWarnings } from "../../libs/catalog/index.ts";
import { type Entry, toEntries } from "./entries.ts";
import { Search } from "./search/index.ts";

/** The prompts that are being served, shared by every client. */
export class Shelf {
  readonly catalog: Catalog;
  readonly search = new Search();
  readonly #listeners: (() => void)[] = [];
  #entries = new Map<string, Entry>();

  constructor(catalog: Catalog) {
    this.catalog = catalog;
  }

  /** In the order of their ids. */
  get entries(): Entry[] {
    return [...this.#entries.values()];
  }

  stock(prompts: Prompt[]): void {
    this.#entries = toEntries(prompts);
    this.search.update(this.#entries);
    for (const listener of this.#listeners) listener();
  }

  onChange(listener: () => void): void {
    this.#listeners.push(listener);
  }

  /** As on the command line, the end of an id will do while it is unique. */
  async find(id: string): Promise<Prompt> {
    const entry = this.#entries.get(id) ?? this.entries.find(({ command }) => command === id);
    if (entry) return entry.prompt;
    // KEY@REF would let a client read what was deleted, and spend the operator's GitHub quota.
    if (!id.includes("@")) return this.catalog.find(id);
    throw new Failure({
      kind: "input",
      code: "PROMPT_NOT_FOUND",
      message: `There is no prompt "${id}".`,
      suggestion: "Only current versions are served: leave out the @ and what follows it.",
    });
  }

  /** `input` is missing when there is none, or the instructions hold it. */
  async render(id: string, request: RenderRequest) {
    const prompt = await this.find(id);
    const { system, user } = await this.catalog.render(prompt, request);
    const contract = await this.catalog.contractOf(prompt);
    return {
      prompt,
      instructions: [system || user, contract?.instruction].filter(Boolean).join("\n\n"),
      input: system ? user : undefined,
      warnings: variableWarnings(prompt, request),
    };
  }

  close(): void {
    this.search.close();
    this.catalog.close();
  }
}
