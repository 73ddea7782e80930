import type { Pace } from "./pace.ts";
import type { Post, Sentence, Word } from "./types.ts";
import { ranked } from "./vectors.ts";

const MAX_WORDS = 3;
const MAX_LENGTH = 40;

const BEFORE_A_NOUN =
  /^(the|an?|of|for|on|in|with|from|about|my|our|your|their|these|those|some|any|new|using|el|l[aeo]s?|un[ae]?|d[aeu]|del|il|het|een)$/i;
const NOT_A_NOUN = /^[a-z]{2,}(?:[^eilpa]ly|[^e]ed)$/;

/** Words that fit any subject. They may end a name, as in "server version", but are none alone. */
const VAGUE = new Set(
  `addition amount answer app area available beginning bottom bunch case change channel chance comment context day detail
  difference end error experience file form future half hand hour image info information issue job left level life line
  link list matter message method middle minute moment month name night note number option order page person piece place
  plan post problem process reason rest result sense set side solution step support system team term text top topic type
  user version view week word world year`.split(/\s+/),
);

/** Up to three words in a row that each name something. */
export interface Phrase {
  terms: string[];
  spellings: Map<string, number>;
  posts: Set<Post>;
  /** How often it was the whole name of something. Nouns make better titles than verbs. */
  namings: number;
}

export const usualSpelling = ({ spellings }: Phrase) => ranked(spellings, ([, count]) => count)[0]?.[0] ?? "";

/** Whether it could stand as a title. Articles show a noun only in some scripts, so the others get the benefit of the doubt. */
export function isName(phrase: Phrase): boolean {
  const spelling = usualSpelling(phrase);
  const isVague = (word: string) =>
    VAGUE.has(word.toLowerCase().replace(/s$/, "")) || VAGUE.has(word.toLowerCase());
  if (spelling.split(" ").every(isVague) || /^([\d.]+|\d+'s|\p{sc=Greek}{1,4})$/u.test(spelling))
    return false;
  return phrase.namings > 0 || (phrase.posts.size > 1 && !/[a-z]/.test(spelling));
}

export async function findPhrases(posts: readonly Post[], pace: Pace): Promise<Phrase[]> {
  const phrases = new Map<string, Phrase>();
  for (const post of posts) {
    await pace();
    for (const { terms, spelling, isNaming } of post.sentences.flatMap(usesIn)) {
      const key = terms.join(" ");
      const phrase: Phrase = phrases.get(key) ?? {
        terms,
        spellings: new Map(),
        posts: new Set(),
        namings: 0,
      };
      phrase.spellings.set(spelling, (phrase.spellings.get(spelling) ?? 0) + 1);
      phrase.posts.add(post);
      if (isNaming) phrase.namings += 1;
      phrases.set(key, phrase);
    }
  }
  return [...phrases.values()];
}

function usesIn({ words, text }: Sentence): { terms: string[]; spelling: string; isNaming: boolean }[] {
  const uses = [];
  let followsArticle = false;
  for (const [start, first] of words.entries()) {
    if (!first.term) {
      followsArticle = BEFORE_A_NOUN.test(first.text);
      continue;
    }
    const opensName = followsArticle || (start > 0 && /^\p{Lu}/u.test(first.text));
    let terms: string[] = [];
    let spelling: string | undefined = "";
    for (const word of words.slice(start, start + MAX_WORDS)) {
      if (!word.term || terms.includes(word.term)) break;
      spelling = extend(spelling, word, text);
      if (!spelling || spelling.length > MAX_LENGTH) break;
      terms = [...terms, word.term];
      const endsName = !words[start + terms.length]?.term && !NOT_A_NOUN.test(word.text);
      uses.push({ terms, spelling, isNaming: opensName && endsName });
    }
  }
  return uses;
}

/** The phrase with one more word, as the sentence spells it. Undefined if punctuation comes between. */
function extend(spelling: string, word: Word, sentence: string): string | undefined {
  if (!spelling) return word.text;
  return [" ", "-", ""].map((gap) => spelling + gap + word.text).find((joined) => sentence.includes(joined));
}
