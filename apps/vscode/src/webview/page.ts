import type { Resolution } from "../cli/responses.ts";
import type { FromPage, ToPage } from "./messages.ts";

declare function acquireVsCodeApi(): { postMessage(message: FromPage): void };

const TITLES = { system: "System prompt", user: "User prompt" };

const extension = acquireVsCodeApi();
const form = find("form");
const main = find("main");
/** The slots whose list of routes is unfolded, which a redraw must not fold again. */
const unfolded = new Set<string>();

form.addEventListener("input", sendContext);
form.addEventListener("submit", (event) => event.preventDefault());
window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => draw(data));
sendContext();

function sendContext(): void {
  extension.postMessage({ context: Object.fromEntries(new FormData(form)) });
}

function draw(message: ToPage): void {
  if ("error" in message) return main.replaceChildren(element("p", { className: "error" }, message.error));
  const { resolution, isUnsaved } = message;
  offer("type", resolution.types);
  offer("perspective", resolution.perspectives);
  const settings = Object.entries(resolution.settings).filter(([, value]) => value !== null);
  main.replaceChildren(
    drawSlot("system", resolution),
    drawSlot("user", resolution),
    ...(settings.length > 0
      ? [note(`Asks for ${settings.map((setting) => setting.join(" ")).join(", ")}.`)]
      : []),
    ...(isUnsaved ? [note("This includes your unsaved edits.")] : []),
    ...resolution.warnings.map((warning) => element("p", { className: "warning" }, warning)),
  );
}

function drawSlot(slot: keyof typeof TITLES, resolution: Resolution): HTMLElement {
  const { path, text, inherited } = resolution[slot];
  const attempts = resolution.tried
    // A fallback that was never needed explains nothing.
    .filter((attempt) => attempt.slot === slot && (attempt.line !== null || attempt.outcome !== "outranked"))
    .map(drawAttempt);
  const routes = element(
    "details",
    { open: unfolded.has(slot), ontoggle: () => (routes.open ? unfolded.add(slot) : unfolded.delete(slot)) },
    element("summary", {}, "Why this one"),
    element("ul", {}, ...attempts),
  );
  const source =
    path === null || inherited
      ? element("span", { className: "note" }, path ? `${path} (the parent's)` : "built-in")
      : link(path, path, 1);
  return element(
    "section",
    { id: slot },
    element("h2", {}, TITLES[slot], source),
    element("pre", {}, text),
    routes,
  );
}

function drawAttempt({ route, line, inherited, outcome, reason }: Resolution["tried"][number]): HTMLElement {
  const origin = line === null ? "fallback" : "the parent's";
  const title = line === null || inherited ? `${route} (${origin})` : link(route, "PATH", line);
  return element("li", { className: outcome }, title, element("p", {}, reason));
}

/** Leaves an unchanged menu alone, since it may be open. */
function offer(name: string, values: string[]): void {
  const menu = form.elements.namedItem(name);
  if (!(menu instanceof HTMLSelectElement)) return;
  const wanted = new Set(["", ...values, menu.value]);
  if ([...menu.options].map(({ value }) => value).join() === [...wanted].join()) return;
  menu.replaceChildren(
    ...[...wanted].map((value) => new Option(value || "default", value, false, value === menu.value)),
  );
}

function link(text: string, path: string, line: number): HTMLElement {
  const onclick = (event: Event) => {
    event.preventDefault();
    extension.postMessage({ open: path, line });
  };
  return element("a", { href: "#", onclick }, text);
}

function note(text: string): HTMLElement {
  return element("p", { className: "note" }, text);
}

/** Strings become text nodes, so nothing from a repository is ever read as HTML. */
function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

function find<Tag extends keyof HTMLElementTagNameMap>(tag: Tag): HTMLElementTagNameMap[Tag] {
  const found = document.querySelector(tag);
  if (!found) throw new Error(`The page has no ${tag}.`);
  return found;
}
