import { notAnExport } from "./failures.ts";

type Mistake = [problem: string, suggestion?: string];

const ONLY_DISCORD = "Only Discord's chats are read. Export a channel with DiscordChatExporter.";
const SLACK: Mistake = ["The input is an export from Slack.", ONLY_DISCORD];
const TELEGRAM: Mistake = ["The input is an export from Telegram.", ONLY_DISCORD];
const DATA_PACKAGE: Mistake = [
  "The input is from Discord's data package, which holds only your own side of each conversation.",
  "Export the channel with DiscordChatExporter.",
];

/** A quote within a JSON string is escaped, so chat text can't pass for one of these keys. */
const BY_START: [start: RegExp, Mistake][] = [
  [/^\s*$/, ["The input is empty."]],
  [
    /^(?:PK\p{Cc}{2}|\p{Cc}[‹\uFFFD]\p{Cc}|7z¼|Rar!)/u,
    ["The input is a compressed archive.", "Unpack it, and give the files inside."],
  ],
  [/^%PDF/, ["The input is a PDF."]],
  [
    /^version https:\/\/git-lfs/,
    ["The input is a Git LFS pointer, not the file itself.", 'Run "git lfs pull".'],
  ],
  [
    /^\s*(?:\[\s*)?\{\s*".*"(?:ts"\s*:\s*"\d{10}\.\d+"|team_id"\s*:\s*"T|is_(?:general|archived)"\s*:)/s,
    SLACK,
  ],
  [/^\s*\{\s*".*"(?:date_unixtime|text_entities|from_id|personal_information)"\s*:/s, TELEGRAM],
  [/^\s*\{\s*".*"type"\s*:\s*"(?:personal_chat|(?:private|public)_(?:group|supergroup|channel))"/s, TELEGRAM],
  [/^\s*<.*(?:<title>Exported Data<|<div class="page_wrap")/s, TELEGRAM],
  [/^\s*\[\s*\{\s*"ID"\s*:.*"Contents"\s*:/s, DATA_PACKAGE],
  [/^"?ID\W+Timestamp\W+Contents\b/, DATA_PACKAGE],
  [
    /^\d{1,4}[./-]\d\d?[./-]\d{1,4},? \d\d?[:.]\d\d[^\n-]{0,8} - \S/,
    ["The input is an export from WhatsApp.", ONLY_DISCORD],
  ],
];

const BY_CONTENTS: [paths: RegExp[], Mistake][] = [
  [[/^(?:\[Content_Types\]\.xml|mimetype)$/], ["The input is a spreadsheet or document.", "Save it as CSV."]],
  [[/(?:^|\/)channels\.json$/, /(?:^|\/)users\.json$/, /\/\d{4}-\d\d-\d\d\.json$/], SLACK],
  [[/(?:^|\/)c?\d+\/channel\.json$/, /(?:^|\/)c?\d+\/messages\.(?:csv|json)$/], DATA_PACKAGE],
];

/** Refuses by name the files that people try by mistake. */
export function refuseByStart(head: string): void {
  const [, mistake] = BY_START.find(([start]) => start.test(head)) ?? [];
  if (mistake) throw notAnExport(...mistake);
}

/** The same for a folder or a zip, by the paths within it. */
export function refuseByContents(paths: string[]): void {
  const has = (pattern: RegExp) => paths.some((path) => pattern.test(path));
  const [, mistake] = BY_CONTENTS.find(([patterns]) => patterns.every(has)) ?? [];
  if (mistake) throw notAnExport(...mistake);
}
