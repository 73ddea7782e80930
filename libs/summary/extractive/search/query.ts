import { eng } from "stopword";
import { stopWordsFor } from "../stop-words.ts";
import type { MarkedMessage } from "../types.ts";
import { fold, splitWords, stem } from "../words.ts";

const MAX_CHARACTERS = 2000;
const MAX_TERMS = 40;
const LANGUAGE_SAMPLE = 200;

/** Words of asking, which an answer has no reason to repeat. */
const ASKING =
  /^(wh(at|o|om|en|ere|y|ich)('s)?|does|will|shall|any(one|body)|think|thought|says?|talk(ed|ing)?|tell|summar\w+|discuss\w*|mention\w*|opinions?|regarding|chat|什么|怎么|为什么|如何|哪里|多少|时候|[的了是在有吗呢吧谁哪我你他她们和与要会能何誰]|\p{sc=Hiragana}+|\p{sc=Latin})$/u;

/** Words for what people did in the talk, which they seldom say while they do it. */
const REPORTING =
  /^(group|team|members?|meeting|decid\w+|decisions?|(dis)?agree\w*|conclu\w+|suggest\w*|recommend\w*|propos\w+|views?|debate|explain\w*|respon[ds]\w?|status|issues?|latest|happened)$/;

/** What a word such as "new" or "work" counts for, beside one that names a subject. */
const COMMON = 0.25;

/** What a question looks for. */
export interface Query {
  /** Each term's importance, up to 1. */
  terms: Map<string, number>;
  /** The members that it names. */
  authors: Set<string>;
}

/** People search without accents, Arabic joins its article to the noun, and "meetings" has two endings. */
function termOf(word: string): string {
  const bare = fold(word)
    .normalize("NFKD")
    .replace(/(?<=[\p{sc=Latin}\p{sc=Greek}])\p{M}+/gu, "")
    .normalize("NFC");
  return stem(bare.replace(/^[وبف]?ال(?=.{3})|(?<=ing)s$/, ""));
}

/** Splits texts into terms. A name such as `config.yml` is also found by its parts. */
export function termReader(): (text: string) => string[] {
  const known = new Map<string, string[]>();
  const lookUp = (word: string) => {
    const terms = known.get(word) ?? [...new Set([word, ...word.split(".")])].map(termOf);
    known.set(word, terms);
    return terms;
  };
  return (text) => splitWords(text).flatMap(lookUp);
}

export function readQuery(question: string, messages: readonly MarkedMessage[]): Query {
  const words = splitWords(question.slice(0, MAX_CHARACTERS)).map(fold);
  const spaced = ` ${words.map((word) => word.replace(/'s$/, "")).join(" ")} `;
  const authors = [...new Set(messages.map(({ author }) => author))].filter((name) => {
    const parts = splitWords(name).map(fold).join(" ");
    return parts && !eng.includes(parts) && spaced.includes(` ${parts} `);
  });
  const inNames = new Set(authors.flatMap(splitWords).map(termOf));

  const sample = messages.slice(-LANGUAGE_SAMPLE).flatMap(({ text }) => splitWords(text).map(fold));
  const isStopWord = stopWordsFor([...words, ...sample]);
  const isCommon = (word: string) => isStopWord(word) || REPORTING.test(word) || inNames.has(termOf(word));
  const terms = words
    .filter((word) => !ASKING.test(word) && !eng.includes(word))
    .slice(0, MAX_TERMS)
    .map((word) => [termOf(word), isCommon(word) ? COMMON : 1] as const);
  return { terms: new Map(terms), authors: new Set(authors) };
}
