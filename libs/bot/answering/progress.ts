import { formatNumber } from "../../base/wording.ts";
import { PAGE_SIZE } from "../../discord/index.ts";
import type { Progress } from "../pipeline.ts";
import { PROGRESS_MARK } from "../requests/index.ts";

/** Shows the latest progress at most once every `everyMs`, so that a quick summary is a single edit. */
export function showProgress(everyMs: number, edit: (content: string) => Promise<void>) {
  let latest = "";
  let timer: NodeJS.Timeout | undefined;
  let editing: Promise<void> | undefined;
  let isFinished = false;

  function flush(): void {
    editing = edit(`${PROGRESS_MARK} ${latest}`)
      // The answer's own edit is the one that has to arrive.
      .catch(() => {})
      .then(() => (timer = undefined));
  }

  return {
    report(this: void, progress: Progress): void {
      const words = describe(progress);
      if (!words || isFinished) return;
      latest = words;
      timer ??= setTimeout(flush, everyMs);
    },

    /** Once this resolves, no progress can overwrite the answer. */
    async finish(): Promise<void> {
      isFinished = true;
      clearTimeout(timer);
      await editing;
    },
  };
}

/** Nothing for one page or one model call, where Discord's "thinking…" says it all. */
function describe(progress: Progress): string | undefined {
  if (progress.stage === "writing") {
    return progress.total > 1 ? `Summarizing: ${progress.done} of ${progress.total} steps done…` : undefined;
  }
  return progress.messages > PAGE_SIZE ? `Read ${formatNumber(progress.messages)} messages…` : undefined;
}
