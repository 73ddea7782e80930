import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { chromium } from "playwright-core";
import { inject, vi } from "vitest";

declare module "vitest" {
  interface ProvidedContext {
    chromium: string;
    codeServer: string;
  }
}

const OFFLINE_BROWSER = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

const QUIET_EDITOR = {
  "telemetry.telemetryLevel": "off",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "extensions.ignoreRecommendations": true,
  "json.schemaDownload.enable": false,
  "npm.fetchOnlinePackageInfo": false,
  "remote.autoForwardPorts": false,
  "git.enabled": false,
  "chat.commandCenter.enabled": false,
  "files.autoSave": "off",
  "security.workspace.trust.startupPrompt": "never",
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "editor.minimap.enabled": false,
  "workbench.hover.delay": 60_000,
  "editor.wordWrap": "on",
};

interface Options {
  home: string;
  workspace: string;
  env: Record<string, string | undefined>;
  userSettings: object;
}

/** Installs the packaged extension in a new profile, and opens `workspace`, which isn't trusted yet. */
export async function startEditor({ home, workspace, userSettings, ...options }: Options) {
  const profile = join(home, "profile");
  mkdirSync(join(profile, "User"), { recursive: true });
  writeFileSync(join(profile, "User/settings.json"), JSON.stringify({ ...QUIET_EDITOR, ...userSettings }));

  const password = randomUUID();
  // An empty gallery turns the marketplace off.
  const env = { ...options.env, PASSWORD: password, EXTENSIONS_GALLERY: "{}" };
  const command = [
    inject("codeServer"),
    "--disable-telemetry",
    "--disable-update-check",
    `--user-data-dir=${profile}`,
  ];
  const vsix = join(import.meta.dirname, "../guildbrief.vsix");
  await promisify(execFile)(process.execPath, [...command, "--install-extension", vsix], { env });

  const server = spawn(process.execPath, [...command, "--bind-addr=127.0.0.1:0", "--disable-proxy"], {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "pipe"],
  });
  // The whole group, which holds the extension host too.
  const stopServer = () => server.pid && server.exitCode === null && process.kill(-server.pid, "SIGKILL");
  let output = "";
  for (const stream of [server.stdout, server.stderr]) stream.on("data", (chunk) => (output += chunk));

  try {
    const url = await vi.waitUntil(() => /listening on (http:\S+)/.exec(output)?.[1], 60_000);
    const browser = await chromium.launch({ executablePath: inject("chromium"), args: OFFLINE_BROWSER });
    const page = await browser.newPage({ viewport: { width: 1400, height: 720 } });
    page.setDefaultTimeout(60_000);
    await page.request.post(`${url}login`, { form: { password }, maxRedirects: 0 });
    await page.goto(`${url}?folder=${encodeURIComponent(workspace)}`);
    await page.getByRole("treeitem").first().waitFor({ timeout: 120_000 });
    return {
      page,
      async close() {
        await browser.close();
        if (stopServer()) await once(server, "exit");
      },
    };
  } catch (error) {
    stopServer();
    throw new Error(`The editor didn't open. Its server printed:\n${output}`, { cause: error });
  }
}
