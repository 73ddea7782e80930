import type { Pace } from "./pace.ts";
import { findPhrases, type Phrase } from "./phrases.ts";
import type { Post, Sentence, Vector } from "./types.ts";
import { countTerms, ranked, type Rarity, sum } from "./vectors.ts";

/** A second phrase with less than this share of the first one's score only adds noise. */
const MIN_SHARE = 0.45;

/** A title should be borne out by the quotes under it. */
const QUOTED_BONUS = 2;

/** Names each topic by the one or two phrases that it keeps using and other talk doesn't. */
export class Titler {
  readonly #rarity: Rarity;
  readonly #overall: Vector;
  readonly #pace: Pace;
  readonly #inEarlierTitles = new Set<string>();

  constructor(posts: readonly Post[], rarity: Rarity, pace: Pace) {
    this.#overall = countTerms(posts);
    this.#rarity = rarity;
    this.#pace = pace;
  }

  async title(posts: readonly Post[], quotes: readonly Sentence[]): Promise<string> {
    const counts = countTerms(posts);
    const score = (phrase: Phrase) => {
      const isQuoted = quotes.some(({ terms }) => phrase.terms.every((term) => terms.includes(term)));
      return this.#score(phrase, counts) * (isQuoted ? QUOTED_BONUS : 1);
    };
    const [first, ...others] = ranked(await findPhrases(posts, this.#pace), score);
    if (!first) return "";
    const second = others.find(({ terms }) => terms.every((term) => !first.terms.includes(term)));
    const chosen = second && score(second) >= score(first) * MIN_SHARE ? [first, second] : [first];

    for (const term of chosen.flatMap(({ terms }) => terms)) this.#inEarlierTitles.add(term);
    // An ampersand reads the same in any language.
    return capitalize(chosen.map(usualSpelling).join(" & "));
  }

  #score({ terms, posts, namings }: Phrase, counts: Vector): number {
    const weightOf = (term: string) => {
      const here = counts.get(term) ?? 1;
      const share = here / (this.#overall.get(term) ?? here);
      return (here * posts.size) ** 0.35 * this.#rarity(term) * Math.sqrt(share);
    };
    const weight = sum(terms, weightOf) / terms.length;
    const voices = new Set([...posts].map(({ message }) => message.author)).size;
    const nounness = 0.25 + Math.min(1, (1.5 * namings) / posts.size);
    const isRepeat = terms.every((term) => this.#inEarlierTitles.has(term));
    return (
      weight *
      Math.sqrt(Math.min(voices, 3)) *
      nounness *
      formOf(terms.length, posts.size) *
      (isRepeat ? 0.3 : 1)
    );
  }
}

/** "Ink detection" names a subject that "ink" only hints at, but words that met once may have met by chance. */
function formOf(words: number, uses: number): number {
  if (words === 1) return 1;
  if (uses > 1) return 1.5 + words / 2;
  return words === 2 ? 1.1 : 0;
}

const usualSpelling = ({ spellings }: Phrase) => ranked(spellings, ([, count]) => count)[0]?.[0] ?? "";

/** A Greek letter or a name such as iOS keeps its case. */
const capitalize = (text: string) =>
  text.replace(/^[a-zà-öø-þа-я](?=\p{Ll})/u, (letter) => letter.toUpperCase());
