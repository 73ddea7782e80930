const REDACTED = "[redacted]";

/** Credentials that their issuers gave a shape of their own. Length or randomness alone would also match hashes. */
const TOKENS = [
  /[sr]k[-_](?=[\w-]{0,200}\d|[\w-]{0,200}[A-Z])(?=[\w-]{0,200}?[A-Za-z\d]{16})[\w-]{20,}/, // OpenAI, DeepSeek, Stripe…
  /sk-(?:ant|proj|or|svcacct|admin)-[\w-]{20,}/,
  /(?:gh[pousr]|gsk|hf|npm|r8|whsec|do[por]_v1|shp(?:at|ss|ca))_[A-Za-z\d]{20,}/,
  /(?:github_pat_|glpat-|GOCSPX-|pypi-AgE|dckr_pat_|lin_api_|ya29\.)[\w-]{20,}/,
  /(?:xai|pplx|csk)-[A-Za-z\d]{32,}/,
  /x(?:ox[abeprs]|app)-\d[\w-]{10,}/, // Slack
  /AIza[\w-]{30,}/, // Google
  /A[KS]IA[A-Z\d]{16}\b/, // AWS
  /SG\.[\w-]{20,}\.[\w-]{20,}/, // SendGrid
  /[MNO][\w-]{22,27}\.[\w-]{6}\.[\w-]{27,}/, // a Discord bot
  /(?:bot)?\d{8,10}:AA[\w-]{30,}/, // a Telegram bot
  /eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]{8,}/, // a JSON Web Token
];

const KEY_LINE = "[A-Z\\d ]{0,30}PRIVATE KEY(?: BLOCK)?-----";
/** Without its last line, as when a message was too short for it, a key goes on for as long as it looks like one. */
const KEY_BODY = String.raw`(?:(?!-----BEGIN)[^]){0,16000}?-----END ${KEY_LINE}|(?:(?:\s|\\n)+[A-Za-z\d+/=]{16,}…?)+`;

/** A value is taken for a secret by its label only if it has a digit: `token = process.env.TOKEN` is code. */
const VALUE = String.raw`(?!0x)(?=[\w+/.~-]{0,200}\d)(?=[\w+/.~-]{0,200}[a-z])[\w+/.~-]{15,}[\w+/~-]=*`;
const IS = String.raw`["'\x60*]{0,2} ?[:=] ?["'\x60]?`;

/** The first group of each is kept. */
const SECRETS = [
  new RegExp(`()-----BEGIN ${KEY_LINE}(?:${KEY_BODY})`, "g"),
  new RegExp(String.raw`((?<![\w-])_{0,2})(?:${TOKENS.map(({ source }) => source).join("|")})`, "g"),
  // The password in an address may itself have an @.
  /(:\/\/[^\s:/@]{0,200}:)(?!\[redacted\]@|\d{1,5}[?#,)])[^\s/]{1,200}(?=@[\w[])/g,
  /(\/api(?:\/v\d+)?\/webhooks\/\d+\/|hooks\.slack\.com\/services\/\w+\/\w+\/)[\w-]{20,}/g,
  new RegExp(`((?:(?:api|access|secret|private|account)[ _-]?key|secret|token)${IS}|bearer )${VALUE}`, "gi"),
  new RegExp(`(authorization${IS}(?:basic|bot|token) )${VALUE}`, "gi"),
  new RegExp(String.raw`(passw(?:or)?d${IS})(?!\[redacted)(?=[^\s"'&]{0,99}\d)[^\s"'\x60&;|]{8,}`, "gi"),
];

/** Every secret above has a long word or one of these marks, and few messages do. */
const MAY_HOLD_SECRET = /(?:^|\s)\S{16}|:\/\/|-----BEGIN|passw/i;

/** Replaces the keys, tokens and passwords that members paste by mistake, and counts them. */
export class Redactor {
  count = 0;

  redact(text: string): string {
    if (!MAY_HOLD_SECRET.test(text)) return text;
    let redacted = text;
    for (const secret of SECRETS) redacted = redacted.replace(secret, this.#replace);
    return redacted;
  }

  readonly #replace = (_: string, kept: string) => {
    this.count += 1;
    return kept + REDACTED;
  };
}
