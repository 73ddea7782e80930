import { asSpoiler, type Body, joinLines, type Poll } from "../body.ts";
import type { DiscordComponent, DiscordContents, DiscordPoll } from "./shape.ts";

const IS_SPOILER = 1 << 3;

export function bodyOf(message: DiscordContents): Body {
  const body = {
    content: message.content ?? "",
    attachments: message.attachments?.map(({ filename, flags }) =>
      hiddenIf((flags ?? 0) & IS_SPOILER, filename),
    ),
    stickers: message.sticker_items?.map((sticker) => sticker.name),
    embeds: message.embeds ?? undefined,
    poll: message.poll ? pollOf(message.poll) : undefined,
  };
  return message.components?.length ? withComponents(body, flatten(message.components)) : body;
}

/** A component may show one of the message's own attachments, which is still one file. */
function withComponents(body: Body, components: DiscordComponent[]): Body {
  const texts = components.map(({ content, spoiler }) =>
    spoiler ? asSpoiler(content ?? "") : (content ?? ""),
  );
  const files = new Set([...(body.attachments ?? []), ...components.flatMap(filesIn)]);
  const attachments = [...files].filter((name) => !files.has(`SPOILER_${name}`));
  return { ...body, content: joinLines([body.content, ...texts]), attachments };
}

/** Gives a file that is hidden by a flag the name that says so. */
function hiddenIf(isSpoiler: unknown, name: string): string {
  return isSpoiler && !name.startsWith("SPOILER_") ? `SPOILER_${name}` : name;
}

/** The last part of an attachment's address, which on Discord's CDN ends in a long signature. */
export function fileNameOf(url: string): string {
  return url.split("?", 1)[0]?.split(/[/\\]/).at(-1) || url;
}

/** All that is in a hidden container is hidden. */
function flatten(
  components: readonly DiscordComponent[] | null | undefined,
  isHidden = false,
): DiscordComponent[] {
  return (components ?? []).flatMap((component) => {
    const spoiler = component.spoiler || isHidden;
    return [{ ...component, spoiler }, ...flatten(component.components, spoiler)];
  });
}

function filesIn({ file, items, spoiler }: DiscordComponent): string[] {
  if (file) return [hiddenIf(spoiler, fileNameOf(file.url))];
  return (items ?? []).map((item) => {
    const name = fileNameOf(item.media.url);
    return hiddenIf(spoiler || item.spoiler || name.startsWith("SPOILER_"), item.description || name);
  });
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
