import type { PromptContext } from "./context.ts";
import { isError } from "./problem.ts";
import type { PromptFiles } from "./prompt/prompt-files.ts";
import { type Resolution, resolvePrompts } from "./resolve.ts";
import { TASK_ROUTES } from "./routes/conventional.ts";
import { expandPattern } from "./routes/pattern.ts";
import {
  type Condition,
  holds,
  isExcluded,
  matchRoute,
  nameRoute,
  type Route,
  type Slot,
  SLOTS,
} from "./routes/route.ts";
import { type Values, valuesOf } from "./routes/values.ts";
import type { Routing, Snapshot } from "./snapshot.ts";

/** One route, and how it fared in one context. */
export interface Attempt {
  slot: Slot;
  route: string;
  /** In PATH. Null for a conventional route. */
  line: number | null;
  /** Set when that PATH is the parent's. */
  inherited?: true;
  outcome: "chosen" | "outranked" | "condition" | "no-value" | "missing" | "invalid";
  /** The file it led to, if that exists. */
  path: string | null;
  reason: string;
}

type Verdict = Pick<Attempt, "outcome" | "path" | "reason">;

/** Resolves a context, and tells how each route fared, in the order they are tried. */
export function explainPrompts(
  snapshot: Snapshot | undefined,
  context: PromptContext,
): Resolution & { tried: Attempt[] } {
  const routing = snapshot && {
    ...snapshot.routing,
    ...(context.task && { routes: [TASK_ROUTES[context.task]] }),
  };
  const tried = routing ? SLOTS.flatMap((slot) => explainSlot(slot, routing, valuesOf(context))) : [];
  return { ...resolvePrompts(snapshot, context), tried };
}

function explainSlot(slot: Slot, routing: Routing, values: Values): Attempt[] {
  const attempts: Attempt[] = [];
  let winner: { route: Route; path: string } | undefined;
  for (const route of routing.routes.filter((candidate) => candidate.slot === slot)) {
    const file = matchRoute(route, values, routing.files);
    // After the winning route, a conventional one is shown only if it leads to a file that isn't shown yet.
    if (winner && !route.origin && (!file || attempts.some(({ path }) => path === file.path))) continue;
    let verdict: Verdict;
    if (!file) verdict = explainMiss(route, values, routing.files);
    else if (winner) {
      const reason = `It matches, but ${nameRoute(winner.route)} is tried first.`;
      verdict = { outcome: "outranked", path: file.path, reason };
    } else {
      winner = { route, path: file.path };
      const note = file.prompt?.template.length
        ? ""
        : " It holds only settings, so the built-in text is kept.";
      verdict = { outcome: "chosen", path: file.path, reason: `It is the first to match.${note}` };
    }
    const place = {
      line: route.origin?.line ?? null,
      ...(route.inherited && { inherited: route.inherited }),
    };
    attempts.push({ slot, route: route.pattern.text, ...place, ...verdict });
  }
  return attempts;
}

function explainMiss(route: Route, values: Values, files: PromptFiles): Verdict {
  const failed = route.when.find((condition) => !holds(condition, values));
  if (failed) {
    const actual = values(failed.dimension).join(" or ") || "none";
    return {
      outcome: "condition",
      path: null,
      reason: `It needs ${describe(failed)}, but this has ${actual}.`,
    };
  }
  if (isExcluded(route, values)) {
    const reason = `It doesn't apply with ${route.unless.map(describe).join(" and ")}.`;
    return { outcome: "condition", path: null, reason };
  }
  const unset = route.pattern.variables.find((dimension) => values(dimension).length === 0);
  if (unset) return { outcome: "no-value", path: null, reason: `{${unset.name}} has no value.` };

  const paths = expandPattern(route.pattern, values);
  const invalid = paths.map((path) => files.get(path)).find((file) => file !== undefined);
  if (!invalid) return { outcome: "missing", path: null, reason: `There is no ${paths.join(" or ")}.` };
  const error = invalid.problems.find(isError) ?? invalid.problems.at(-1);
  const reason = `${invalid.path} is invalid at line ${error?.line}. ${error?.message}`;
  return { outcome: "invalid", path: invalid.path, reason };
}

function describe({ dimension, anyOf }: Condition): string {
  const names = anyOf.slice(0, 5).map((pieces) => pieces.join("*") || '""');
  return `${dimension.name} ${names.join(" or ")}${anyOf.length > names.length ? " or …" : ""}`;
}
