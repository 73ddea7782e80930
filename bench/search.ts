import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { binaryPath, isolatedEnv } from "../test/support/environment.ts";
import { writeCatalog } from "./catalog.ts";
import { median, quantile, timed } from "./statistics.ts";

const WARM_UP_ROUNDS = 10;
const ROUNDS = 40;

/** The fixture's prompts share most of their words, so a sentence matches every one of them, which is the slow case. */
const SEARCHES = {
  "one word": { query: "security" },
  "start of a word": { query: "deploy" },
  misspelled: { query: "acessibility" },
  "a name": { query: "databases-500" },
  "a sentence": { query: "a careful review of the changes to testing in my project" },
  filtered: { query: "review plan", category: "agents", tags: ["profiling"] },
  "no query": {},
};

/**
 * The `search` tool on 1,000 prompts, from the official client's call to its answer, through the built binary
 * on stdio. In milliseconds; `ping` is what the transport alone costs.
 */
export async function measureSearch() {
  const home = mkdtempSync(join(tmpdir(), "guildbrief-bench-"));
  const client = new Client({ name: "bench", version: "1" });
  const search = async (request: Record<string, unknown>) => {
    const { structuredContent } = await client.callTool({ name: "search", arguments: request });
    const { total = 0 } = (structuredContent ?? {}) as { total?: number };
    if (total === 0) throw new Error(`${JSON.stringify(request)} found nothing.`);
    return total;
  };
  try {
    writeCatalog(join(home, "prompts"));
    const args = [binaryPath, "mcp", "--prompts", "prompts", "--quiet"];
    const env = isolatedEnv(home) as Record<string, string>;
    const connectMs = await timed(() =>
      client.connect(new StdioClientTransport({ command: process.execPath, args, cwd: home, env })),
    );
    const firstSearchMs = await timed(() => search({}));

    const searches = [];
    for (const [name, request] of Object.entries(SEARCHES)) {
      searches.push({ name, matches: await search(request), ...(await sample(() => search(request))) });
    }
    return {
      prompts: await search({}),
      connect_ms: connectMs,
      /** It waits for the index to be built. */
      first_search_ms: firstSearchMs,
      ping_ms: (await sample(() => client.ping())).median_ms,
      searches,
      slowest_median_ms: Math.max(...searches.map(({ median_ms }) => median_ms)),
    };
  } finally {
    await client.close();
    rmSync(home, { recursive: true, force: true });
  }
}

async function sample(work: () => Promise<unknown>) {
  const times: number[] = [];
  for (let round = 0; round < WARM_UP_ROUNDS + ROUNDS; round++) times.push(await timed(work));
  const warm = times.slice(WARM_UP_ROUNDS);
  return { median_ms: median(warm), p95_ms: quantile(warm, 0.95) };
}
