import { Tokenizer, TokenParser } from "@streamparser/json";
import { Failure } from "../../base/failure.ts";
import { isRecord } from "../../base/text/index.ts";
import { formatNumber } from "../../base/wording.ts";
import type { Collector } from "./collector.ts";
import { damagedExport } from "./failures.ts";
import { JsonValues } from "./json-values.ts";

/** Some tools write ids as bare numbers, which are too long for a double. */
class IdKeepingTokenizer extends Tokenizer {
  protected override parseNumber(digits: string): number {
    return (/^\d{16,}$/.test(digits) ? digits : Number(digits)) as number;
  }
}

/**
 * Reads DiscordChatExporter's JSON, or messages from Discord's API as a list or one to a line.
 * Several documents may follow one another.
 */
export async function readJson(
  text: AsyncIterable<string>,
  collector: Collector,
  head: string,
): Promise<void> {
  const isList = head.trimStart().startsWith("[");
  const values = new JsonValues(collector);
  const tokenizer = new IdKeepingTokenizer();
  const parser = new TokenParser({ paths: isList ? ["$.*"] : ["$", "$.messages.*"], separator: "" });
  let offset = 0;
  tokenizer.onToken = (token) => {
    offset = token.offset;
    parser.write(token);
  };
  parser.onValue = ({ value, parent }) => {
    // Taken off its list, a message is freed as soon as it has been read.
    if (Array.isArray(parent)) parent.pop();
    const isDocument = isRecord(value) && ("messages" in value || (!parent && !("author" in value)));
    if (isDocument) values.endDocument(value);
    else values.addMessage(value);
  };

  for await (const chunk of text) {
    try {
      tokenizer.write(chunk);
    } catch (error) {
      if (error instanceof Failure) throw error;
      throw damagedExport(`The JSON is not valid after byte ${formatNumber(offset)}.`, error);
    }
  }
  try {
    tokenizer.end();
    parser.end();
  } catch (error) {
    throw damagedExport("The JSON stops in the middle, so the export or its download did not finish.", error);
  }
  values.finish();
}
