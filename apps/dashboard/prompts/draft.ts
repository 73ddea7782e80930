import { useRef, useState } from "preact/hooks";
import type { Input, Output } from "../api.ts";
import { useSession } from "../session.ts";

export type Edits = Input<"save">["edits"];

interface Stored {
  /** The version that was live at the first edit. */
  base?: string;
  edits: Edits;
}

function load(key: string): Stored {
  try {
    const stored = JSON.parse(localStorage.getItem(key) ?? "") as Stored;
    return { base: stored.base, edits: { ...stored.edits } };
  } catch {
    return { edits: {} };
  }
}

/** Says whether the browser could. */
function keep(key: string, draft: Stored): boolean {
  try {
    if (Object.keys(draft.edits).length > 0) localStorage.setItem(key, JSON.stringify(draft));
    else localStorage.removeItem(key);
    return true;
  } catch {
    return false;
  }
}

/** An admin's unsaved edits to the live files. They are kept in the browser, so that a reload loses none. */
export function useDraft(loaded: Output<"prompts">) {
  const { guild, admin } = useSession().view;
  const key = `draft:${guild.id}:${admin.id}`;
  const [stored, setStored] = useState(() => load(key));
  const latest = useRef(stored);
  latest.current = stored;
  const [isKept, setKept] = useState(true);
  const [saved, setSaved] = useState<Stored & { over: typeof loaded }>();

  // Until the live files have been loaded again, the last save stands in for them.
  const { base, edits: savedEdits } = saved?.over === loaded ? saved : { base: loaded.base, edits: {} };
  const live = new Map(loaded.files.map(({ path, text }) => [path, text]));
  for (const [path, text] of Object.entries<string | null>(savedEdits)) {
    if (text === null) live.delete(path);
    else live.set(path, text);
  }
  const differing = (all: Edits) =>
    Object.entries(all).filter(([path, text]) => text !== (live.get(path) ?? null));
  const changes = new Map(differing(stored.edits));
  const draftBase = changes.size > 0 ? stored.base : base;

  function store(draft: Stored) {
    setStored(draft);
    setKept(keep(key, draft));
  }

  return {
    base,
    live,
    changes,
    edits: Object.fromEntries(changes),
    isKept,
    /** Another version has gone live since the first edit. */
    isBehind: draftBase !== base,
    edit: (path: string, text: string | null) =>
      store({ base: draftBase, edits: Object.fromEntries(differing({ ...stored.edits, [path]: text })) }),
    discard: () => store({ edits: {} }),
    /** What was typed while the save was under way stays, as a draft of the saved version. */
    markSaved(commit: string, sent: Edits) {
      setSaved({ base: commit, edits: sent, over: loaded });
      const later = Object.entries(latest.current.edits).filter(([path, text]) => sent[path] !== text);
      store({ base: commit, edits: Object.fromEntries(later) });
    },
  };
}

export type Draft = ReturnType<typeof useDraft>;
