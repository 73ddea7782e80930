import { takesInSpace, tokensOfCharacter } from "./character-tokens.ts";
import type { ModelRequest } from "./types.ts";

/** Roles and separators that a provider adds around the text. */
export const FRAMING_TOKENS = 32;

/** Weights are in hundredths of a token, so that sums stay whole numbers. */
const TOKEN = 100;

/** One token each, common in English, and rare in other languages. */
const ENGLISH_WORDS =
  "about actually after again all already always and another any anyone anything are around back because been before " +
  "being better between both but can could did different does doing don each even everyone everything first from get " +
  "getting going good got great has have help here his how if into it its just know like look looking looks make many " +
  "maybe might more most much need new not now only other our out over people please pretty probably really right " +
  "same seems she should some someone something still such sure than thank thanks that the their them then there " +
  "these they thing things think this those though through time today try trying use used using very want way well " +
  "were what when where which while who why with without work working works would yeah yes you your";
/** One token each too, but found in a transcript of any language. */
const NEUTRAL_WORDS = "attachment com embed http https jpg org png reaction reactions see www";
/** So many words after an English one are taken for English too. */
const ENGLISH_REACH = 8;

const withLetter = (hash: number, code: number) => (Math.imul(hash, 31) + (code & 0x1f)) & 0x3fff_ffff;

/** Each word's hash, in the slot that its last bits name. A `Set` would make the whole estimate half as slow again. */
function tableOf(words: string): Int32Array {
  const table = new Int32Array(8192);
  for (const word of words.split(" ")) {
    const hash = Buffer.from(word).reduce(withLetter, 0);
    table[hash & 8191] = hash;
  }
  return table;
}
const has = (table: Int32Array, hash: number) => table[hash & 8191] === hash;
const [ENGLISH, NEUTRAL] = [tableOf(ENGLISH_WORDS), tableOf(NEUTRAL_WORDS)];

/** For each letter from a to z, those that commonly follow it in English. Any other pair tends to start a new token. */
const FOLLOWERS =
  "bcdghiklmnprstuvwy aeiloruy acehiklortu aeiorsuy acdefghilmnoprstvwxy aefimortu aehinorsu aeimortu abcdefgklmnoprstv eu aeins adeiklorstuy abeimoprsuy " +
  "acdefgiklnostuy abcdefghiklmnoprstuvw aeiloprtu u acdegiklmnorstuy acefhiklnopstuy aehilorstuwy abcdeghilmnprst aeio aehino pt beios ";
const letterBit = (code: number) => 1 << (code & 0x1f);
const bitsOf = (letters: string) => Buffer.from(letters).reduce((bits, code) => bits | letterBit(code), 0);
const FOLLOWER_BITS = Int32Array.from(["", ...FOLLOWERS.split(" ")], bitsOf);
/** Few English words end in these. */
const FOREIGN_ENDINGS = bitsOf("aiou");

const SPACE = 0x20;
const isSmall = (code: number) => code >= 0x61 && code <= 0x7a;
const isLetter = (code: number) => isSmall(code | 0x20);
const isDigit = (code: number) => code >= 0x30 && code <= 0x39;
const codeAt = (text: string, index: number) =>
  index >= 0 && index < text.length ? text.charCodeAt(index) : 0;

/** Tokenizers hold most English words whole after a space, and cut other words every two or three letters. */
function weightOfWord(length: number, oddPairs: number, isEnglish: boolean): number {
  const foreign = Math.min(length * TOKEN, Math.max(TOKEN, 10 + 43 * length + 40 * oddPairs));
  if (!isEnglish) return foreign;
  const english = TOKEN + 15 * Math.max(0, length - 4) + 40 * Math.max(0, length - 10) + 85 * oddPairs;
  return Math.min(foreign, english);
}

