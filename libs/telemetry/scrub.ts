const HIDDEN = "[hidden]";
/** Anything shorter would match ordinary words. */
const MIN_SECRET_LENGTH = 8;

/** Secrets that arrive while running, known by their shape. The first group is kept. */
const SHAPES = [
  /(\/(?:webhooks|interactions)\/\d+\/)[\w.-]+/g,
  /(\bgh[pousr]_|\bgithub_pat_)[\w.-]+/g,
  /(:\/\/[^\s:/@"]*:)[^\s/@"]+(?=@)/g,
  /([?&]token=)[\w.%-]+/g,
];

/** Returns a function that removes from a line of JSON the given secrets, and anything shaped like one. */
export function createScrubber(secrets: readonly (string | undefined)[] = []): (text: string) => string {
  const known = secrets
    .map((secret) => secret?.trim() ?? "")
    .filter((secret) => secret.length >= MIN_SECRET_LENGTH)
    .map((secret) => JSON.stringify(secret).slice(1, -1));
  return (text) => {
    let scrubbed = text;
    for (const secret of known) scrubbed = scrubbed.replaceAll(secret, HIDDEN);
    for (const shape of SHAPES) scrubbed = scrubbed.replaceAll(shape, `$1${HIDDEN}`);
    return scrubbed;
  };
}
