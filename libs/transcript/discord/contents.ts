import type { Body, Poll } from "../body.ts";
import type { DiscordComponent, DiscordContents, DiscordPoll } from "./shape.ts";

export function bodyOf(message: DiscordContents): Body {
  const body = {
    content: message.content ?? "",
    attachments: message.attachments?.map((file) => file.filename),
    stickers: message.sticker_items?.map((sticker) => sticker.name),
    embeds: message.embeds ?? undefined,
    poll: message.poll ? pollOf(message.poll) : undefined,
  };
  return message.components?.length ? withComponents(body, flatten(message.components)) : body;
}

/** A component may show one of the message's own attachments, which is still one file. */
function withComponents(body: Body, components: DiscordComponent[]): Body {
  const texts = [body.content, ...components.map((component) => component.content)];
  const files = new Set([...(body.attachments ?? []), ...components.flatMap(filesIn)]);
  return { ...body, content: texts.filter(Boolean).join("\n"), attachments: [...files] };
}

/** The last part of an attachment's address, which on Discord's CDN ends in a long signature. */
export function fileNameOf(url: string): string {
  return url.split("?", 1)[0]?.split(/[/\\]/).at(-1) || url;
}

function flatten(components: readonly DiscordComponent[] | null | undefined): DiscordComponent[] {
  return components?.flatMap((component) => [component, ...flatten(component.components)]) ?? [];
}

function filesIn({ file, items }: DiscordComponent): string[] {
  if (file) return [fileNameOf(file.url)];
  return items?.map((item) => item.description || fileNameOf(item.media.url)) ?? [];
}

function pollOf({ question, answers, results }: DiscordPoll): Poll {
  return {
    question: question.text ?? "",
    answers: answers.map(({ answer_id, poll_media }) => ({
      text: poll_media.text ?? poll_media.emoji?.name ?? "",
      // An answer that nobody chose is left out of the results.
      votes: results ? (results.answer_counts.find(({ id }) => id === answer_id)?.count ?? 0) : undefined,
    })),
    isClosed: results?.is_finalized ?? false,
  };
}
