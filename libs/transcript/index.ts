import type * as Exports from "./exports/read-export.ts";

export { fromDiscordMessages, lacksMessageContent } from "./discord/history.ts";
export { isConversation } from "./discord/message.ts";
export { tellApart } from "./namesakes.ts";
export { Redactor } from "./secrets.ts";
export { formatTime } from "./time/format.ts";
export { parseMoment, parseSince, type Since } from "./time/since.ts";
export { DATE_ORDERS, type DateOrder } from "./time/written-date.ts";
export { describeTimeZone, matchTimeZones, parseTimeZone } from "./time/zone-names.ts";
export { describeSkipped, type Message, type Skipped, type Transcript } from "./transcript.ts";

/** Loaded on first use: the bot reads no files, and shouldn't pay for their parsers. */
const readers = () => import("./exports/read-export.ts");
export const readExport: typeof Exports.readExport = async (...args) => (await readers()).readExport(...args);
export const readExportFiles: typeof Exports.readExportFiles = async (...args) =>
  (await readers()).readExportFiles(...args);
