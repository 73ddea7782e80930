import type { Post, Word } from "./types.ts";
import { countTerms, ranked, type Rarity, sum } from "./vectors.ts";
import type { Lexicon } from "./words.ts";

const PHRASES = 3;
const MAX_PHRASE_LENGTH = 40;

interface Phrase {
  terms: string[];
  spellings: Map<string, number>;
  posts: Set<Post>;
}

/** The words and pairs of words that a topic keeps using and other talk doesn't, such as "Ink labels, Delattre". */
export function titleOf(
  posts: readonly Post[],
  lexicon: Lexicon,
  rarity: Rarity,
  taken: Set<string>,
): string {
  const counts = countTerms(posts);
  const score = ({ terms, posts: users }: Phrase) => {
    const voices = new Set([...users].map(({ message }) => message.author)).size;
    const isChancePair = terms.length > 1 && users.size < 2;
    const telling = sum(terms, rarity) * (terms.every((term) => taken.has(term)) ? 0.3 : 1);
    const recurs = terms.some((term) => (counts.get(term) ?? 0) > 1) ? 1 : 0.5;
    return isChancePair ? 0 : users.size ** 0.8 * Math.sqrt(Math.min(voices, 3)) * telling * recurs;
  };

  const used = new Set<string>();
  const chosen: string[] = [];
  for (const { terms, spellings } of ranked(findPhrases(posts, lexicon), score)) {
    if (terms.some((term) => used.has(term))) continue;
    for (const term of terms) used.add(term);
    const [[spelling] = [""]] = ranked(spellings, ([, count]) => count);
    if (chosen.push(spelling) === PHRASES) break;
  }
  for (const term of used) taken.add(term);
  return chosen.join(", ").replace(/^[a-zà-öø-þа-я](?=\p{Ll})/u, (letter) => letter.toUpperCase());
}

function findPhrases(posts: readonly Post[], lexicon: Lexicon): Iterable<Phrase> {
  const phrases = new Map<string, Phrase>();

  function add(post: Post, words: Word[], spelling: string): void {
    const terms = words.flatMap(({ term }) => term ?? []);
    if (new Set(terms).size < words.length || spelling.length > MAX_PHRASE_LENGTH) return;
    const key = terms.join(" ");
    const phrase = phrases.get(key) ?? { terms, spellings: new Map<string, number>(), posts: new Set() };
    phrase.spellings.set(spelling, (phrase.spellings.get(spelling) ?? 0) + 1);
    phrase.posts.add(post);
    phrases.set(key, phrase);
  }

  for (const { post, text } of posts.flatMap(({ sentences }) => sentences)) {
    let previous: Word | undefined;
    for (const word of lexicon(text)) {
      add(post, [word], word.text);
      if (previous?.term && word.term) {
        const { text: first } = previous;
        const pair = [" ", "-", ""]
          .map((gap) => first + gap + word.text)
          .find((joined) => text.includes(joined));
        if (pair) add(post, [previous, word], pair);
      }
      previous = word;
    }
  }
  return phrases.values();
}
