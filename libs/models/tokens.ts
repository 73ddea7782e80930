import type { ModelRequest } from "./types.ts";

/** Roles and separators that a provider adds around the text. */
export const FRAMING_TOKENS = 32;

/** Weights are in hundredths of a token, so that sums stay whole numbers. */
const TOKEN = 100;

/** Common in English, and rare in other languages. */
const ENGLISH_WORDS =
  "about after again all and any are back been before being both but can could did does doing don each even first " +
  "from get going good got has have here his how if into it its just know like look make many maybe more most much " +
  "need new not now only other our out over really right same see she should some still such sure than thank thanks " +
  "that the their them then there these they thing think this those try use used using very way well were what when " +
  "where which while who why with work would yeah yes you your";
/** So many words after one of those are taken for English. */
const ENGLISH_REACH = 8;

/** A word's letters as one small number. Only words of up to six letters have one to themselves. */
const withLetter = (key: number, code: number) => ((key << 5) | (code & 0x1f)) & 0x3fff_ffff;
const ENGLISH = new Set(ENGLISH_WORDS.split(" ").map((word) => Buffer.from(word).reduce(withLetter, 0)));

/** For each letter from a to z, those that commonly follow it in English. Any other pair tends to start a new token. */
const FOLLOWERS =
  "bcdghiklmnprstuvwy aeiloruy acehiklortu aeiorsuy acdefghilmnoprstvwxy aefimortu aehinorsu aeimortu abcdefgklmnoprstv eu aeins adeiklorstuy abeimoprsuy " +
  "acdefgiklnostuy abcdefghiklmnoprstuvw aeiloprtu u acdegiklmnorstuy acefhiklnopstuy aehilorstuwy abcdeghilmnprst aeio aehino pt beios ";
const letterBit = (code: number) => 1 << (code & 0x1f);
const bitsOf = (letters: string) => Buffer.from(letters).reduce((bits, code) => bits | letterBit(code), 0);
const FOLLOWER_BITS = Int32Array.from(["", ...FOLLOWERS.split(" ")], bitsOf);
/** Few English words end in these. */
const FOREIGN_ENDINGS = bitsOf("aiou");

const isSmall = (code: number) => code >= 0x61 && code <= 0x7a;
const isCapital = (code: number) => code >= 0x41 && code <= 0x5a;
const isDigit = (code: number) => code >= 0x30 && code <= 0x39;

function weightBeyondAscii(code: number): number {
  if (code >= 0x430 && code < 0x450) return 80; // the small letters of Russian
  if (code >= 0x3ac && code < 0x3d0) return 130; // those of Greek
  if ((code >= 0x5d0 && code < 0x5eb) || (code >= 0x627 && code < 0x64b)) return 130; // Hebrew and Arabic
  if (code < 0x800) return 200; // two bytes in UTF-8, and a token is never less than a byte
  if (code >= 0x900 && code < 0xe80) return code >= 0xb00 && code < 0xb80 ? 300 : 200; // India's but Odia, and Thai
  if (code >= 0x2010 && code < 0x2028) return 150; // dashes and quotation marks
  if (code >= 0x3000 && code < 0x3100) return 150; // Japanese syllables
  if ((code >= 0x4e00 && code < 0xa000) || (code >= 0xac00 && code < 0xd800)) return 200; // Chinese and Korean
  if (code >= 0xd800 && code < 0xe000) return 200; // half of a four-byte character, such as an emoji
  return 300;
}

/** Tokenizers hold most English words whole, and cut those of other languages every two or three letters. */
function weightOfWord(length: number, oddPairs: number, isEnglish: boolean): number {
  const foreign = Math.max(TOKEN, 10 + 43 * length + 40 * oddPairs);
  if (!isEnglish) return foreign;
  return Math.min(
    foreign,
    TOKEN + 15 * Math.max(0, length - 4) + 40 * Math.max(0, length - 10) + 85 * oddPairs,
  );
}

/** As in "it's" and "/usr", a mark often shares a token with the word after it, or with the end of its line. */
function weightOfMark(code: number, next: number): number {
  return code > 0x20 && (isSmall(next) || next === 0x0a) ? 50 : TOKEN;
}

function weightOfSpace(next: number): number {
  if (next === 0x20) return 25;
  // A word's first token takes in the space before it, in the scripts that tokenizers know well.
  if (next <= 0x20 || isDigit(next) || next >= 0x530) return TOKEN;
  return next < 0x80 ? 0 : 20;
}

/**
 * Overestimates on purpose, in one pass. Every provider has its own tokenizer and not all are published, while "four
 * characters a token" holds only for English: Amharic can take three tokens a character.
 */
export function estimateTokens(text: string): number {
  let total = 0;
  let englishLeft = 0;
  for (let index = 0; index < text.length;) {
    const start = index;
    let code = text.charCodeAt(index++);
    if (isSmall(code) || isCapital(code)) {
      let key = withLetter(0, code);
      let oddPairs = 0;
      for (; index < text.length && isSmall((code = text.charCodeAt(index))); index++) {
        if (((FOLLOWER_BITS[key & 0x1f] ?? 0) & letterBit(code)) === 0) oddPairs++;
        key = withLetter(key, code);
      }
      if (englishLeft > 0 && index - start > 3 && letterBit(key) & FOREIGN_ENDINGS) oddPairs++;
      const isCommon = index - start <= 6 && ENGLISH.has(key);
      total += isCommon ? TOKEN : weightOfWord(index - start, oddPairs, englishLeft > 0);
      // The text may be a piece of a longer one, cut within a word and between an odd pair.
      if (index === text.length) total += 40;
      englishLeft = isCommon ? ENGLISH_REACH : englishLeft - 1;
    } else if (isDigit(code)) {
      while (index < text.length && isDigit(text.charCodeAt(index))) index++;
      total += TOKEN * Math.ceil((index - start) / 3);
    } else if (code === 0x20) {
      total += weightOfSpace(index < text.length ? text.charCodeAt(index) : 0);
    } else if (code < 0x80) {
      total += weightOfMark(code, index < text.length ? text.charCodeAt(index) : 0);
    } else {
      total += weightBeyondAscii(code);
      if (code < 0x2000) englishLeft = 0;
    }
  }
  return Math.ceil(total / TOKEN);
}

export function estimateInput({ system, user, schema }: ModelRequest): number {
  const schemaTokens = schema ? estimateTokens(JSON.stringify(schema)) : 0;
  return estimateTokens(system) + estimateTokens(user) + schemaTokens + FRAMING_TOKENS;
}
