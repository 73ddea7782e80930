import type { Transcript } from "../../transcript/index.ts";

export const SAMPLE_CHANNEL = { id: "0", name: "release-planning" };

/** Invented, like the handles: a small team planning a game's release. Minutes since the last line. */
const LINES: [minutes: number, handle: string, text: string, repliesTo?: number][] = [
  [0, "demo_otter", "Morning! Today we need a release date for 1.4, and a plan for the save file bug."],
  [2, "demo_heron", "morning"],
  [
    3,
    "demo_heron",
    "I reproduced the save file bug: quitting during autosave leaves a half-written save file, and the game crashes on the next load.",
  ],
  [2, "demo_lynx", "Ouch. How many players has the save bug hit?", 2],
  [
    3,
    "demo_heron",
    "Eleven reports so far, all on slow disks. The details are in https://example.com/tracker/412",
    3,
  ],
  [
    4,
    "demo_gecko",
    "We could write the save to a temporary file and rename it, so a save is either the old one or the new one.",
  ],
  [2, "demo_lynx", "+1"],
  [
    1,
    "demo_otter",
    "Agreed, we'll go with the temporary file and rename, and keep the previous save as a backup.",
    5,
  ],
  [2, "demo_gecko", "I'll have the save fix ready for review by Wednesday."],
  [
    95,
    "demo_lynx",
    "The new swamp level drops to 24 frames a second on the handheld, and the fog shader takes half of each frame.",
  ],
  [3, "demo_gecko", "Can the fog be drawn at half resolution on the handheld?", 9],
  [
    14,
    "demo_lynx",
    "Tried it: half resolution fog brings the swamp level up to 58 frames a second, and I can't see a difference.",
    10,
  ],
  [1, "demo_heron", "wow nice"],
  [
    2,
    "demo_otter",
    "Let's use half resolution fog on every platform, so that there is only one shader to test.",
  ],
  [3, "demo_lynx", "Screenshots of the fog before and after: https://example.com/gallery/swamp-fog"],
  [40, "demo_gecko", "lunch, brb"],
  [
    80,
    "demo_heron",
    "The German and Japanese translations are finished, but the Portuguese translation still lacks 140 lines.",
  ],
  [3, "demo_gecko", "Should the release wait for the Portuguese translation?", 16],
  [4, "demo_otter", "No, the save fix matters more. The Portuguese translation can follow in 1.4.1.", 17],
  [5, "demo_otter", "Decision: we release 1.4 next Tuesday, with the save fix and the faster fog."],
  [2, "demo_heron", "I will write the release notes on Monday."],
  [1, "demo_lynx", "sounds good"],
  [6, "demo_gecko", "Does anyone know whether we can repair the save files that are already damaged?"],
];

/** The conversation, as if it had just ended. A message's id is its place in it. */
export function sampleTranscript(): Transcript {
  let time = Date.now() - (LINES.reduce((sum, [minutes]) => sum + minutes, 0) + 1) * 60_000;
  const messages = LINES.map(([minutes, name, text, repliesTo], index) => ({
    id: String(index),
    time: new Date((time += minutes * 60_000)),
    author: { name, isBot: false },
    text,
    replyTo: repliesTo?.toString(),
  }));
  return { guild: {}, channels: [{ name: SAMPLE_CHANNEL.name }], messages, skipped: {} };
}
