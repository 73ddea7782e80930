import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../libs/base/installation.ts";

const MAX_LIBS = 18;
const MAX_ARROWS = 70;

const IMPORT = /(?:(\b(?:import|export) type \{[^}]*\} from )|\bfrom |(\bimport\())"([^"]+)"/g;

const libs = readdirSync(packagePath("libs"));
const apps = readdirSync(packagePath("apps")).filter((app) => app !== "vscode");

/** Every import of the source, as the importing file and what it names: a package, or a path from the root. */
const imports = [...libs.map((lib) => `libs/${lib}`), ...apps.map((app) => `apps/${app}`)]
  .flatMap((folder) =>
    readdirSync(packagePath(folder), { recursive: true, encoding: "utf8" }).map((file) => join(folder, file)),
  )
  .filter((file) => /\.tsx?$/.test(file) && !/\/(generated|node_modules)\//.test(file))
  .flatMap((file) =>
    [...readFileSync(packagePath(file), "utf8").matchAll(IMPORT)].map(([, types, lazy, name = ""]) => ({
      file,
      isEager: !types && !lazy,
      target: name.startsWith(".") ? relative(".", join(dirname(file), name)) : name,
    })),
  );

const homeOf = (path: string) => path.split("/", 2).join("/");
const intoOtherLibs = imports.filter(
  ({ file, target }) => target.startsWith("libs/") && homeOf(target) !== homeOf(file),
);
const betweenLibs = intoOtherLibs.filter(({ file }) => file.startsWith("libs/"));
const arrows = new Set(betweenLibs.map(({ file, target }) => `${homeOf(file)} ${homeOf(target)}`));
const usedBy = (lib: string) => libs.filter((other) => arrows.has(`libs/${lib} libs/${other}`));

test("the libs, and the imports between them, are few enough to hold in the head", () => {
  expect(libs.length).toBeLessThanOrEqual(MAX_LIBS);
  expect(arrows.size).toBeGreaterThan(libs.length);
  expect(arrows.size, [...arrows].join("\n")).toBeLessThanOrEqual(MAX_ARROWS);
});

test("no lib depends on itself through others, or on an app", () => {
  const placed: string[] = [];
  const canPlace = (lib: string) =>
    !placed.includes(lib) && usedBy(lib).every((each) => placed.includes(each));
  for (let next = libs.find(canPlace); next; next = libs.find(canPlace)) placed.push(next);

  expect(libs.filter((lib) => !placed.includes(lib))).toEqual([]);
  expect(
    imports.filter(({ file, target }) => file.startsWith("libs/") && target.startsWith("apps/")),
  ).toEqual([]);
  expect(usedBy("base")).toEqual([]);
});

test("a lib is entered through an index, and base also through its own files", () => {
  const isEntry = (target: string) => /\/index\.ts$|^libs\/base\/[^/]+$/.test(target);
  expect(intoOtherLibs.filter(({ target }) => !isEntry(target))).toEqual([]);
});

test("hosting knows nothing of Discord", () => {
  const ofHosting = imports.filter(({ file }) => homeOf(file) === "libs/hosting");
  expect(ofHosting.filter(({ target }) => /^(libs\/)?discord/.test(target))).toEqual([]);
});

test.each([
  ["gateway", []],
  ["fetcher", []],
  ["console", []],
  ["resolver", ["libs/summary/summarize.ts", "libs/models/models.ts", "markdown-it", "stopword"]],
])("the %s loads only what it uses of the heavy code", (role, used) => {
  const heavy = [
    "libs/summary/summarize.ts",
    "libs/models/models.ts",
    "markdown-it",
    "stopword",
    "@octokit/rest",
    "openai",
  ];
  const loaded = new Set([`apps/${role}/index.ts`, `apps/${role}/dashboard/index.ts`]);
  for (const path of loaded)
    for (const { file, target, isEager } of imports) if (isEager && file === path) loaded.add(target);
  expect(heavy.filter((name) => loaded.has(name))).toEqual(used);
});

test("the manual's layout names every lib and app", () => {
  const layout = readFileSync(packagePath("docs/architecture.md"), "utf8").split("## Layout")[1];
  expect([...libs, ...apps].filter((name) => !layout?.includes(`\`${name}\``))).toEqual([]);
});
