import { createReadStream } from "node:fs";
import { countTokens } from "gpt-tokenizer";
import { estimateTokens } from "../libs/models/index.ts";
import { Conversation } from "../libs/summary/conversation.ts";
import { joinPassages, passagesOf } from "../libs/summary/passages.ts";
import { readExport, type Transcript } from "../libs/transcript/index.ts";
import { readIrc } from "./irc.ts";

/** Framing is all that the model is sent of a transcript, less the messages' own text. */
function measure(transcripts: Transcript[]) {
  const totals = { messages: 0, said: 0, sent: 0, estimated: 0 };
  for (const transcript of transcripts) {
    const conversation = new Conversation(transcript);
    const text = joinPassages(passagesOf(conversation));
    totals.messages += conversation.messages.length;
    for (const message of conversation.messages) totals.said += countTokens(message.text);
    totals.sent += countTokens(text);
    totals.estimated += estimateTokens(text);
  }
  return {
    framing_per_message: (totals.sent - totals.said) / totals.messages,
    framing_share: 1 - totals.said / totals.sent,
    estimate_vs_count: totals.estimated / totals.sent,
  };
}

async function ircTranscripts(path: string): Promise<Transcript[]> {
  return (await readIrc(path)).map((messages) => ({
    guild: {},
    channels: [{ name: "ubuntu" }],
    skipped: {},
    messages: messages.map(({ author, text, time }) => ({
      author: { name: author, isBot: false },
      text,
      time: time!,
    })),
  }));
}

/** What real chat costs, as OpenAI's o200k_base counts it. */
export async function measureTokens({ discord, irc }: { discord?: string; irc?: string }) {
  return {
    discord: discord ? measure([(await readExport(createReadStream(discord))).transcript]) : undefined,
    irc: irc ? measure(await ircTranscripts(irc)) : undefined,
  };
}
