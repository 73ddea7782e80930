import {
  compileSnapshot,
  type PromptContext,
  resolvePrompts,
  type Snapshot,
  templateText,
} from "../../prompts/index.ts";
import { readStatus } from "../guilds/status.ts";
import type { Transaction } from "../sources.ts";
import { editorLink, readVersionFiles, textOf } from "./files.ts";

export type SystemPrompt =
  | { kind: "file"; path: string; text: string; base: string | undefined }
  | { kind: "github"; path: string; exists: boolean; link: string };

/** Where a guild's system prompt is edited: that of the context's channel, or with none that of all channels. */
export async function findSystemPrompt(
  db: Transaction,
  guildId: string,
  context: PromptContext,
): Promise<SystemPrompt> {
  const held = await readVersionFiles(db, guildId);
  const status = held?.status ?? (await readStatus(db, guildId));
  const compiled = held && compileSnapshot(held.files);
  const snapshot = compiled?.ok ? compiled.snapshot : undefined;
  const { system } = resolvePrompts(snapshot, context);
  const file = held?.files.find(({ path }) => path === system.path);

  if (status?.repository) {
    const path = system.path ?? newPath(context);
    const exists = file !== undefined && !system.inherited;
    return { kind: "github", path, exists, link: editorLink(status, path, exists) };
  }
  const path = file && !isShared(file.path, snapshot, context) ? file.path : newPath(context);
  const canCopy = file && (file.path === path || !/\.ya?ml$/i.test(file.path));
  const text = canCopy ? textOf(file) : templateText(system.template);
  return { kind: "file", path, text, base: held?.version.commit };
}

/** A channel's file goes by its id, which a rename leaves alone and no other channel has. */
const newPath = ({ channelId }: PromptContext) =>
  channelId ? `channels/${channelId}/system.md` : "system/default.md";

/** Editing one channel's prompt must not change another's. */
function isShared(path: string, snapshot: Snapshot | undefined, context: PromptContext) {
  const elsewhere = { ...context, channelId: undefined, channel: undefined };
  return context.channelId !== undefined && resolvePrompts(snapshot, elsewhere).system.path === path;
}
