import fc from "fast-check";
import { expect, test } from "vitest";
import { Failure } from "../../../libs/base/failure.ts";
import { parseAddress } from "../../../libs/github/index.ts";

test.each([
  "https://github.com/acme/prompts",
  "https://github.com/acme/prompts/",
  "https://github.com/acme/prompts.git",
  "https://github.com/acme/prompts.git/",
  "http://www.github.com/acme/prompts",
  "HTTPS://GitHub.COM/acme/prompts",
  "https://github.com/acme/prompts?tab=readme-ov-file#usage",
  "https://user:secret@github.com/acme/prompts.git",
  "git@github.com:acme/prompts.git",
  "ssh://git@GitHub.com:22/acme/prompts.git",
  "git+https://github.com/acme/prompts.git",
  "github.com/acme/prompts",
  "acme/prompts",
  "  <https://github.com/acme/prompts>\n",
])("reads %j", (text) => {
  expect(parseAddress(text)).toEqual({ owner: "acme", name: "prompts" });
});

test.each(["docs.github.io", "my.git.prompts", ".github", "digit"])("keeps the name %s whole", (name) => {
  expect(parseAddress(`acme/${name}`).name).toBe(name);
  expect(parseAddress(`https://github.com/acme/${name}.git`).name).toBe(name);
});

test("keeps what follows /tree/, decoded, and a branch given beside it", () => {
  expect(
    parseAddress("https://github.com/acme/prompts/tree/feature%2Fx/caf%C3%A9/", " refs/heads/next "),
  ).toEqual({
    owner: "acme",
    name: "prompts",
    treePath: "feature/x/café",
    branch: "next",
  });
});

test.each([
  ["https://gitlab.com/acme/prompts", "UNSUPPORTED_HOST"],
  ["gitlab.com/acme/prompts", "UNSUPPORTED_HOST"],
  ["git@example.invalid:acme/prompts.git", "UNSUPPORTED_HOST"],
  ["https://github.com.example.invalid/acme/prompts", "UNSUPPORTED_HOST"],
  ["https://github.com@example.invalid/acme/prompts", "UNSUPPORTED_HOST"],
  ["https://gist.github.com/acme/123", "UNSUPPORTED_HOST"],
  ["", "INVALID_REPOSITORY_ADDRESS"],
  ["prompts", "INVALID_REPOSITORY_ADDRESS"],
  ["https://github.com/acme", "INVALID_REPOSITORY_ADDRESS"],
  ["acme/my prompts", "INVALID_REPOSITORY_ADDRESS"],
  ["file://github.com/acme/prompts", "INVALID_REPOSITORY_ADDRESS"],
  ["https://github.com/acme/prompts/blob/main/PATH", "INVALID_REPOSITORY_ADDRESS"],
  ["https://github.com/acme/prompts/pull/3", "INVALID_REPOSITORY_ADDRESS"],
  ["acme/prompts/tree/main%2F..%2Fother", "INVALID_REPOSITORY_ADDRESS"],
  ["acme/prompts/tree/100%", "INVALID_REPOSITORY_ADDRESS"],
  [`acme/prompts/tree/${"a".repeat(1000)}`, "INVALID_REPOSITORY_ADDRESS"],
])("refuses %j", (text, code) => {
  expect(() => parseAddress(text)).toThrow(expect.objectContaining({ code }));
});

test.each(["..", "a b", "a/../b", "-x", "a/", "a.lock", "a?b", "a\0"])("refuses the branch %j", (branch) => {
  expect(() => parseAddress("acme/prompts", branch)).toThrow(
    expect.objectContaining({ code: "INVALID_BRANCH" }),
  );
});

test("any text gives a name that is safe in a URL, or a plain refusal", () => {
  const pieces = [
    "https://",
    "git@",
    "github.com",
    "/",
    ":",
    "..",
    "%",
    "%2F",
    "tree",
    "acme",
    ".git",
    "\\",
    "\ud800",
  ];
  const texts = fc.array(fc.oneof(fc.constantFrom(...pieces), fc.string({ maxLength: 3 })));
  const outcome = (text: string) => {
    try {
      const { owner, name } = parseAddress(text);
      return /^[\w-]+\/(?!\.\.?$)[\w.-]+$/.test(`${owner}/${name}`);
    } catch (error) {
      return error instanceof Failure;
    }
  };
  const property = fc.property(texts, (parts) => {
    expect([outcome(parts.join("")), outcome(`acme/${parts.join("")}`)]).toEqual([true, true]);
  });
  fc.assert(property, { seed: 4, numRuns: 1000 });
});
