import { countPersons, isChatter, isUnfinished, leansBack, rambles } from "./cues.ts";
import type { Pace } from "./pace.ts";
import { attention } from "./posts.ts";
import type { Post, Sentence, Vector } from "./types.ts";
import { countTerms, type Rarity, sum } from "./vectors.ts";

/** What is left of a term's worth once a chosen sentence has used it. */
const SAID_ALREADY = 0.3;
const REPEAT_OVERLAP = 0.7;

/** Longer sentences are cut when shown. */
const COMFORTABLE_WORDS = 36;

/** The first message with something in it tends to say what a short conversation is about, above all if it asks. */
const openerBonus = ({ isQuestion }: Sentence) => (isQuestion ? 5 : 1.5);
const MAX_OPENED = 60;

/** Each "I" or "you" makes a sentence more about the people talking, and less about their subject. */
const PER_PERSON = 0.9;

const FLAWS: [applies: (sentence: Sentence) => boolean, factor: number][] = [
  [({ text }) => leansBack(text), 0.6],
  [({ text }) => isChatter(text), 0.7],
  [({ text }) => isUnfinished(text), 0.5],
  [({ text }) => (text.match(/[\p{L}\p{M} ]/gu)?.length ?? 0) < text.length * 0.75, 0.5],
  [({ isQuestion }) => isQuestion, 0.6],
  [({ text }) => rambles(text), 0.6],
  // With no small words, it is a list or a quotation in another language.
  [({ words, terms }) => words.length >= 8 && terms.length > words.length * 0.8, 0.6],
  [({ opens }) => !opens, 0.85],
];

/** How well a sentence reads with nothing around it, up to 1. */
function standsAlone(sentence: Sentence): number {
  const { text, words, terms } = sentence;
  const length = Math.min(1, words.length / 12, (COMFORTABLE_WORDS / words.length) ** 1.5);
  const substance = Math.min(1, terms.length / 4);
  const impersonality = PER_PERSON ** countPersons(text);
  return FLAWS.reduce(
    (score, [applies, factor]) => (applies(sentence) ? score * factor : score),
    length * substance * impersonality,
  );
}

/** Chooses sentences one at a time, each for what it adds to those chosen before. */
export class Picker {
  readonly #rarity: Rarity;
  readonly #pace: Pace;
  readonly #overall: Vector;
  readonly #chosen: Sentence[] = [];
  readonly #freshness: Vector = new Map();
  readonly #readability = new Map<Sentence, number>();

  constructor(posts: readonly Post[], rarity: Rarity, pace: Pace) {
    this.#rarity = rarity;
    this.#pace = pace;
    this.#overall = countTerms(posts);
  }

  /** Up to `count` of the candidates that best tell what `about` was about, in the order they were said. */
  async pick(candidates: readonly Sentence[], about: readonly Post[], count: number): Promise<Sentence[]> {
    const worth = this.#worthIn(about);
    const opener = about.length <= MAX_OPENED ? about.find(({ terms }) => terms.size >= 3) : undefined;
    const picks: Sentence[] = [];
    while (picks.length < count) {
      let best: Sentence | undefined;
      let bestScore = 0;
      for (const sentence of candidates) {
        await this.#pace();
        const isSecondQuote = picks.some(({ post }) => post === sentence.post);
        const standing = isSecondQuote ? 0.4 : sentence.post === opener ? openerBonus(sentence) : 1;
        const score = this.#score(sentence, worth) * standing;
        if (score > bestScore && !this.#repeats(sentence)) [best, bestScore] = [sentence, score];
      }
      if (!best) break;
      picks.push(best);
      this.#chosen.push(best);
      for (const term of best.terms)
        this.#freshness.set(term, (this.#freshness.get(term) ?? 1) * SAID_ALREADY);
    }
    return candidates.filter((sentence) => picks.includes(sentence));
  }

  /** A term is worth most when it recurs here, and more again if the rest of the chat cares about it too. */
  #worthIn(posts: readonly Post[]): Vector {
    const worth = countTerms(posts);
    for (const [term, count] of worth) {
      const overall = this.#overall.get(term) ?? count;
      worth.set(term, Math.log(count + 0.2) * Math.sqrt(this.#rarity(term) * Math.log(1 + overall)));
    }
    return worth;
  }

  #score(sentence: Sentence, worth: Vector): number {
    const readability =
      this.#readability.get(sentence) ?? standsAlone(sentence) * attention(sentence.post) ** 0.7;
    this.#readability.set(sentence, readability);
    const news = sum(sentence.terms, (term) => (worth.get(term) ?? 0) * (this.#freshness.get(term) ?? 1));
    // Length counts only lightly against a sentence, or scraps would win over whole thoughts.
    return (readability * news) / (sentence.words.length + 4) ** 0.35;
  }

  #repeats({ terms }: Sentence): boolean {
    return this.#chosen.some((chosen) => {
      const shared = terms.filter((term) => chosen.terms.includes(term)).length;
      return shared >= REPEAT_OVERLAP * Math.max(terms.length, chosen.terms.length);
    });
  }
}
