import * as stopword from "stopword";

/** The common lists come from written prose. These are the further words that English talk is padded with. */
const ENGLISH_TALK = `
  able above e.g i.e instance absolutely actually again against ago agree agreed ah almost along already alright although always anybody
  anyone anything anyway apparently aren't around ask asked asking away awesome back bad basically believe below best
  better big bit btw can't cannot cant certain certainly comes coming cool couldn't couple course definitely didn't didnt
  different does doesn't doesnt doing don't done dont down during easy eh either else enough er especially etc even ever
  every everybody everyone everything exactly example fact fairly far feel few find fine first five folks found four fyi
  gave general gets getting give given gives glad go goes going gone gonna good gotta great guess guy guys haha happen
  happy hasn't haven't having he's hello help hers hey hi hm hmm hope hopefully however huh i'd i'll i'm i've idea idk
  im imo indeed instead interested interesting isn't it'd it'll it's its ive just keep kay kind kinda knew know last
  later least less let let's lets likely little lmao lol long look looked looking looks lot lots love made makes making
  may maybe mean means mentioned mhm mine mm mmm mostly myself need needed needs new next nice no nobody nope nor not
  nothing obviously off often oh ok okay once one ones oops others otherwise ours own part people per perhaps please pls
  point possible possibly pretty probably put question questions quite rather real really right saw say saying says
  second see seeing seem seemed seems seen several shall she she's shouldn't similar simply so somebody somehow someone
  something sometimes somewhat somewhere soon sorry sort sounds spoiler start started stuff super suppose sure takes taking talk
  talking tbh tell thank thanks that'll that's thats there's therefore they'd they'll they're they've thing things think
  thinking tho though thought three thus thx time times today told tomorrow took totally tried true try trying two uh um
  unless until upon us use used uses using usually versus via wanna want wanted wants wasn't ways we'd we'll we're we've
  went weren't what's whatever when whether who's whole whom whose why will within without won't wonder wondering work
  worked working works wouldn't wow ya yeah yep yes yesterday yet you'd you'll you're you've yours yourself yup
`;

const ENGLISH = new Set([...stopword.eng, ...ENGLISH_TALK.trim().split(/\s+/)]);

const SAMPLE_WORDS = 5000;

/** A second language counts once its list knows this share of the words that the first didn't. */
const MIN_SHARE = 0.08;

/** One word is no evidence: a chat about a logo is not in Portuguese. */
const MIN_DISTINCT = 3;
const MAX_LANGUAGES = 3;

const LISTS = Object.entries({ ...stopword, eng: [...ENGLISH] }).filter(([, list]) => Array.isArray(list));
let languagesByWord: Map<string, string[]> | undefined;

/** The languages that have `word` among their commonest. */
export function languagesOf(word: string): readonly string[] {
  if (!languagesByWord) {
    languagesByWord = new Map();
    for (const [language, list] of LISTS)
      for (const each of new Set(list as string[]))
        languagesByWord.set(each, [...(languagesByWord.get(each) ?? []), language]);
  }
  return languagesByWord.get(word) ?? [];
}

/**
 * Tells the words to ignore, for the languages that the sample is in. All the lists at once would ignore too much:
 * "war" and "gift" say nothing in one language and plenty in another.
 */
export function stopWordsFor(words: Iterable<string>): (word: string) => boolean {
  const chosen: string[] = [];
  const isStopWord = (word: string) =>
    ENGLISH.has(word) || chosen.some((language) => languagesOf(word).includes(language));

  let unknown: string[] = [];
  for (const word of words) if (!ENGLISH.has(word) && unknown.push(word) === SAMPLE_WORDS) break;
  const needed = Math.max(MIN_DISTINCT, unknown.length * MIN_SHARE);
  while (chosen.length < MAX_LANGUAGES) {
    const language = bestLanguage(unknown, needed);
    if (!language) break;
    chosen.push(language);
    unknown = unknown.filter((word) => !isStopWord(word));
  }
  return isStopWord;
}

/** The language that knows most of `words`, if it knows `needed` of them. */
function bestLanguage(words: string[], needed: number): string | undefined {
  const known = new Map<string, string[]>();
  for (const word of words) {
    for (const language of languagesOf(word)) {
      const hits = known.get(language);
      if (hits) hits.push(word);
      else known.set(language, [word]);
    }
  }
  let best: string | undefined;
  let most = 0;
  for (const [language] of LISTS) {
    const hits = known.get(language) ?? [];
    if (hits.length > most && new Set(hits).size >= MIN_DISTINCT) [best, most] = [language, hits.length];
  }
  return most >= needed ? best : undefined;
}
