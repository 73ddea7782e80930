import { compareIds, isFault, PAGE_SIZE, timeOf, timestamp } from "../../discord/index.ts";
import { runSideBySide } from "../../models/sections/index.ts";
import type { Reading } from "./history.ts";
import { Selection } from "./selection.ts";

/** Beyond each channel's first. */
const MAX_FURTHER_PAGES = 20;
const MAX_NAMED = 10;

/**
 * Reads exactly the subject's channels, a page from each in turn, so that a busy one can't crowd out the others.
 * One that has been closed or deleted since it was listed is left out.
 */
export async function readInRounds({ discord, subject, range, signal, onProgress }: Reading) {
  const botId = await discord.botId();
  const selection = new Selection(range, botId);
  const refused: { id: string }[] = [];

  /** Resolves to where to go on from, if the range reaches further back. */
  async function readPage({ id, before }: { id: string; before: string }) {
    signal?.throwIfAborted();
    const page = await discord.messages(id, { before }).catch((error: unknown) => {
      if (!isFault(error, "DISCORD_FORBIDDEN", "DISCORD_NOT_FOUND")) throw error;
      refused.push({ id });
      return [];
    });
    selection.add(page);
    onProgress?.(selection.size);
    const oldest = page[PAGE_SIZE - 1];
    return oldest && compareIds(oldest.id, selection.floor) > 0 ? [{ id, before: oldest.id }] : [];
  }

  let unfinished = subject.sources.map(({ id }) => ({ id, before: range.before }));
  let pagesLeft = unfinished.length + MAX_FURTHER_PAGES;
  while (unfinished.length > 0 && pagesLeft > 0) {
    const round = unfinished.slice(0, pagesLeft);
    pagesLeft -= round.length;
    unfinished = [...(await runSideBySide(round, readPage)).flat(), ...unfinished.slice(round.length)];
  }

  const notes = refused.length > 0 ? [`I left out ${mentionAll(refused)}, which I couldn't read.`] : [];
  const [newest] = unfinished.toSorted((a, b) => compareIds(b.before, a.before));
  if (newest) {
    const when = timestamp(timeOf(newest.before));
    notes.push(
      `I left out older messages in ${mentionAll(unfinished)}, which had too many. None after ${when} is missing there.`,
    );
  }
  return { messages: selection.result().messages, botId, channels: subject.sources, notes };
}

/** Short enough for a note, however many there are. */
export function mentionAll(channels: readonly { id: string }[]): string {
  const named = channels.slice(0, MAX_NAMED).map(({ id }) => `<#${id}>`);
  const others = channels.length - named.length;
  return named.join(", ") + (others > 0 ? ` and ${others} more` : "");
}
