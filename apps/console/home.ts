import { packageVersion } from "../../libs/base/installation.ts";
import type { Readiness } from "../../libs/cluster/runtime/index.ts";

export interface Health {
  ready: boolean;
  phase: string;
  roles: readonly string[];
  checks: Record<string, Readiness>;
}

const LINKS = { readyz: "Readiness, in full", healthz: "Liveness", metrics: "Metrics" };

/** The page at the address that the log announces. It has no password, so it says no more than `/readyz`. */
export function homePage({ ready, phase, roles, checks }: Health): string {
  const links = {
    ...(roles.includes("console") && { dashboard: "Dashboard", queues: "Queues (Bull Board)" }),
    ...LINKS,
  };
  const list = (items: string[]) => `<ul>${items.map((item) => `<li>${item}</li>`).join("")}</ul>`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>guildbrief</title>
<style>:root { color-scheme: light dark; font: 1rem/1.6 system-ui } main { max-width: 36rem; margin: 3rem auto; padding: 0 1rem }</style>
<main>
<h1>guildbrief ${packageVersion()}</h1>
<p>This process is ${phase}, with the roles ${roles.join(", ")}.</p>
<h2>${ready ? "Ready" : "Not ready"}</h2>
${list(Object.entries(checks).map(([name, check]) => `${name}: ${check.ready ? "ok" : "<strong>failing</strong>"}`))}
<h2>Links</h2>
${list(Object.entries(links).map(([path, label]) => `<a href="/${path}">${label}</a>`))}
</main>
</html>
`;
}
