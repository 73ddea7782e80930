/**
 * The runs of three-byte characters whose first two bytes are a token in both o200k_base and cl100k_base, so that each
 * takes two tokens at most. They hold the common characters of Chinese, Japanese, Korean, Thai and India's scripts.
 */
const TWO_TOKENS =
  "900-aff b80-ebf f00-f7f 1000-103f 10c0-10ff 1780-17ff 1e80-1eff 2000-20bf 2100-21bf 2200-227f 2440-247f " +
  "2500-267f 2700-27bf 3000-30ff 3140-317f 4e00-507f 50c0-50ff 5140-547f 54c0-55bf 56c0-577f 57c0-597f 59c0-59ff " +
  "5b40-5cbf 5dc0-607f 60c0-613f 6200-63ff 6440-64bf 6500-687f 68c0-68ff 6940-697f 6b00-6f3f 7040-707f 7100-713f " +
  "7200-727f 7380-743f 7500-757f 7640-777f 7840-78bf 7900-7bff 7c40-7cbf 7d00-7d7f 7e80-7fbf 8000-80ff 81c0-837f " +
  "83c0-843f 8640-867f 8840-88ff 8980-8abf 8b40-8dff 8f40-90ff 91c0-91ff 9300-933f 9480-977f 9800-98ff 9980-99bf " +
  "9a40-9a7f 9ec0-9eff 9f80-9fbf ac00-acff ad40-ad7f adc0-ae7f b080-b0bf b100-b17f b280-b2ff b340-b37f b3c0-b43f " +
  "b4c0-b53f b780-b87f b8c0-b8ff b940-b9ff ba40-babf bbc0-bc3f bc80-bcff bd80-bdbf be00-be3f c080-c1bf c280-c2ff " +
  "c540-c7bf c800-c83f c900-c93f c980-c9ff cc00-cc3f cc80-ccbf cd80-cdbf ce40-ce7f d040-d07f d0c0-d13f d280-d2bf " +
  "d300-d33f d540-d57f d600-d67f f080-f0bf fe00-fe3f ff00-ffff";

/** One token in both, whatever follows. Those in the first list are one even with a space before them. */
const ONE_TOKEN_WITH_SPACE =
  "АБВГДЕЗИКМНОПРСТУЭабвгдежзиклмнопрстуфхцчшэяіαβγδεκλμνπστφאבהלמשأإابتجحخدرسشصعفقكلمنهويپک–—‘’“”…";
const ONE_TOKEN = "ЛЦЧЯйщъыьюёάέήίηθιορςυχωόדוחיערתةثذزضطظغىگی";

const TOKENS = new Uint8Array(0x10000).fill(3).fill(2, 0, 0x800).fill(2, 0xd800, 0xe000);
for (const run of TWO_TOKENS.split(" ")) {
  const [first = 0, last = 0] = run.split("-").map((hex) => Number.parseInt(hex, 16));
  TOKENS.fill(2, first, last + 1);
}
for (const character of ONE_TOKEN + ONE_TOKEN_WITH_SPACE) TOKENS[character.charCodeAt(0)] = 1;

const TAKES_IN_SPACE = new Set(Array.from(ONE_TOKEN_WITH_SPACE, (character) => character.charCodeAt(0)));

/** The most that a UTF-16 code unit beyond ASCII can take. A rare character takes a token for each of its bytes. */
export const tokensOfCharacter = (code: number) => TOKENS[code] ?? 3;

export const takesInSpace = (code: number) => TAKES_IN_SPACE.has(code);
