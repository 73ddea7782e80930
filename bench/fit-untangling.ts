// npx tsx bench/fit-untangling.ts TRAINING_FILE
// Fits the weights that keep conversations apart, on the training split of the corpus that irc.ts credits.
import { writeFile } from "node:fs/promises";
import { readPosts } from "../libs/summary/extractive/posts.ts";
import { type Option, untangle } from "../libs/summary/extractive/untangling/index.ts";
import { rarityIn, sum } from "../libs/summary/extractive/vectors.ts";
import { type LabelledMessage, readIrc } from "./irc.ts";

const EPOCHS = 8;
const RATE = 0.1;
const OUTPUT = new URL("../libs/summary/extractive/untangling/weights.ts", import.meta.url);

let seed = 1;
const random = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;

/** The options for one message, each as pairs of a weight's index and its evidence. */
interface Example {
  options: [index: number, value: number][][];
  right: number;
}

const names: string[] = [];
const indexOf = (name: string) => (names.includes(name) ? names.indexOf(name) : names.push(name) - 1);
const evidenceOf = ({ features }: Option) =>
  Object.entries(features)
    .map(([name, value]): [number, number] => [indexOf(name), Number(value)])
    .filter(([, value]) => value !== 0);

/**
 * The same talk as a small server would have it: mostly one conversation after another, and few names said.
 * Fitted on the corpus alone, the weights take every message that names nobody for the start of a conversation.
 */
function calmed(messages: LabelledMessage[]): LabelledMessage[] {
  const overlap = random() * 0.5;
  const kept = random() * 0.3;
  let clock = 0;
  return [...new Set(messages.map(({ conversation }) => conversation))]
    .map((label) => messages.filter(({ conversation }) => conversation === label))
    .filter((talk) => talk.length > 2 || random() < 0.3)
    .flatMap((talk) => {
      const shift = clock - talk[0]!.time!.getTime();
      clock = Math.max(clock, talk.at(-1)!.time!.getTime() + shift - overlap * 600_000) + random() * 600_000;
      return talk.map((message) => ({
        ...message,
        time: new Date(message.time!.getTime() + shift),
        text: random() < kept ? message.text : message.text.replace(/^@\S+ /, ""),
      }));
    })
    .sort((a, b) => a.time.getTime() - b.time.getTime());
}

/** Untangles by the labels, and notes each choice. */
async function examplesIn(messages: LabelledMessage[]): Promise<Example[]> {
  const pace = async () => {};
  const posts = await readPosts(messages, pace);
  const examples: Example[] = [];
  await untangle(posts, rarityIn(posts), pace, (options, { post }) => {
    const { conversation } = messages[post.position]!;
    const right = options.findIndex(
      ({ strand }) => strand && messages[strand.first.post.position]!.conversation === conversation,
    );
    examples.push({ options: options.map(evidenceOf), right: Math.max(0, right) });
    return options[right];
  });
  return examples;
}

/** Multinomial logistic regression, by AdaGrad. */
function fit(examples: Example[]): number[] {
  const weights = names.map(() => 0);
  const squares = names.map(() => 1e-6);
  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    for (let step = 0; step < examples.length; step++) {
      const { options, right } = examples[Math.floor(random() * examples.length)]!;
      const odds = options.map((option) => Math.exp(sum(option, ([at, value]) => weights[at]! * value)));
      const total = sum(odds, (each) => each);
      const gradient = names.map(() => 0);
      for (const [place, option] of options.entries()) {
        const error = odds[place]! / total - Number(place === right);
        for (const [at, value] of option) gradient[at]! += error * value;
      }
      for (const [at, slope] of gradient.entries()) {
        squares[at]! += slope ** 2;
        weights[at]! -= (RATE * slope) / Math.sqrt(squares[at]!);
      }
    }
  }
  return weights;
}

const [path] = process.argv.slice(2);
if (!path) throw new Error("Give the path of the corpus's training split.");
const samples = await readIrc(path);
const examples: Example[][] = [];
for (const messages of [...samples, ...samples.map(calmed)]) examples.push(await examplesIn(messages));

const lines = fit(examples.flat()).map((weight, at) => `  ${names[at]}: ${Number(weight.toFixed(2))},`);
await writeFile(
  OUTPUT,
  `// Written by bench/fit-untangling.ts. Fitted on the training split of Kummerfeld and others, "A Large-Scale Corpus
// for Conversation Disentanglement", ACL 2019, CC BY 4.0.
import type { joinFeatures, startFeatures } from "./features.ts";

type Name = keyof ReturnType<typeof startFeatures> | keyof ReturnType<typeof joinFeatures>;

export const WEIGHTS: Record<Name, number> = {
${lines.join("\n")}
};
`,
);
