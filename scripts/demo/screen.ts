import { styleText } from "node:util";
import type { Guild, Member, SentMessage } from "../../test/stand-ins/discord/index.ts";

type Style = Parameters<typeof styleText>[0];

const hasColour = process.stdout.isTTY && !process.env.NO_COLOR;
const paint = (style: Style, text: string) => (hasColour ? styleText(style, text) : text);

export function narrate(text: string): void {
  console.log(`\n${paint("yellow", `[demo] ${text}`)}`);
}

export function showLine(name: string, text: string): void {
  console.log(`  ${paint("cyan", name)}: ${text}`);
}

/** Runs a command as a member, and prints it with the reply. */
export async function showCommand(
  member: Member,
  command: string,
  values: Record<string, string>,
  place = member.guild.general,
) {
  const typed = Object.entries(values).map(([name, value]) => ` ${name}:${value}`);
  console.log();
  showLine(member.user.username, paint("bold", `/${command}${typed.join("")}`));
  const reply = await member.run(command, values, { in: place }).reply(undefined, 60_000);

  console.log(`  ${paint("magenta", "guildbrief")}${reply.ephemeral ? " (only you can see this)" : ""}:`);
  for (const line of linesOf(reply)) console.log(`  │ ${asShown(line, member.guild)}`.trimEnd());
  return reply;
}

function linesOf({ content, embeds, files }: SentMessage): string[] {
  const embedded = embeds.flatMap(({ title, description, fields = [], footer }) => [
    title && `**${title}**`,
    description,
    ...fields.map(({ name, value }) => `**${name}**\n${value}`),
    footer && `-# ${footer.text}`,
  ]);
  const attached = files.map(({ name }) => `Attached: ${name}`);
  return [content, ...embedded, ...attached].filter(Boolean).join("\n\n").split("\n");
}

/** A line of Discord's Markdown as its client draws it, as nearly as a terminal can. */
function asShown(line: string, guild: Guild): string {
  const text = line
    .replaceAll(/\[(\[\d+\]|[^[\]]+)\]\(<?https?:[^)]+\)/g, (_, label) => paint("blue", label))
    .replaceAll(/<#(\d+)>/g, (_, id) => paint("blue", `#${guild.channels.get(id)?.name}`))
    .replaceAll(/<t:(\d+)(:\w)?>/g, (_, seconds) => showTime(new Date(seconds * 1000)))
    .replaceAll(/<(https?:[^>]+)>/g, "$1")
    .replaceAll(/\*\*(.+?)\*\*/g, (_, words) => paint("bold", words))
    .replaceAll(/(?<!\\)\*(\S.*?)\*/g, (_, words) => paint("italic", words))
    .replaceAll(/\\(\W|_)/g, "$1")
    .replace(/^(\s*)[-*] /, "$1• ");
  if (text.startsWith("-# ")) return paint("dim", text.slice(3));
  return text.replace(/^#{1,3} (.*)/, (_, heading) => paint("bold", heading));
}

const showTime = (time: Date) => time.toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
