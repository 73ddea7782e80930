/** `\b` knows only ASCII, and scripts without spaces need no boundary at all. */
function phrases(spaced: string[], unspaced = "(?!)"): RegExp {
  return new RegExp(`(?<!\\p{L})(${spaced.join("|")})(?!\\p{L})|${unspaced}`, "iu");
}

const DECISION = phrases(
  [
    "(we|i|they|team)( have| has|['’]ve| all| finally| just| also)* (decided|agreed|settled on|chosen|chose|voted)",
    "it(['’]s| is| was| has been) (decided|agreed|settled|official|approved)",
    "(final (call|decision)|decision|decided|agreed|resolved|conclusion|action item)(?=:)",
    "(the|our|final) (decision|plan|consensus) is",
    "(we(['’]ll| will)|let['’]?s) (go with|go for|stick with|stick to)",
    "we(['’]ll| will) (switch to|move(?! on| forward)|ship|release|launch|drop|adopt|postpone|freeze|meet)",
    "we(['’]re| are) (going with|sticking with|switching to|moving to|shipping|dropping|postponing)",
    "(?<!(that|which|who) )(is|are|was|has been) (approved|cancell?ed|postponed|rescheduled|moved to)",
    "from now on",
    "beschlossen|entschieden|geeinigt|wir nehmen", // German
    "(a|avons|est) (décidé|convenu)|on part sur", // French
    "decidimos|(hemos|está|queda|ficou) (decidido|acordado|combinado)|acordamos|quedamos en", // Spanish, Portuguese
    "(abbiamo|è) deciso", // Italian
    "besloten|afgesproken", // Dutch
    "zdecydowaliśmy|ustaliliśmy|postanowione", // Polish
    "решили|решено|договорились|вирішили|домовилися", // Russian, Ukrainian
    "karar verdik|kararlaştırdık", // Turkish
    "αποφασίσαμε", // Greek
    "قررنا|اتفقنا|החלטנו", // Arabic, Hebrew
    "तय (किया|हुआ)|फैसला (किया|लिया)", // Hindi
    "(kita|kami) (memutuskan|sepakat)|đã quyết định", // Indonesian, Vietnamese
  ],
  "决定|決定|敲定|決まりました|決めました|ことにしま|ことにした|결정했|기로 했|ตัดสินใจ",
);

/** These decide nothing until somebody agrees. */
const PROPOSAL =
  /\b(let['’]?s(?! (see|say|hope|move on)\b)|we should|we(['’]ll| will) (use|keep)|I (propose|suggest))\b/i;
