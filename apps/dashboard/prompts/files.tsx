import type { Output } from "../api.ts";
import { ActionButton } from "../parts/controls.tsx";
import { Form, TextField } from "../parts/form.tsx";
import { Badge } from "../parts/layout.tsx";
import type { Draft } from "./draft.ts";

type Review = Output<"review">;

interface FilesProps {
  paths: string[];
  open: string;
  draft: Draft;
  review?: Review;
  onOpen: (path: string) => void;
}

export function Files({ paths, open, draft, review, onOpen }: FilesProps) {
  function badgeOf(path: string) {
    if (review?.problems.some(({ file, severity }) => file === path && severity === "error"))
      return <Badge tone="bad">Error</Badge>;
    return (
      draft.changes.has(path) && (
        <Badge tone="warning">{draft.changes.get(path) === null ? "Deleted" : "Edited"}</Badge>
      )
    );
  }
  return (
    <div class="files">
      <ul aria-label="Files">
        {paths.map((path) => (
          <li key={path}>
            <button aria-current={path === open} onClick={() => onOpen(path)}>
              {path} {badgeOf(path)}
            </button>
          </li>
        ))}
      </ul>
      <Form submit="Add" action={async (_, { text }) => onOpen(text("path").trim() || open)}>
        <TextField label="New file" name="path" placeholder="system/brief.md" required />
      </Form>
    </div>
  );
}

export function FileActions({ path, draft }: { path: string; draft: Draft }) {
  const isDeleted = draft.changes.get(path) === null;
  if (!draft.live.has(path) && !draft.changes.has(path)) return null;
  return (
    <button class="quiet" onClick={() => draft.edit(path, isDeleted ? (draft.live.get(path) ?? "") : null)}>
      {isDeleted ? "Restore file" : "Delete file"}
    </button>
  );
}

/** In place of saving, since the bot never writes to GitHub. */
export function GitHubActions({ text, url }: { text: string; url: string }) {
  async function copy() {
    if (!isSecureContext)
      throw new Error("A browser allows copying only over HTTPS. Select the text in the editor instead.");
    await navigator.clipboard.writeText(text);
    return "Copied. Paste it into GitHub's editor.";
  }
  return (
    <div class="row">
      <ActionButton action={copy}>Copy the text</ActionButton>
      <a class="button primary" href={url} target="_blank" rel="noreferrer">
        Open GitHub's editor
      </a>
    </div>
  );
}
