import { readFile } from "node:fs/promises";
import { z } from "zod";
import type { Cleanup } from "../libs/base/lifecycle.ts";
import { modelSection } from "../libs/config/index.ts";
import { openModels } from "../libs/models/index.ts";
import { checkAnswer } from "../libs/summary/answer/finish.ts";
import { Conversation } from "../libs/summary/conversation.ts";
import { verify } from "../libs/summary/verify.ts";

const PARAPHRASES = new URL("paraphrases.jsonl", import.meta.url);

/** One line of the file that `--claims` names. A claim with no errors is correct. */
const excerpt = z.object({
  language: z.string().optional(),
  turns: z.array(z.object({ speaker: z.string(), text: z.string() })),
  claims: z.array(z.object({ text: z.string(), errors: z.array(z.string()) })),
});

type Excerpt = z.infer<typeof excerpt>;

async function readExcerpts(file: string | URL): Promise<Excerpt[]> {
  const lines = (await readFile(file, "utf8")).trim().split("\n");
  return lines.map((line) => excerpt.parse(JSON.parse(line)));
}

/** Checks a summary that has each claim as a point, citing the whole excerpt. */
function check(claims: Excerpt["claims"], { turns }: Excerpt) {
  const messages = turns.map(({ speaker, text }) => ({
    time: new Date(0),
    author: { name: speaker, isBot: false },
    text,
  }));
  const conversation = new Conversation({ guild: {}, channels: [], messages, skipped: {} });
  const answer = claims.map(({ text }) => `- [m1–m${turns.length}] ${text}`).join("\n");
  return {
    conversation,
    ...checkAnswer(answer, conversation, { prompts: [], channels: [], isQuoted: false }),
  };
}

const shareOf = (outcomes: boolean[]) => ({
  share: outcomes.filter(Boolean).length / outcomes.length,
  of: outcomes.length,
});

/** How often a claim is flagged, citing its own excerpt and citing each other one in its language. */
export async function scoreSupport(file: string | URL = PARAPHRASES) {
  const excerpts = await readExcerpts(file);
  const flagged = { own: [] as boolean[], unrelated: [] as boolean[], wrong: [] as boolean[] };
  for (const own of excerpts) {
    for (const claim of own.claims) {
      const isFlagged = (cited: Excerpt) => check([claim], cited).unrelated.size > 0;
      const others = excerpts.filter((other) => other !== own && other.language === own.language);
      if (claim.errors.length > 0) flagged.wrong.push(isFlagged(own));
      else {
        flagged.own.push(isFlagged(own));
        flagged.unrelated.push(...others.map(isFlagged));
      }
    }
  }
  return {
    correct_citing_unrelated: shareOf(flagged.unrelated),
    correct_citing_own: shareOf(flagged.own),
    ...(flagged.wrong.length > 0 && { wrong_citing_own: shareOf(flagged.wrong) }),
  };
}

export async function measureSupport(file: string | undefined) {
  return {
    paraphrases: await scoreSupport(),
    claims: file ? await scoreSupport(file) : "not measured: give --claims FILE",
  };
}

/** Scores the second opinion with the environment's model, in one paid call for each excerpt. */
export async function measureVerify(file: string, cleanup: Cleanup, env = process.env) {
  const models = openModels({ settings: modelSection.read(env) });
  cleanup.defer(() => models.close());
  const { model } = await models.choose();
  if (model === "extractive") return "not measured: set a model's key";

  const results: { isCorrect: boolean; verdict: boolean | undefined }[] = [];
  let cost = 0;
  for (const own of await readExcerpts(file)) {
    const { conversation, points } = check(own.claims, own);
    const payer = { request: { models }, model, budget: models.requestBudget() };
    const { verdicts, steps, failure } = await verify(points.all, conversation, payer);
    if (failure) throw failure;
    cost += steps[0]?.cost_usd ?? 0;
    for (const [index, point] of points.all.entries())
      results.push({ isCorrect: own.claims[index]?.errors.length === 0, verdict: verdicts.get(point) });
  }
  const flagged = (isCorrect: boolean) =>
    shareOf(
      results.filter((result) => result.isCorrect === isCorrect).map(({ verdict }) => verdict === false),
    );
  return {
    model: model.id,
    wrong_flagged: flagged(false),
    correct_flagged: flagged(true),
    not_checked: shareOf(results.map(({ verdict }) => verdict === undefined)),
    cost_usd: cost,
  };
}
