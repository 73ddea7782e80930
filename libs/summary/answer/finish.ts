import { count } from "../../base/wording.ts";
import type { Conversation } from "../conversation.ts";
import { CITATION } from "../markers.ts";
import { textWithQuote } from "../passages.ts";
import type { Note } from "../types.ts";
import { markerRestorer } from "./bare-citations.ts";
import { Citations } from "./citations.ts";
import { LinkChecker } from "./links.ts";

const CODE = /(?<!\\)(```[^]*?(?:```|$)|``[^`\n][^\n]*?``|`[^`\n]+`)/;
/** A citation that the model put in code, or made into a link to an address of its own. */
const DRESSED_CITATION = new RegExp(
  `(?<!\`)\`(${CITATION}+)\`(?!\`)|(${CITATION})\\((?:https?:|#)[^\\s)]*\\)`,
  "gi",
);

/** Turns an answer's markers into jump links, and makes links that nobody posted unclickable. */
export function finishAnswer(
  answer: string,
  conversation: Conversation,
  { prompts, topics }: { prompts: string[]; topics: string[] },
): { text: string; notes: Note[] } {
  const restoreMarkers = markerRestorer(answer, prompts, conversation);
  const citations = new Citations(conversation, restoreMarkers(answer));
  const links = new LinkChecker(() => [...prompts, ...topics, ...conversation.messages.map(textWithQuote)]);
  const text = changeProse(answer.replaceAll(DRESSED_CITATION, "$1$2"), (prose) =>
    citations.link(links.check(restoreMarkers(prose))),
  );

  const notes: Note[] = [];
  if (citations.flaggedCount > 0) {
    const claims = count(citations.flaggedCount, "claim cites", "claims cite");
    notes.push({ code: "unknown-citations", message: `${claims} no message of this conversation: see ⚠️.` });
  }
  if (links.unknownCount > 0) {
    const them = count(links.unknownCount, "link was", "links were");
    notes.push({ code: "unknown-links", message: `${them} not in the conversation, and can't be clicked.` });
  }
  return { text, notes };
}

/** Changes what is outside code, and leaves no backtick loose to pair with one that `change` adds. */
function changeProse(markdown: string, change: (prose: string) => string): string {
  const pieces = markdown.split(CODE).map((piece, index) => {
    const isCode = index % 2 === 1;
    if (isCode) return /^```(?![^]*```$)/.test(piece) ? `${piece}\n\`\`\`` : piece;
    const prose = change(piece.replaceAll(/\\*`/g, "\\`"));
    return prose.replace(/^`/, " `").replace(/`$/, "` ");
  });
  return pieces.join("").trim();
}
