import type { PromptFile } from "../prompt/prompt-files.ts";
import { TASK_ROUTES } from "../routes/conventional.ts";
import { createReach, type Reached } from "../routes/reach.ts";
import { applies, matchRoute, type Route } from "../routes/route.ts";
import type { Routing } from "../snapshot.ts";
import { createWitnesses } from "./witnesses.ts";

/** Steps of about one comparison each. It ends the survey of a contrived PATH within a second or so. */
const MAX_EFFORT = 20_000_000;
const EFFORT_OF_A_CONTEXT = 100;
const EFFORT_OF_A_VARIABLE = 20;

/** From worst to best. A route or a file keeps the best that it meets. */
const OUTCOMES = ["no-context", "invalid", "shadowed", "wins"] as const;

export type Fate = { outcome: "no-context" | "invalid" | "wins" } | { outcome: "shadowed"; by: Route };

export interface Survey {
  /** A route that leads to no file has no entry. */
  routes: Map<Route, Fate>;
  /** A file that no route leads to has no entry. */
  files: Map<PromptFile, Fate>;
}

/** Finds whether each route can beat the earlier ones, for each file it leads to. Undefined if that takes too long. */
export function surveyRoutes({ routes, files }: Routing): Survey | undefined {
  const survey: Survey = { routes: new Map(), files: new Map() };
  const reach = createReach(files);
  const witnesses = createWitnesses(routes);
  const efforts = new Map(routes.map((route) => [route, effortOf(route)]));
  let effort = 0;

  function play(route: Route, rivals: Route[], { file, bindings }: Reached): Fate {
    let fate: Fate = { outcome: "no-context" };
    for (const values of witnesses(route, bindings)) {
      effort += EFFORT_OF_A_CONTEXT + (efforts.get(route) ?? 0);
      if (effort > MAX_EFFORT) break;
      if (!applies(route, values)) continue;
      if (!file.prompt) return { outcome: "invalid" };
      const by = rivals.find((rival) => {
        effort += efforts.get(rival) ?? 0;
        return matchRoute(rival, values, files);
      });
      if (!by) return { outcome: "wins" };
      fate = { outcome: "shadowed", by };
    }
    return fate;
  }

  for (const [index, route] of routes.entries()) {
    const rivals = routes.slice(0, index).filter(({ slot }) => slot === route.slot);
    for (const reached of reach(route.pattern)) {
      if ((effort += EFFORT_OF_A_VARIABLE) > MAX_EFFORT) return undefined;
      const known = [survey.routes.get(route), survey.files.get(reached.file)];
      if (known.every((fate) => fate?.outcome === "wins")) continue;
      const fate = play(route, rivals, reached);
      survey.routes.set(route, best(fate, known[0]));
      survey.files.set(reached.file, best(fate, known[1]));
    }
  }
  for (const { pattern } of Object.values(TASK_ROUTES)) {
    for (const { file } of reach(pattern))
      survey.files.set(file, { outcome: file.prompt ? "wins" : "invalid" });
  }
  return effort > MAX_EFFORT ? undefined : survey;
}

export function best(fate: Fate, other: Fate | undefined): Fate {
  return other && OUTCOMES.indexOf(other.outcome) >= OUTCOMES.indexOf(fate.outcome) ? other : fate;
}

function effortOf({ when, unless, pattern }: Route): number {
  const names = [...when, ...unless].reduce((count, { anyOf }) => count + anyOf.length, 0);
  return 1 + names + EFFORT_OF_A_VARIABLE * pattern.variables.length;
}
