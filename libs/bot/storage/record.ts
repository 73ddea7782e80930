import { withDeadline } from "../../base/lifecycle.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import type { GuildPrompts } from "../../hosting/index.ts";
import { createProvenance } from "../../models/provenance/index.ts";
import type { Summary } from "../../summary/index.ts";
import type { Logger } from "../../telemetry/index.ts";
import { measure } from "./measures.ts";
import { summaryStore } from "./summaries.ts";

const STORE_MS = 5000;

interface Making {
  guildId: string;
  correlationId: string;
  startedAt: Date;
  prompts: GuildPrompts;
  /** The prompt files that were chosen. */
  files: string[];
}

/** Makes a function that stores a summary with its provenance and measures, and resolves to whether it could. */
export function summaryRecorder(services: Services) {
  const summaries = summaryStore(services);

  return async function record(summary: Summary, making: Making, log: Logger): Promise<boolean> {
    const { guildId, correlationId, startedAt, prompts, files } = making;
    const { model, steps, text, promptFingerprint } = summary;
    const { repository, commit } = prompts.origin ?? {};
    const credit = model !== "extractive" && { repository, commit, files };
    const prompt = { ...credit, fingerprint: promptFingerprint };
    const provenance = createProvenance({ correlationId, startedAt, model, steps, prompt });
    const measures = measure(summary, prompts, provenance);
    try {
      // The summary is paid for by now, so a database that is away doesn't hold it back.
      await withDeadline(STORE_MS, summaries.save(guildId, { text, provenance }, measures));
      return true;
    } catch (err) {
      log.error({ err, provenance }, "could not store a summary");
      return false;
    }
  };
}
