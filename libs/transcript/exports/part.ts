import type { Channel, Guild, Message, SkipReason } from "../transcript.ts";

export type Format = "json" | "csv" | "txt" | "html";

/** One export, from its header to its end. A file has several if they were joined. */
export interface Part {
  format: Format;
  fileName?: string;
  guild?: Guild;
  channel?: Channel;
  /** Set once it is known which parts are of one channel. */
  channelId?: string;
  /** Those within the range, oldest first. */
  messages: Message[];
  skips: { time: Date; reason: SkipReason }[];
  /** The times of the first and last message, within the range or not. */
  from: number;
  to: number;
}

/** The exporter's `Guild - Category - channel [id] [part 2].csv`. */
const DEFAULT_FILE_NAME = /^(.+?) - (?:(.+?) - )?(.+) \[\d{17,20}\]/;
const CHANNEL_ID = /\[(\d{17,20})\]/;

/** Only JSON has the channel's id, and CSV doesn't even have its name. The file's name may have both. */
export function learnFromFileName(parts: Part[], fileName = ""): void {
  const id = CHANNEL_ID.exec(fileName)?.[1];
  if (!id || new Set(parts.map(({ channel }) => channel?.name)).size > 1) return;
  const [, guild, category, name = fileName.split("[", 1)[0]?.trim()] =
    DEFAULT_FILE_NAME.exec(fileName) ?? [];
  for (const part of parts) {
    part.guild = { ...part.guild, name: part.guild?.name ?? guild };
    part.channel ??= { name: name || id, category };
    part.channel.id ??= id;
  }
}