function weightOfSpace(text: string, index: number): number {
  const next = codeAt(text, index + 1);
  // The next token takes in the space before it, unless it is a number or a rare character.
  if (next > SPACE) return (next < 0x7f ? !isDigit(next) : takesInSpace(next)) ? 0 : TOKEN;
  return next === SPACE && codeAt(text, index - 1) === SPACE ? TOKEN / 4 : TOKEN;
}

/** Whether the mark is sure to share a token with what follows it, as in "[m12]" and "it's". */
function isShared(text: string, index: number): boolean {
  const before = codeAt(text, index - 1);
  switch (text[index]) {
    case "[":
      return (index === 0 || before === 0x0a) && text[index + 1] === "m" && isDigit(codeAt(text, index + 2));
    case "'":
      return isLetter(before) && (text.startsWith("s ", index + 1) || text.startsWith("t ", index + 1));
    case ".":
    case "?":
    case ")":
      return isLetter(before) && codeAt(text, index + 1) === 0x0a;
    default:
      return false;
  }
}

/**
 * Overestimates on purpose, in one pass. Every provider has its own tokenizer and not all are published, while "four
 * characters a token" holds only for English: Amharic can take three tokens a character.
 *
 * All but the letters a to z count as the most that they can take in o200k_base or cl100k_base. Words of those letters
 * are guessed from their spelling, because to be sure of them and still close on English takes the whole vocabulary.
 */
function estimate(text: string, margin: number): number {
  let total = 0;
  /** What the words would add if each letter were a token. */
  let doubt = 0;
  let englishLeft = 0;
  for (let index = 0; index < text.length;) {
    const start = index;
    let code = text.charCodeAt(index++);
    if (code >= 0x80) {
      total += TOKEN * tokensOfCharacter(code);
      if (code < 0x2000) englishLeft = 0;
    } else if (isLetter(code)) {
      let hash = withLetter(0, code);
      let last = code;
      const before = codeAt(text, start - 1);
      // A capital within a word, as in an id, is as bad as an odd pair.
      let oddPairs = isLetter(before) ? 1 : 0;
      for (; index < text.length && isSmall((code = text.charCodeAt(index))); index++) {
        if (((FOLLOWER_BITS[last & 0x1f] ?? 0) & letterBit(code)) === 0) oddPairs++;
        hash = withLetter(hash, code);
        last = code;
      }
      const length = index - start;
      const isEnglish = englishLeft > 0 && before === SPACE;
      if (isEnglish && length > 3 && letterBit(last) & FOREIGN_ENDINGS) oddPairs++;
      const isCommon = has(ENGLISH, hash);
      const weight = isCommon || has(NEUTRAL, hash) ? TOKEN : weightOfWord(length, oddPairs, isEnglish);
      total += weight;
      doubt += length * TOKEN - weight;
      englishLeft = isCommon ? ENGLISH_REACH : englishLeft - 1;
    } else if (isDigit(code)) {
      while (isDigit(codeAt(text, index))) index++;
      // Digits go in threes, which another script's digit before them puts out of step.
      total += TOKEN * Math.ceil((index - start + (codeAt(text, start - 1) >= 0x80 ? 2 : 0)) / 3);
    } else if (code === SPACE) total += weightOfSpace(text, start);
    else if (!isShared(text, start)) total += TOKEN;
  }
  return Math.ceil((total + Math.min(doubt, margin)) / TOKEN);
}

/** Guesses at words even out over a long text. The margin is for a short one, where they may not. */
export const estimateTokens = (text: string) => estimate(text, 3 * TOKEN);

/** For one of many pieces that are added up. Its margin is only for having been cut within a word. */
export const estimatePiece = (text: string) => estimate(text, 40);

export function estimateInput({ system, user, schema }: ModelRequest): number {
  const schemaTokens = schema ? estimateTokens(JSON.stringify(schema)) : 0;
  return estimateTokens(system) + estimateTokens(user) + schemaTokens + FRAMING_TOKENS;
}
