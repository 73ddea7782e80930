import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

export const chromiumPath = ["chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
  .find((path) => existsSync(path));

/** It can resolve no name, so that it reaches nothing beyond this machine. */
export async function launchBrowser() {
  if (!chromiumPath) throw new Error("Chromium is not installed.");
  const { chromium } = await import("playwright-core");
  const args = [
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ];
  return chromium.launch({ executablePath: chromiumPath, args });
}
