import { readdir, readFile } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { z } from "zod";
import { packagePath, type TEMPLATES } from "../../base/installation.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import {
  checkDraft,
  editorLink,
  type Edits,
  findSystemPrompt,
  readStatus,
  readVariables,
  readVersionFiles,
  saveEdits,
  textOf,
  zipFiles,
} from "../../hosting/index.ts";
import {
  listVariables,
  previewPrompts,
  resolvePrompts,
  selectFiles,
  type SummaryType,
} from "../../prompts/index.ts";
import type { Database } from "../../store/index.ts";
import { SAMPLE_CHANNEL } from "./sample-chat.ts";
import type { Admin } from "./sessions.ts";
import { contextIn } from "./view.ts";

const MAX_EDITS = 200;

export const editsSchema = z
  .record(z.string().max(300), z.string().nullable())
  .refine((edits) => Object.keys(edits).length <= MAX_EDITS, `at most ${MAX_EDITS} files can change at once`);

/** The live files, and the one to open first: the system prompt of a channel, or of all. */
export async function readPrompts({ db }: Services, { author, view }: Admin, channelId?: string) {
  const [held, status, first] = await Promise.all([
    readVersionFiles(db, author.guildId),
    readStatus(db, author.guildId),
    findSystemPrompt(db, author.guildId, contextIn(view, channelId, { type: "detailed" })),
  ]);
  const files = (held?.files ?? []).filter(({ symlink, inherited }) => !symlink && !inherited);
  return {
    base: held?.version.commit,
    repository: status?.repository || undefined,
    files: files.map((file) => ({ path: file.path, text: textOf(file) })),
    first: { path: first.path, text: first.kind === "file" ? first.text : "" },
  };
}

/** A zip of the live files, in base64. */
export async function exportPrompts({ db }: Services, { author }: Admin) {
  const held = await readVersionFiles(db, author.guildId);
  return held && Buffer.from(await zipFiles(held.files)).toString("base64");
}

export async function compileDraft(db: Database, guildId: string, edits: Edits) {
  const [held, variables] = await Promise.all([readVersionFiles(db, guildId), readVariables(db, guildId)]);
  return { ...checkDraft(held?.files ?? [], edits, variables), variables, held };
}

interface Review {
  edits: Edits;
  channelId?: string;
  type: SummaryType;
}

/** All that the editor shows beside a draft. */
export async function reviewDraft(
  { db }: Services,
  { author, view }: Admin,
  { edits, channelId, type }: Review,
) {
  const { snapshot, problems, variables, held } = await compileDraft(db, author.guildId, edits);
  const sample = !channelId && { channelId: SAMPLE_CHANNEL.id, channel: SAMPLE_CHANNEL.name };
  const resolution = resolvePrompts(snapshot, {
    ...contextIn(view, channelId, { type }),
    ...sample,
    variables,
  });
  const { system, user } = previewPrompts(resolution);
  const exists = (path: string) => held?.files.some((file) => file.path === path && !file.inherited) ?? false;
  const isUntouched = !held && Object.keys(edits).length === 0;
  return {
    // Or a new server would be greeted with a warning that it has no prompts.
    problems: isUntouched ? [] : problems,
    variables: listVariables({ ...snapshot?.defaults, ...variables }),
    system: { path: resolution.system.path, text: system },
    user: { path: resolution.user.path, text: user },
    editorLinks: held?.status.repository
      ? Object.keys(edits).map((path) => ({ path, url: editorLink(held.status, path, exists(path)) }))
      : [],
  };
}

/** Makes a template the first version of a guild that has no prompts. */
export async function useTemplate(services: Services, { author }: Admin, name: (typeof TEMPLATES)[number]) {
  const root = packagePath("examples", name);
  const edits: Edits = {};
  for (const entry of await readdir(root, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const file = join(entry.parentPath, entry.name);
    edits[relative(root, file).replaceAll(sep, "/")] = await readFile(file, "utf8");
  }
  // A README and the like are for a repository, and the bot reads none.
  const read = selectFiles(Object.keys(edits).map((path) => ({ path, size: 0 })));
  const paths = read.ok ? read.paths : [];
  const kept = Object.entries(edits).filter(([path]) => paths.includes(path) && path !== "README.md");
  return saveEdits(services, author, { base: undefined, edits: Object.fromEntries(kept) });
}
