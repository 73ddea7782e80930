import { withoutGreeting } from "./cues.ts";
import { shorten } from "./markdown.ts";
import type { Pace } from "./pace.ts";
import { findPhrases, isName, type Phrase, usualSpelling } from "./phrases.ts";
import { asks } from "./posts.ts";
import type { Post, Sentence, Vector } from "./types.ts";
import { countTerms, ranked, type Rarity, sum } from "./vectors.ts";

/** A second phrase with less than this share of the first one's score only adds noise. */
const MIN_SHARE = 0.3;

/** A title should be borne out by the quotes under it. */
const QUOTED_BONUS = 2;

/** Fewer messages than this repeat too little to be named by a phrase. */
const MIN_POSTS = 4;

/** In more messages than this, an ordinary word may come up two or three times by chance. */
const FEW_POSTS = 8;
const HEADLINE_LENGTH = 70;

/** Names talk by the one or two things that it keeps naming and other talk doesn't, or else by how it began. */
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

  /** Plain text, and never empty. */
  async title(posts: readonly Post[], quotes: readonly Sentence[] = []): Promise<string> {
    const opener = openerOf(posts);
    const opensAsking = opener && asks(opener);
    // A question says best what its conversation is about, but above quotes it would only repeat the first.
    if (quotes.length === 0 && (opensAsking || posts.length < MIN_POSTS)) return headline(posts);
    const counts = countTerms(posts);
    const telling = [...quotes, ...(opener?.sentences ?? [])];
    const isBorneOut = (phrase: Phrase) =>
      telling.some(({ terms }) => phrase.terms.every((term) => terms.includes(term)));
    const score = (phrase: Phrase) => this.#score(phrase, counts) * (isBorneOut(phrase) ? QUOTED_BONUS : 1);

    const names = (await findPhrases(posts, this.#pace)).filter(
      (phrase) =>
        isName(phrase) && (phrase.posts.size > 1 || (phrase.terms.length === 2 && isBorneOut(phrase))),
    );
    const [best] = ranked(names, score);
    if (!best) return headline(posts);
    // "Hard drive" says more than "drive".
    const inFull = (short: Phrase) =>
      ranked(
        names.filter(
          (name) => short.terms.length === 1 && name.terms.length > 1 && name.terms.at(-1) === short.terms[0],
        ),
        score,
      )[0] ?? short;
    const first = inFull(best);
    const others = names.filter(
      (name) =>
        name.posts.size > (isPlainWord(name) && posts.length > FEW_POSTS ? 3 : 1) &&
        isBorneOut(name) &&
        name.terms.every((term) => !first.terms.includes(term)),
    );
    const [second] = ranked(others, score);
    const chosen = second && score(second) >= score(best) * MIN_SHARE ? [first, second] : [first];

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

const isPlainWord = (phrase: Phrase) => /^[a-z]+$/.test(usualSpelling(phrase));
const openerOf = (posts: readonly Post[]) => posts.find(({ terms }) => terms.size >= 2);

function headline(posts: readonly Post[]): string {
  const sentences = openerOf(posts)?.sentences ?? posts.flatMap((post) => post.sentences);
  const opening = ranked(
    sentences,
    ({ terms, isQuestion }) => Math.min(terms.length, 3) + (isQuestion ? 0.5 : 0),
  )[0];
  return opening
    ? capitalize(shorten(withoutGreeting(opening.text).replace(/[.:]$/, ""), HEADLINE_LENGTH)) || opening.text
    : "(no text)";
}

/** "Ink detection" names a subject that "ink" only hints at, but words that met once may have met by chance. */
function formOf(words: number, uses: number): number {
  if (words === 1) return 1;
  if (uses > 1) return 1.5 + words / 2;
  return words === 2 ? 1.1 : 0;
}

/** A Greek letter or a name such as iOS keeps its case. */
const capitalize = (text: string) =>
  text.replace(/^[a-zà-öø-þа-я](?=[\p{Ll} '’])/u, (letter) => letter.toUpperCase());