const ASSENT =
  /^(?:(?:ok(?:ay)?|yes|yeah|yep)\W+)?(?:\+1|👍|(?:agreed|i agree|deal|sounds (?:good|great)|works for me|good (?:idea|plan|call)|will do|let['’]?s do (?:it|that))\b)(?!.*\bbut\b)/i;

/** Words that make a decision a possibility, or deny it, when they come before it. */
const UNDECIDED = phrases(
  [
    "if|unless|whether|once|when|until|before|maybe|perhaps|suppose|hope|not|never|nothing|\\p{L}+n['’]t",
    "nicht|nichts|wenn|falls|pas|rien|si|no|não|non|niet|nie|не|если|якщо|δεν|لم|لا|לא|नहीं|belum|chưa",
  ],
  "还没|還沒|没有|未|如果|まだ|아직|ยังไม่",
);

const QUESTION_MARK =
  /[?？؟][\s!?.)"”\p{Extended_Pictographic}\uFE0F]{0,8}([:;=]-?\S)?$|\p{sc=Greek};$|[吗嗎][。]?$|[ますで]か。?$/u;
const UNMARKED_QUESTION =
  /^((does|has|can|did) any(one|body)|any(one|body) know|how (do|can) (i|we|you)) [^.!]*$/i;

/** Openings that lean on something said before, which a reader of the summary won't have. */
const LEANS_BACK =
  /^\W*(it|its|that|this|these|those|they|them|he|she|but|and|or|also|because|which|then|otherwise|therefore|though|however|yes|yeah|yep|no|nope|same|oh|ah|thanks?|thx|sorry|lol)\b/i;

/** English talk also puts a question mark on a hesitant statement. A real question has a clause that opens like one. */
const ENGLISH = /\b(the|it|to|that|is|of|i)\b.*\b(the|it|that|this|you|be|from)\b/i;
const ASKS =
  /(^|[,:;–—-] |^(so|and|but|ok|hey|hi|also|btw) )(wh(at|o|en|ere|y|ich)|how|any\w*|is|are|was|were|do|does|did|has|have|can|could|should|shall|would|will)\b/i;

/** A question about what was just said or shown, or a mere scrap of one. */
const ASKS_BACK =
  /\b(you mean|(is|was|does|did) (it|that)|like (this|that))\b(?! (possible|ok|true|worth|make))|^(the|an?|or) [^,]*$|\b(this|that|these|those)( \w+)?\?/i;

export const asksBack = (question: string) => ASKS_BACK.test(question);
export const reallyAsks = (question: string) => ASKS.test(question) || !ENGLISH.test(question);

/** Talk about the talk, and about the speaker. */
const CHATTER =
  /\b(I(['’]m| am| was| used| thought| always| never)|sorry|thanks|my (field|experience|opinion)|lol|haha)\b/i;

/** A sentence that breaks off, or an item cut out of a list. */
const UNFINISHED = /^\(?\w[)-] |([:：,—]\.?|\b(and|but|or|so|the|an?|of|to|if|can|because|\w+'s))$/i;

/** A stammer, or the padding of someone who is thinking aloud. In other languages, "um" is a word. */
const RAMBLING = /\b(\w+),? \1\b|\b(u[hm]|you know|I mean|I guess|kinda|sort of|or something|or whatever)\b/i;

export const rambles = (text: string) => RAMBLING.test(text) && ENGLISH.test(text);
export const countPersons = (text: string) => text.match(/\b(I|me|my|you|your)\b/gi)?.length ?? 0;
export const isUnfinished = (text: string) => UNFINISHED.test(text);
export const isChatter = (text: string) => CHATTER.test(text);
export const isQuestion = (text: string) => QUESTION_MARK.test(text) || UNMARKED_QUESTION.test(text);
export const leansBack = (text: string) => LEANS_BACK.test(text);

export const mayHoldDecision = (text: string) => DECISION.test(text);

export const statesDecision = (sentence: string) => affirms(DECISION, sentence);
export const makesProposal = (sentence: string) => affirms(PROPOSAL, sentence);
export const assents = (text: string) => ASSENT.test(text);

function affirms(cue: RegExp, sentence: string): boolean {
  const start = sentence.search(cue);
  if (start < 0) return false;
  const clauses = sentence.slice(0, start).split(/[;:，]/);
  return !UNDECIDED.test(clauses.at(-1) ?? "");
}

/** A greeting, or a call to the whole room. */
const OPENS_TALK = phrases(
  [
    "^(hi|hello|hey|hiya|greetings|(good )?(morning|evening)|hallo|hola|olá|salut|bonjour|ciao|привет)",
    "any ?(one|body)|some(one|body)|guys|folks|everyone|question|btw|by the way|unrelated",
  ],
  "^(大家好|你好|请问|こんにちは|안녕)",
);
const STATES_NEED =
  /\b(how (do|can|to|would)|is there|i(['’]?m| am) (trying|having|looking)|i (have|need|want|just|can['’]?t)|my)\b/i;
const ADVISES = /\b(you|your|u|try)\b/i;

const GREETING = /^(@\S+ |(hi|hello|hey|ok|okay|so|btw)( all| guys| folks| everyone| there)?[,.!: ]+)+/i;

export const withoutGreeting = (text: string) => text.replace(GREETING, "");
export const opensTalk = (text: string) => OPENS_TALK.test(text);
export const statesNeed = (text: string) => STATES_NEED.test(text);
export const advises = (text: string) => ADVISES.test(text);
