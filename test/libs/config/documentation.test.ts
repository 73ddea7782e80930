import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, normalize } from "node:path";
import { expect, test } from "vitest";
import * as config from "../../../libs/config/index.ts";

const pages = new Map(
  ["README.md", ...readdirSync("docs").map((name) => join("docs", name))]
    .filter((path) => path.endsWith(".md"))
    .map((path) => [path, readFileSync(path, "utf8")]),
);
const manual = [...pages.values()].join("\n");
const variables = Object.values(config).flatMap((value) =>
  typeof value === "object" && "variables" in value ? value.variables : [],
);

test("the manual covers every setting", () => {
  expect(variables).toContain("DISCORD_TOKEN");
  expect(variables.filter((name) => !new RegExp(`\\b${name}\\b`).test(manual))).toEqual([]);
});

test(".env.example names only real settings, and is valid with all of them on", () => {
  const lines = readFileSync(".env.example", "utf8").matchAll(/^(?:# )?([A-Z_]+)=(.*)$/gm);
  const { POSTGRES_PASSWORD: _, ...env } = Object.fromEntries(
    [...lines].map(([, name, value]) => [name, value]),
  );
  expect(variables).toEqual(expect.arrayContaining(Object.keys(env)));
  expect(config.readSettings(env).models.model).toBe("openai/llama3.3");
});

test("every link between pages leads to a page and a heading, and the README lists every page", () => {
  const anchorsOf = (text: string) =>
    [...text.matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
      heading!
        .toLowerCase()
        .replaceAll(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [...pages].flatMap(([path, text]) =>
    [...text.matchAll(/\]\(([\w./-]+\.md)?(?:#([\w-]+))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = pages.get(file ? normalize(join(dirname(path), file)) : path);
        return target === undefined || (anchor && !anchorsOf(target).includes(anchor));
      })
      .map(([link]) => `${path}: ${link}`),
  );
  expect(broken).toEqual([]);
  expect([...pages.keys()].filter((path) => !pages.get("README.md")!.includes(`(${path})`))).toEqual([
    "README.md",
  ]);
});
