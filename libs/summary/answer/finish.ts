import { count } from "../../base/wording.ts";
import type { Conversation } from "../conversation.ts";
import { parseMarkdown } from "../markdown/parse.ts";
import { type Flag, replacePhrases, text } from "../markdown/tree.ts";
import { toMarkdown } from "../markdown/write.ts";
import { textWithQuote } from "../passages.ts";
import type { Note, Summary } from "../types.ts";
import { markerRestorer } from "./bare-citations.ts";
import { linkCitations, undressCitations } from "./citations.ts";
import { checkLinks } from "./links.ts";
import { flagsOf, Points } from "./points.ts";

interface Origin {
  /** What else the model was shown. */
  prompts: string[];
  topics: string[];
  /** Whether the answer only quotes its sources, as the extractive engine's does. */
  isQuoted: boolean;
}

export interface CheckedAnswer {
  points: Points;
  unknownLinks: number;
}

const FLAG_NOTES: [Flag["reason"], Note["code"], string][] = [
  ["not-found", "unknown-citations", "no message of this conversation"],
  ["unrelated", "unrelated-citations", "messages that seem to be about something else"],
  ["unsupported", "unsupported-claims", "messages in which a second reading found no support"],
];

/** Parses an answer, and makes every check that needs no model. */
export function checkAnswer(answer: string, conversation: Conversation, origin: Origin): CheckedAnswer {
  const { prompts, topics } = origin;
  const tree = parseMarkdown(answer);
  const restoreMarkers = markerRestorer(answer, prompts, conversation);
  replacePhrases(tree, (phrase) =>
    phrase.type === "text" ? [text(restoreMarkers(phrase.value))] : undefined,
  );
  undressCitations(tree);
  const unknownLinks = checkLinks(tree, () => [
    ...prompts,
    ...topics,
    ...conversation.messages.map(textWithQuote),
  ]);
  linkCitations(tree, conversation);

  const points = new Points(tree);
  return { points, unknownLinks };
}

/** Writes an answer out, with what the checks found. */
export function finishAnswer({
  points,
  unknownLinks,
}: CheckedAnswer): Pick<Summary, "text" | "tree" | "points" | "notes"> {
  const claims = points.all.filter(({ isLabel }) => !isLabel);
  const flags = claims.map(flagsOf);
  const notes = FLAG_NOTES.flatMap(([reason, code, what]): Note[] => {
    const flagged = flags.filter((reasons) => reasons.includes(reason)).length;
    return flagged
      ? [{ code, message: `${count(flagged, "claim cites", "claims cite")} ${what}: see ⚠️.` }]
      : [];
  });
  if (unknownLinks > 0) {
    const them = count(unknownLinks, "link was", "links were");
    notes.push({ code: "unknown-links", message: `${them} not in the conversation, and can't be clicked.` });
  }

  const tree = points.toTree();
  const counts = {
    total: claims.length,
    supported: claims.filter(({ ranges }, index) => ranges.length > 0 && flags[index]?.length === 0).length,
    flagged: flags.filter((reasons) => reasons.some((reason) => reason !== "not-checked")).length,
  };
  return { text: toMarkdown(tree) || "…", tree, points: counts, notes };
}
