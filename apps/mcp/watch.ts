import { explanationOf } from "../../libs/base/failure.ts";
import { repeat } from "../../libs/base/lifecycle.ts";
import { describeProblem, type Listing } from "../../libs/catalog/index.ts";
import type { Shelf } from "./shelf.ts";

/** Polling sees what file events miss: a folder that is yet to be made, a network drive, a container's mount. */
const FOLDER_CHECK_MS = 1000;
/** A vast folder is checked less often, so that an idle server stays idle. */
const REST_PER_WORK = 30;

interface WatchOptions {
  /** How often GitHub is asked. */
  refreshMs: number;
  /** Differs whenever a local file does, and costs far less than a load. */
  folderState: () => Promise<string>;
  warn: (message: string) => void;
}

/** Fills the shelf, and keeps it current. Only the first load throws: after that, the last good one serves. */
export async function watchCatalog(shelf: Shelf, { refreshMs, folderState, warn }: WatchOptions) {
  let reported = new Set<string>();
  const report = (messages: string[]) => {
    for (const message of messages) if (!reported.has(message)) warn(message);
    reported = new Set(messages);
  };
  const accept = ({ prompts, problems, warnings, changed }: Listing) => {
    if (changed) shelf.stock(prompts);
    report([...warnings, ...problems.map(describeProblem)]);
  };

  // Taken before the files are read, so that an edit in between is seen next time.
  let seen = await folderState();
  accept(await shelf.catalog.load());
  let refreshedAt = Date.now();
  let restUntil = 0;

  async function checkFolders(): Promise<void> {
    const started = performance.now();
    if (started < restUntil) return;
    const state = await folderState();
    restUntil = started + (performance.now() - started) * REST_PER_WORK;
    if (state === seen) return;
    seen = state;
    accept(await shelf.catalog.load({ foldersOnly: true }));
  }

  async function refreshIfDue(): Promise<void> {
    // The wall clock runs on while a laptop sleeps, and may also be set back.
    if (Math.abs(Date.now() - refreshedAt) < refreshMs) return;
    refreshedAt = Date.now();
    accept(await shelf.catalog.load());
  }

  function keepServing(error: unknown): void {
    report([
      ...reported,
      `The prompts can't be refreshed, so the last ones still serve. ${explanationOf(error)}`,
    ]);
  }

  // One after the other, so that an older load can't replace a newer.
  return repeat(FOLDER_CHECK_MS, () => checkFolders().catch(keepServing).then(refreshIfDue), keepServing);
}
