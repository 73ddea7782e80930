/** What Discord, or a Markdown viewer, makes clickable by itself. An invite needs no scheme. */
const ADDRESS_START = String.raw`[a-z][a-z\d]{1,20}:\/\/|\bwww\.|discord\.gg\/|discord(?:app)?\.com\/invite\/`;
const ADDRESS = String.raw`(?:${ADDRESS_START})[^\s<>[\]"\x60、。，！？；：（）「」【】“”…]+`;
const LABEL = String.raw`(?:[^[\]\n]|\[[^[\]\n]{0,200}\]){0,300}`;
const TARGET = String.raw`(?:[a-z][a-z\d+.-]{0,20}:|\/\/|www\.)(?:[^\s()<>]|\([^\s()<>]{0,200}\)){1,2000}`;
const MASKED = String.raw`!?\[(${LABEL})\]\(\s?<?(${TARGET})>?(?: "[^"\n]{0,200}")?\s?\)`;

const ADDRESSES = new RegExp(ADDRESS, "gi");
const LINKS = new RegExp(String.raw`${MASKED}|\\{0,9}(?:<(${ADDRESS})>|(${ADDRESS}))`, "gi");
const MAY_HAVE_LINK = /:\/\/|\]\(|www\.|discord/i;

/** A model can invent an address, or be talked into one. Only those that it was shown stay clickable. */
export class LinkChecker {
  unknownCount = 0;
  readonly #inputs: () => string[];
  #known: Set<string> | undefined;

  /** `inputs` gives the texts that the model was shown. It is called only if there is a link to check. */
  constructor(inputs: () => string[]) {
    this.#inputs = inputs;
  }

  check(prose: string): string {
    if (!MAY_HAVE_LINK.test(prose)) return prose;
    return prose.replaceAll(
      LINKS,
      (link, label?: string, target?: string, enclosed?: string, bare?: string) => {
        if (target) return this.#checkMasked(label ?? "", target);
        const address = enclosed ?? withoutPunctuation(bare ?? "");
        return this.#isKnown(address) ? link : this.#disarm(address) + (bare?.slice(address.length) ?? "");
      },
    );
  }

  #checkMasked(label: string, target: string): string {
    const words = this.check(label);
    if (!this.#isKnown(target)) return label === target ? words : `${words} (${this.#disarm(target)})`;
    // A label that is a number would pass for a citation, and one that is an address for another site.
    return /^\[\d+\]$/.test(label) || label.search(ADDRESSES) >= 0 ? target : `[${label}](${target})`;
  }

  #disarm(address: string): string {
    this.unknownCount++;
    return `\`${address.replaceAll(/[\\`]/g, "")}\``;
  }

  #isKnown(address: string): boolean {
    this.#known ??= addressesIn(this.#inputs());
    return this.#known.has(comparable(address));
  }
}

function addressesIn(texts: string[]): Set<string> {
  const addresses = texts.flatMap((text) => (MAY_HAVE_LINK.test(text) && text.match(ADDRESSES)) || []);
  return new Set(addresses.map(comparable));
}

function comparable(address: string): string {
  return withoutPunctuation(address.replaceAll(/\\(?=[_*~()])/g, ""))
    .replace(/^https?:\/\//i, "")
    .replace(/^[^/]*/, (host) => host.toLowerCase())
    .replace(/\/$/, "");
}

/** Drops what ends the sentence rather than the address. A bracket that the address opened is its own. */
function withoutPunctuation(address: string): string {
  let unopened = address.split(")").length - address.split("(").length;
  let end = address.length;
  while (end > 0) {
    const last = address.charAt(end - 1);
    if (last === ")" ? unopened-- <= 0 : !".,;:!?*_~|'’\\".includes(last)) break;
    end--;
  }
  return address.slice(0, end);
}
