import { narrate, showCommand, showLine, showMenu } from "./screen.ts";
import type { Stage } from "./stage.ts";

export const SUMMARY_OPTIONS = { since: "1d", type: "brief" };
const LINES_SHOWN = 6;
const MENU = "Summarize from here";

/** The chat, and its summary. */
export async function playSummary({ channel, members }: Stage) {
  const { messages } = channel.history;
  narrate(`An invented team has been talking in #${channel.name}:`);
  for (const { author, content } of messages.slice(0, LINES_SHOWN)) showLine(author.username, content);
  console.log(`  … and ${messages.length - LINES_SHOWN} more messages`);

  narrate(
    "A member asks for a summary, which keeps conversations apart. Each [number] links to its message:",
  );
  const reply = await showCommand(members[0]!, "summarize", SUMMARY_OPTIONS, { place: channel });
  if (reply.embeds.length === 0) throw new Error("The bot gave no summary.");
  return reply;
}

/** The other ways to ask, and a channel that none of them reads. */
export async function playQuestions({ guild, channel, members }: Stage): Promise<void> {
  const [first, second] = members;
  narrate("Members can also ask for one answer:");
  await showCommand(
    first!,
    "ask",
    { question: "How many reports of the save bug are there?" },
    { place: channel, maxLines: 4 },
  );

  narrate("Or for all that they missed in the server, starting with what concerns them:");
  await showCommand(second!, "catchup", {}, { place: channel, maxLines: 4 });

  narrate("Or right-click a message:");
  const message = channel.history.messages.find(({ content }) => content.includes("translation"));
  await showMenu(first!, MENU, message!, { place: channel, maxLines: 4 });

  narrate("A channel can be kept from all of these, even for the owner:");
  const staff = guild.addChannel({ name: "staff" });
  staff.say(guild.owner, "The salary review is on Friday.");
  await showCommand(guild.owner, "prompt config exclude", { channel: staff });
  await showCommand(guild.owner, "summarize", {}, { place: staff });
}
