import { Parser } from "htmlparser2";
import type { Collector } from "./collector.ts";
import { damagedExport, notAnExport } from "./failures.ts";
import { HtmlPage } from "./html-page.ts";
import type { Element } from "./html-tree.ts";
import { MAX_MESSAGE_LENGTH, recordTooLong } from "./limits.ts";

/** The parser's work for each tag grows with its depth. An export goes about 20 deep. */
const MAX_DEPTH = 200;
/** What an element counts for towards a message's length. */
const TAG_LENGTH = 10;

/** Reads DiscordChatExporter's HTML. Only one message at a time is held as a tree. */
export async function readHtml(text: AsyncIterable<string>, collector: Collector): Promise<void> {
  const page = new HtmlPage(collector);
  /** The piece that is being built, and the elements that are open within it. */
  const open: Element[] = [];
  let depth = 0;
  let length = 0;
  const grow = (by: number) => {
    if ((length += by) > MAX_MESSAGE_LENGTH) throw recordTooLong("A message in the page");
  };

  const parser = new Parser({
    onopentag(tag, attributes) {
      if (++depth > MAX_DEPTH)
        throw damagedExport(`The page's elements are nested more than ${MAX_DEPTH} deep.`);
      const element = { tag, attributes, classes: attributes.class?.split(/\s+/) ?? [], children: [] };
      if (open.length === 0 && !page.opens(element)) return;
      grow(TAG_LENGTH);
      open.at(-1)?.children.push(element);
      open.push(element);
    },
    ontext(characters) {
      if (open.length === 0) return;
      grow(characters.length);
      open.at(-1)?.children.push(characters);
    },
    onclosetag() {
      depth--;
      const element = open.pop();
      if (!element || open.length > 0) return;
      length = 0;
      page.add(element);
    },
  });
  for await (const chunk of text) parser.write(chunk);
  parser.end();

  if (!page.isExport) throw notAnExport("The input is HTML, but not a page that DiscordChatExporter wrote.");
  page.end();
}
