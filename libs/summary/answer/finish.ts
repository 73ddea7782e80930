import { count } from "../../base/wording.ts";
import type { Transcript } from "../../transcript/index.ts";
import type { Conversation } from "../conversation.ts";
import { parseMarkdown } from "../markdown/parse.ts";
import { type Flag, replacePhrases, text } from "../markdown/tree.ts";
import { toMarkdown } from "../markdown/write.ts";
import { textWithQuote } from "../passages.ts";
import type { Note, Summary } from "../types.ts";
import type { Verification } from "../verify.ts";
import { markerRestorer } from "./bare-citations.ts";
import { linkCitations, undressCitations } from "./citations.ts";
import { checkLinks } from "./links.ts";
import { flagsOf, mark, type Point, Points } from "./points.ts";
import { hideSpoilers } from "./spoilers.ts";
import { unrelatedPoints } from "./support.ts";

interface Origin {
  /** What else the model was shown. */
  prompts: string[];
  channels: Transcript["channels"];
  /** Whether the answer only quotes its sources, as the extractive engine's does. */
  isQuoted: boolean;
}

interface CheckedAnswer {
  points: Points;
  unrelated: Set<Point>;
  unknownLinks: number;
}

const FLAG_NOTES: [Flag["reason"], Note["code"], string][] = [
  ["not-found", "unknown-citations", "no message of this conversation"],
  ["unrelated", "unrelated-citations", "messages that seem to be about something else"],
  ["unsupported", "unsupported-claims", "messages in which a second reading found no support"],
];

/** Parses an answer, and makes every check that needs no model. */
export function checkAnswer(answer: string, conversation: Conversation, origin: Origin): CheckedAnswer {
  const { prompts, channels, isQuoted } = origin;
  const tree = parseMarkdown(answer);
  const restoreMarkers = markerRestorer(answer, prompts, conversation);
  replacePhrases(tree, (phrase) =>
    phrase.type === "text" ? [text(restoreMarkers(phrase.value))] : undefined,
  );
  undressCitations(tree);
  const unknownLinks = checkLinks(tree, () => [
    ...prompts,
    ...channels.map(({ topic }) => topic ?? ""),
    ...conversation.messages.map(textWithQuote),
  ]);
  linkCitations(tree, conversation);

  const points = new Points(tree);
  hideSpoilers(tree, points.all, conversation, isQuoted);
  const titles = channels.map(({ name }) => name);
  const unrelated = new Set(isQuoted ? [] : unrelatedPoints(points.all, conversation, titles));
  return { points, unrelated, unknownLinks };
}

/** Writes an answer out, with what the checks found. A model's verdict on a point beats counting its words. */
export function finishAnswer(
  { points, unrelated, unknownLinks }: CheckedAnswer,
  verification?: Verification,
): Pick<Summary, "text" | "tree" | "points" | "notes"> {
  const claims = points.all.filter(({ isLabel }) => !isLabel);
  const cited = claims.filter(({ ranges }) => ranges.length > 0);
  const unchecked = new Set(verification && cited.filter((point) => !verification.verdicts.has(point)));
  for (const point of cited) {
    const verdict = verification?.verdicts.get(point);
    if (verdict === false) mark(point, "unsupported");
    else if (verdict === undefined && unrelated.has(point)) mark(point, "unrelated");
    // If none was checked, the note says it all.
    else if (unchecked.has(point) && unchecked.size < cited.length) mark(point, "not-checked");
  }

  const flags = claims.map(flagsOf);
  const notes = FLAG_NOTES.flatMap(([reason, code, what]): Note[] => {
    const flagged = flags.filter((reasons) => reasons.includes(reason)).length;
    return flagged
      ? [{ code, message: `${count(flagged, "claim cites", "claims cite")} ${what}: see ⚠️.` }]
      : [];
  });
  if (unchecked.size > 0) {
    const reason = verification?.failure?.message ?? "The model gave no verdict.";
    const message = `${count(unchecked.size, "claim was", "claims were")} not checked by a second reading. ${reason}`;
    notes.push({ code: "not-checked", message });
  }
  if (unknownLinks > 0) {
    const them = count(unknownLinks, "link was", "links were");
    notes.push({ code: "unknown-links", message: `${them} not in the conversation, and can't be clicked.` });
  }

  const tree = points.toTree();
  const counts = {
    total: claims.length,
    supported: cited.filter((point) => !unchecked.has(point) && flagsOf(point).length === 0).length,
    flagged: flags.filter((reasons) => reasons.some((reason) => reason !== "not-checked")).length,
  };
  return { text: toMarkdown(tree) || "…", tree, points: counts, notes };
}
