import type { Post, Word } from "./types.ts";
import { ranked, type Rarity, sum } from "./vectors.ts";
import type { Lexicon } from "./words.ts";

const PHRASES = 3;
const MAX_PHRASE_LENGTH = 40;

/** A phrase with less than this share of the first one's score only adds noise. */
const MIN_SHARE = 0.3;

const BEFORE_A_NOUN = /^(the|an?|of|for|on|in|with|from|about|my|our|your|their|these|those|some|any)$/i;

interface Phrase {
  terms: string[];
  spellings: Map<string, number>;
  posts: Set<Post>;
  /** How often it was used as the name of something. Nouns make better titles than verbs. */
  namings: number;
}

/** Names topics by the words and pairs of words that they keep using and other talk doesn't. */
export class Titler {
  readonly #lexicon: Lexicon;
  readonly #rarity: Rarity;
  readonly #inEarlierTitles = new Set<string>();

  constructor(lexicon: Lexicon, rarity: Rarity) {
    this.#lexicon = lexicon;
    this.#rarity = rarity;
  }

  title(posts: readonly Post[]): { text: string; terms: string[] } {
    const candidates = ranked(findPhrases(posts, this.#lexicon), (phrase) => this.#score(phrase));
    const least = candidates[0] ? this.#score(candidates[0]) * MIN_SHARE : 0;

    const terms: string[] = [];
    const names: string[] = [];
    for (const phrase of candidates) {
      if (names.length === PHRASES || this.#score(phrase) < least) break;
      if (phrase.terms.some((term) => terms.includes(term))) continue;
      terms.push(...phrase.terms);
      names.push(ranked(phrase.spellings, ([, count]) => count)[0]?.[0] ?? "");
    }
    for (const term of terms) this.#inEarlierTitles.add(term);

    // A Greek letter or a name such as iOS keeps its case.
    return {
      terms,
      text: names.join(", ").replace(/^[a-zà-öø-þа-я](?=\p{Ll})/u, (letter) => letter.toUpperCase()),
    };
  }

  #score({ terms, posts, namings }: Phrase): number {
    if (terms.length > 1 && posts.size < 2) return 0;
    const voices = new Set([...posts].map(({ message }) => message.author)).size;
    const use = posts.size ** 0.8 * Math.sqrt(Math.min(voices, 3));
    const isRepeat = terms.every((term) => this.#inEarlierTitles.has(term));
    const nounness = 0.3 + Math.min(1, (1.5 * namings) / posts.size);
    return use * nounness * sum(terms, this.#rarity) * (isRepeat ? 0.3 : 1);
  }
}

function findPhrases(posts: readonly Post[], lexicon: Lexicon): Iterable<Phrase> {
  const phrases = new Map<string, Phrase>();

  function add(post: Post, words: Word[], spelling: string, isNaming: boolean): void {
    const terms = words.flatMap(({ term }) => term ?? []);
    if (new Set(terms).size < words.length || spelling.length > MAX_PHRASE_LENGTH) return;
    const key = terms.join(" ");
    const phrase = phrases.get(key) ?? {
      terms,
      spellings: new Map<string, number>(),
      posts: new Set(),
      namings: 0,
    };
    phrase.spellings.set(spelling, (phrase.spellings.get(spelling) ?? 0) + 1);
    phrase.posts.add(post);
    if (isNaming) phrase.namings += 1;
    phrases.set(key, phrase);
  }

  for (const { post, text } of posts.flatMap(({ sentences }) => sentences)) {
    const words = lexicon(text);
    let inNounPhrase = false;
    for (const [index, word] of words.entries()) {
      if (!word.term) {
        inNounPhrase = BEFORE_A_NOUN.test(word.text);
        continue;
      }
      const isProper = index > 0 && /^\p{Lu}/u.test(word.text);
      add(post, [word], word.text, (isProper || inNounPhrase) && !words[index + 1]?.term);

      const previous = words[index - 1];
      if (!previous?.term) continue;
      const pair = [" ", "-", ""]
        .map((gap) => previous.text + gap + word.text)
        .find((joined) => text.includes(joined));
      if (pair) add(post, [previous, word], pair, isProper || inNounPhrase);
    }
  }
  return phrases.values();
}
