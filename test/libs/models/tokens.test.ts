import { createHash } from "node:crypto";
import fc from "fast-check";
import { countTokens as cl100k } from "gpt-tokenizer/encoding/cl100k_base";
import { countTokens as o200k } from "gpt-tokenizer/encoding/o200k_base";
import { expect, test } from "vitest";
import { estimateTokens } from "../../../libs/models/index.ts";

const isUnder = (text: string) => estimateTokens(text) < Math.max(o200k(text), cl100k(text));
const range = (first: number, last: number, step = 1) =>
  Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, n) =>
    String.fromCodePoint(first + n * step),
  );

const noise = createHash("shake256", { outputLength: 300 }).update("noise").digest();

test.each([
  "We agreed to move the release to Friday, because the tests are still failing.",
  "[m1] ok",
  "see teade on kasutusel",
  "the xylitol was zinfandel",
  "Päätimme siirtää julkaisun perjantaille, koska testit epäonnistuvat yhä.",
  "Мы решили перенести выпуск на пятницу, потому что тесты всё ещё падают.",
  "Αποφασίσαμε να μεταφέρουμε την κυκλοφορία την Παρασκευή.",
  "قررنا تأجيل الإصدار إلى يوم الجمعة لأن الاختبارات ما زالت تفشل.",
  "हमने रिलीज़ को शुक्रवार तक टालने का फैसला किया।",
  "我們決定把發佈推遲到星期五，因為測試仍然失敗。",
  "ልቀቱን ወደ አርብ ለማዛወር ወስነናል።",
  "🎉🧑‍🚀🇳🇴👍🏽🫠",
  "1163089213405237248 2024-07-25T09:22:41Z",
  "Tumeamua kuahirisha toleo hadi Ijumaa kwa sababu majaribio bado yanashindwa.",
  "Sinqume ukuhlehlisa ukukhishwa kuze kube uLwesihlanu ngoba izivivinyo zisehluleka.",
  "Rydym wedi penderfynu gohirio'r rhyddhau tan ddydd Gwener.",
  "Chúng tôi quyết định dời bản phát hành sang thứ Sáu.",
  "yaar the deployment kal raat ko phir se fail ho gaya tha, tumhe dekhna chahiye",
  "Біз шығарылымды жұмаға ауыстыруды ұйғардық.",
  "Մենք որոշեցինք թողարկումը տեղափոխել ուրբաթ։",
  "გამოშვება პარასკევისთვის გადავდეთ.",
  "החלטנו לדחות את השחרור ליום שישי.",
  "موږ پرېکړه وکړه چې خپرول جمعې ته وځنډوو.",
  "ଆମେ ଶୁକ୍ରବାର ପର୍ଯ୍ୟନ୍ତ ଅପେକ୍ଷା କରିବୁ।",
  "வெளியீட்டை வெள்ளிக்கிழமைக்கு மாற்றினோம்.",
  "เราตัดสินใจเลื่อนไปวันศุกร์",
  "သောကြာနေ့သို့ ရွှေ့လိုက်သည်။",
  "ᏣᎳᎩ ᎦᏬᏂᎯᏍᏗ ᎠᏕᎶᏆᏍᏗ",
  "佢哋話聽日唔嚟喇，啲嘢仲未搞掂，你嗰邊點呀？",
  "リリースを金曜日に延期しました。",
  "테스트가 깨져서 출시를 금요일로 미뤘어요 ㅋㅋㅋ",
  "𝓯𝓪𝓷𝓬𝔂 ｗｉｄｅ z̷̢̈a̶͓͝l̸̰̈́g̵̱͝o (╯°□°)╯︵ ┻━┻",
  "The patient was given acetaminophen and hydrochlorothiazide for the thrombocytopenic purpura.",
  "try this: sudo dpkg-reconfigure xserver-xorg && lspci -nnk | grep -iA2 vga",
  "if (!rows[0]?.ok) {\n\treturn xs.map((x) => x ** 2);\n}",
  "see https://example.com/watch?v=dQw4w9WgXcQ&utm_source=x%20y#t=1m2s",
  noise.toString("base64"),
  noise.toString("hex"),
  noise.join(" "),
])("the estimate is not under either of OpenAI's counts: %#", (text) => {
  expect(isUnder(text)).toBe(false);
});

test("no character is estimated under, alone or after a space", () => {
  // Characters that differ only in their last byte cost the same at worst, so some of each 64 stand for the rest.
  const characters = [...range(0, 0x7ff), ...range(0x800, 0xffff, 13), ...range(0x1_0000, 0x10_ffff, 997)];
  expect(characters.flatMap((character) => [character, ` ${character}`]).filter(isUnder)).toEqual([]);
});

test("a letter that counts as one token stays whole beside the first byte of any other character", () => {
  const letters = range(0x80, 0x2fff).filter((letter) => estimateTokens(letter) === 1);
  const others = [...range(0x90, 0x7ff, 64), ...range(0x1047, 0xffff, 0x1000), "ก", "😀"];
  expect(letters.length).toBeGreaterThan(100);
  expect(letters.flatMap((letter) => others.map((other) => letter + other)).filter(isUnder)).toEqual([]);
});

const between = (min: number, max: number) =>
  fc.integer({ min, max }).map((code) => String.fromCodePoint(code));
const ALPHABETS = {
  Chinese: between(0x3400, 0x9fff),
  Korean: between(0xac00, 0xd7a3),
  Japanese: between(0x3041, 0x30ff),
  Russian: between(0x410, 0x44f),
  Cyrillic: between(0x400, 0x52f),
  Greek: between(0x391, 0x3ce),
  "Hebrew and Arabic": between(0x5d0, 0x6ff),
  "India's and Thai": between(0x900, 0xeff),
  emoji: between(0x1_f300, 0x1_faff),
  "any character": between(0x80, 0x10_ffff),
  "small Latin letters": between(0x61, 0x7a),
  ASCII: between(0, 0x7f),
  "spaces, digits and marks": fc.constantFrom(" ", "\n", "\t", "7", "٣", ".", "?", ")", "[", "[m1", "'s "),
};

test.each(Object.entries({ ...ALPHABETS, mixed: fc.oneof(...Object.values(ALPHABETS)) }))(
  "random text is not estimated under: %s",
  (_, character) => {
    const unit = fc.oneof({ arbitrary: character, weight: 5 }, fc.constant(" "));
    fc.assert(
      fc.property(fc.string({ unit, maxLength: 60, size: "max" }), (text) => {
        expect(isUnder(text)).toBe(false);
      }),
      { seed: 18, numRuns: 150 },
    );
  },
);

test("the estimate for English chat is within 1.3 times the count", () => {
  const chat = [
    "[m1] maple: has anyone tried the new build? it keeps crashing when I open the settings page",
    "[m2] otter: Yes, same here. I think it's because the config file moved, but I haven't checked.",
    "[m3] maple (replying to m2): thanks, that was it! We should probably mention that in the release notes",
  ].join("\n");
  expect(estimateTokens(chat) / o200k(chat)).toBeGreaterThan(1);
  expect(estimateTokens(chat) / o200k(chat)).toBeLessThanOrEqual(1.3);
});
