import { styleText } from "node:util";
import type { APIMessage } from "discord-api-types/v10";
import { printable } from "../../apps/cli/cli.ts";
import { count } from "../../libs/base/wording.ts";
import type { Call, Channel, Guild, Member, SentMessage } from "../../test/stand-ins/discord/index.ts";

type Style = Parameters<typeof styleText>[0];

interface Showing {
  place?: Channel;
  maxLines?: number;
}

const hasColour = process.stdout.isTTY && !process.env.NO_COLOR;
const paint = (style: Style, text: string) => (hasColour ? styleText(style, text) : text);

export function narrate(text: string): void {
  console.log(`\n${paint("yellow", `[demo] ${text}`)}`);
}

export function showLine(name: string, text: string): void {
  console.log(`  ${paint("cyan", name)}: ${text}`);
}

export function showFile(name: string, text: string): void {
  console.log(`  ${paint("bold", name)}`);
  for (const line of text.split("\n").filter(Boolean)) console.log(`  ┆ ${line}`.trimEnd());
}

export function asTyped(command: string, values: Record<string, string | Channel>): string {
  const options = Object.entries(values).map(
    ([name, value]) => ` ${name}:${typeof value === "string" ? value : `#${value.name}`}`,
  );
  return `/${command}${options.join("")}`;
}

/** Runs a command as a member, and prints it with the reply. */
export function showCommand(
  member: Member,
  command: string,
  values: Record<string, string | Channel>,
  { place = member.guild.general, maxLines }: Showing = {},
) {
  showLine(member.user.username, paint("bold", asTyped(command, values)));
  return showReply(member.run(command, values, { in: place }), member.guild, maxLines);
}

/** Chooses an entry of a message's right-click menu, and prints it with the reply. */
export function showMenu(member: Member, name: string, message: APIMessage, { place, maxLines }: Showing) {
  const { guild, user } = member;
  showLine(user.username, `${paint("bold", name)}, on “${message.content.slice(0, 40)}…”`);
  return showReply(guild.discord.interactions.useMenu(member, name, message, { in: place }), guild, maxLines);
}

async function showReply(call: Call, guild: Guild, maxLines?: number): Promise<SentMessage> {
  const reply = await call.reply(undefined, 180_000);
  console.log(`  ${paint("magenta", "guildbrief")}${reply.ephemeral ? " (only you can see this)" : ""}:`);
  const lines = linesOf(reply);
  for (const line of maxLines ? abridge(lines, maxLines) : lines)
    console.log(`  │ ${asShown(printable(line), guild)}`.trimEnd());
  return reply;
}

/** The first lines without their small print, and the footer, which says what wrote them. */
function abridge(lines: string[], maxLines: number): string[] {
  const shown = lines
    .slice(0, -1)
    .filter((line) => !line.startsWith("-# "))
    .slice(0, maxLines);
  return [
    ...shown,
    `-# (${count(lines.length - shown.length - 1, "line")} left out by the demo)`,
    ...lines.slice(-1),
  ];
}

function linesOf({ content, embeds, files }: SentMessage): string[] {
  const embedded = embeds.flatMap(({ title, description, fields = [], footer }) => [
    title && `**${title}**`,
    description,
    ...fields.map(({ name, value }) => `**${name}**\n${value}`),
    footer && `-# ${footer.text}`,
  ]);
  const attached = files.map(({ name }) => `Attached: ${name}`);
  return [content, ...embedded, ...attached].filter(Boolean).join("\n").split("\n").filter(Boolean);
}

/** A line of Discord's Markdown as its client draws it, as nearly as a terminal can. */
function asShown(line: string, guild: Guild): string {
  const text = withNames(line, guild)
    .replaceAll(/\[(\[\d+\]|[^[\]]+)\]\(<?https?:[^)]+\)/g, (_, label) => paint("blue", label))
    .replaceAll(/<(https?:[^>]+)>/g, "$1")
    .replaceAll(/\*\*(.+?)\*\*/g, (_, words) => paint("bold", words))
    .replaceAll(/(?<!\\)\*(\S.*?)\*/g, (_, words) => paint("italic", words))
    .replaceAll(/\\(\W|_)/g, "$1")
    .replace(/^(\s*)[-*] /, "$1• ");
  if (text.startsWith("-# ")) return paint("dim", text.slice(3));
  return text.replace(/^#{1,3} (.*)/, (_, heading) => paint("bold", heading));
}

/** Channels and times, which Discord's client fills in. */
export function withNames(markdown: string, guild: Guild): string {
  return markdown
    .replaceAll(/<#(\d+)>/g, (_, id) => `#${guild.channels.get(id)?.name}`)
    .replaceAll(/<t:(\d+)(:\w)?>/g, (_, seconds) => showTime(new Date(seconds * 1000)));
}

const showTime = (time: Date) => time.toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
