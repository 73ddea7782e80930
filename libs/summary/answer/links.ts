import type { Link, PhrasingContent, Root } from "mdast";
import { ADDRESSES, unescaped, withoutPunctuation } from "../markdown/addresses.ts";
import { replaceMatches, replacePhrases, text, wordsOf } from "../markdown/tree.ts";
import { hasMarkers } from "../markers.ts";

const MAY_HAVE_ADDRESS = /:\/\/|www\.|discord/i;
const PERHAPS_ESCAPED = new RegExp(String.raw`\\?(${ADDRESSES.source})`, "gi");

/**
 * A model can invent an address, or be talked into one. Only those that it was shown stay links, and the others
 * become code, whose number is returned. `inputs` gives what it was shown, and is called only if there is a link.
 */
export function checkLinks(tree: Root, inputs: () => string[]): number {
  let known: Set<string> | undefined;
  let unknownCount = 0;
  const isKnown = (address: string) => (known ??= addressesIn(inputs())).has(comparable(address));

  function checkAddress(address: string, markup = ""): PhrasingContent {
    if (isKnown(address))
      return { type: "link", url: urlOf(address), children: [text(address)], data: { markup } };
    unknownCount++;
    return { type: "inlineCode", value: address };
  }

  function checkLink(link: Link): PhrasingContent[] {
    const { url } = link;
    const label = wordsOf(link);
    if (label === url || !label.trim()) return [checkAddress(url, link.data?.markup)];
    // A label that is a number would pass for a citation, and one that is an address for another site.
    const isMisleading = /^\[\d+\]$/.test(label) || label.search(ADDRESSES) >= 0;
    if (isKnown(url) && !isMisleading && !hasMarkers(label)) return [{ ...link, url: urlOf(url) }];
    replacePhrases(link, check);
    return [...link.children, text(" ("), checkAddress(url), text(")")];
  }

  function check(phrase: PhrasingContent): PhrasingContent[] | undefined {
    if (phrase.type === "link") return checkLink(phrase);
    if (phrase.type !== "text" || !MAY_HAVE_ADDRESS.test(phrase.value)) return undefined;
    return replaceMatches(phrase.value, PERHAPS_ESCAPED, ([, match = ""]) => {
      const address = withoutPunctuation(match);
      return [checkAddress(address), text(match.slice(address.length))];
    });
  }

  // A link to nowhere goes first, so that an address which it splits in two is checked whole.
  replacePhrases(tree, (phrase) =>
    phrase.type === "link" && !phrase.url ? [text(wordsOf(phrase))] : undefined,
  );
  replacePhrases(tree, check);
  return unknownCount;
}

function addressesIn(texts: string[]): Set<string> {
  const addresses = texts.flatMap((input) => (MAY_HAVE_ADDRESS.test(input) && input.match(ADDRESSES)) || []);
  return new Set(addresses.map(comparable));
}

function comparable(address: string): string {
  return withoutPunctuation(unescaped(address))
    .replace(/^https?:\/\//i, "")
    .replace(/^[^/]*/, (host) => host.toLowerCase())
    .replace(/\/$/, "");
}

/** With a scheme, and without the punctuation that `comparable` overlooks, which could end the link early. */
function urlOf(address: string): string {
  return withoutPunctuation(/^\w+:\/\//.test(address) ? address : `https://${address}`);
}
