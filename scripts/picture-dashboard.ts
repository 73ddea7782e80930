// Takes the picture of the dashboard that the README and the manual show. It needs Chromium.
import { packagePath } from "../libs/base/installation.ts";
import { Cleanup } from "../libs/base/lifecycle.ts";
import { launchBrowser } from "../test/support/browser.ts";
import { linkFor } from "../test/support/sign-in.ts";
import { startDashboardDemo } from "./demo/dashboard.ts";

const cleanup = new Cleanup();
try {
  const [, guild] = await startDashboardDemo(cleanup);
  const browser = await launchBrowser();
  cleanup.defer(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 820 }, deviceScaleFactor: 1.5 });
  await page.goto(await linkFor(guild!.owner));
  await page.getByRole("button", { name: "Sign in" }).click();
  await page.getByRole("heading", { name: "Fallbacks" }).waitFor();
  await page.mouse.move(0, 0);
  await page.screenshot({ path: packagePath("docs/images/dashboard.png") });
} finally {
  await cleanup.run();
}
