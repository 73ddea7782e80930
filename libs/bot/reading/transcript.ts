import type { Discord } from "../../discord/index.ts";
import { fromDiscordMessages, lacksMessageContent } from "../../transcript/index.ts";
import type { OptOuts } from "../privacy/index.ts";
import type { Overflow, Range, Subject } from "../requests/index.ts";
import { readHistory } from "./history.ts";
import { mentionFinder } from "./mentions.ts";
import { nicknameFinder } from "./nicknames.ts";
import { contentIntentOff } from "./refusals.ts";
import { readInRounds } from "./rounds.ts";

interface ReadOptions {
  overflow: Overflow;
  timeZone?: string;
  /** The member whose catch-up this is. */
  reader?: { id: string; roleIds?: string[] };
  excludedIds: readonly string[];
  signal?: AbortSignal;
  onProgress?: (messagesRead: number) => void;
}

export function transcriptReader(discord: Discord, optOuts: OptOuts) {
  const findNicknames = nicknameFinder(discord);
  const findMentioned = mentionFinder(discord);

  return async function readTranscript(subject: Subject, range: Range, options: ReadOptions) {
    const read = options.reader ? readInRounds : readHistory;
    const history = await read({ discord, subject, range, ...options });
    const { messages, botId, notes } = history;
    // Bots and activities also post messages that are blank with the intent on.
    if (lacksMessageContent(messages, botId) && !(await discord.hasContentIntent())) throw contentIntentOff();

    const optedOut = await optOuts.of(subject.guild.id);
    const [members, mentioned] = await Promise.all([
      findNicknames(subject.guild.id, messages, optedOut),
      findMentioned({ ...subject, sources: history.channels }, messages),
    ]);
    const names = { members, ...mentioned };
    const spokenIn = new Set(messages.map(({ channel_id }) => channel_id));
    const channels = history.channels
      .filter(({ id }) => spokenIn.has(id))
      .map(({ id, name, parent, category }) => ({ id, name, parent, category, topic: subject.place.topic }));

    return {
      transcript: fromDiscordMessages(messages, {
        guild: subject.guild,
        channels,
        botId,
        optedOut,
        names,
        reader: options.reader,
        timeZone: options.timeZone,
      }),
      notes,
    };
  };
}
