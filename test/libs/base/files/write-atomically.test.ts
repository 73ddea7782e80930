import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeAtomically } from "../../../../libs/base/files/index.ts";
import { tempFolder } from "../../../support/binary.ts";

test("replaces the file behind a link, and keeps its mode", async () => {
  const folder = tempFolder({ real: "old" });
  chmodSync(join(folder, "real"), 0o660);
  symlinkSync("real", join(folder, "link"));
  await writeAtomically(join(folder, "link"), "new");
  expect(readFileSync(join(folder, "real"), "utf8")).toBe("new");
  expect(statSync(join(folder, "real")).mode & 0o777).toBe(0o660);
  expect(lstatSync(join(folder, "link")).isSymbolicLink()).toBe(true);
});

test("leaves nothing behind when it fails", async () => {
  const folder = tempFolder({ "taken/file": "" });
  await expect(writeAtomically(join(folder, "taken"), "text")).rejects.toThrow(/rename/);
  expect(readdirSync(folder)).toEqual(["taken"]);
});
