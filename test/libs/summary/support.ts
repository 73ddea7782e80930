import { afterAll, beforeEach, onTestFinished } from "vitest";
import { modelSection } from "../../../libs/config/index.ts";
import { type AnswerCache, openModels } from "../../../libs/models/index.ts";
import { compileSnapshot, type PromptContext, resolvePrompts } from "../../../libs/prompts/index.ts";
import type { SummaryRequest } from "../../../libs/summary/index.ts";
import type { Message, Transcript } from "../../../libs/transcript/index.ts";
import { startModel } from "../../stand-ins/model/index.ts";

/** The jump link that `transcriptOf` gives its nth message, as the answer's `number`th citation. */
export const link = (number: number, nth: number) => `[[${number}]](https://discord.com/channels/1/2/${nth})`;

export function transcriptOf(said: (string | Partial<Message>)[]): Transcript {
  const messages = said.map((fields, index) => ({
    id: String(index + 1),
    channelId: "2",
    time: new Date(Date.UTC(2025, 0, 1, 9, index)),
    author: { name: index % 2 ? "otter" : "maple", isBot: false },
    text: "hello",
    ...(typeof fields === "string" ? { text: fields } : fields),
  }));
  return { guild: { id: "1" }, channels: [{ id: "2", name: "general" }], messages, skipped: {} };
}

export const chatter = (count: number) =>
  Array.from(
    { length: count },
    (_, index) => `Remark ${index + 1} is about the release and how to test it well.`,
  );

export function promptsOf(system: string, context: PromptContext = {}) {
  const files = Object.entries({ "system/default.md": system, "user/default.md": "Summarize:" });
  const compiled = compileSnapshot(files.map(([path, text]) => ({ path, bytes: Buffer.from(text) })));
  if (!compiled.ok) throw new Error(compiled.reason);
  return resolvePrompts(compiled.snapshot, context);
}

/** A stand-in for the calling file, reset before each test, and requests that go to it. */
export async function withModel() {
  const model = await startModel();
  beforeEach(() => model.reset());
  afterAll(() => model.close());

  function requestFor(said: Parameters<typeof transcriptOf>[0], env = {}): SummaryRequest {
    const models = openModels({
      settings: modelSection.read({ ...model.env, GUILDBRIEF_MODEL_RETRIES: "0", ...env }),
    });
    onTestFinished(() => models.close());
    return { transcript: transcriptOf(said), resolution: promptsOf("You summarize chat."), models };
  }
  return { model, requestFor };
}

export function memoryCache(): AnswerCache {
  const answers = new Map();
  return { get: async (key) => answers.get(key), set: async (key, answer) => void answers.set(key, answer) };
}
