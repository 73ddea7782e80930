import type { ComponentType } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { apiFor, signOut, type View } from "./api.ts";
import { Channels } from "./pages/channels.tsx";
import { Digests } from "./pages/digests.tsx";
import { Overview } from "./pages/overview.tsx";
import { Settings } from "./pages/settings.tsx";
import { Versions } from "./pages/versions.tsx";
import { ActionButton } from "./parts/controls.tsx";
import { download } from "./parts/format.tsx";
import { Lines } from "./parts/layout.tsx";
import { Prompts } from "./prompts/page.tsx";
import { SessionContext, type Toast } from "./session.ts";

const TOAST_MS = 6000;

interface Page {
  title: string;
  /** An SVG path, on a grid of 24. */
  icon: string;
  Body: ComponentType<{ argument?: string }>;
}

const OVERVIEW: Page = { title: "Overview", icon: "M5 20v-7M12 20V4M19 20V9", Body: Overview };
const PAGES: Record<string, Page> = {
  "": OVERVIEW,
  channels: { title: "Channels", icon: "M4 9h17M3 15h17M10 3 8 21M16 3l-2 18", Body: Channels },
  prompts: { title: "Prompts", icon: "M4 20l1-5L16 4l4 4L9 19zM14 6l4 4", Body: Prompts },
  versions: { title: "Versions", icon: "M4 12a8 8 0 1 0 3-6L4 9M4 4v5h5M12 8v4l3 2", Body: Versions },
  digests: { title: "Digests", icon: "M4 6h16v14H4zM4 11h16M8 3v5M16 3v5", Body: Digests },
  settings: {
    title: "Settings",
    icon: "M4 7h9M17 7h3M4 17h3M11 17h9M13 4v6h4V4zM7 14v6h4v-6z",
    Body: Settings,
  },
};

interface Props {
  view: View;
  page: string;
  argument?: string;
  signedOut: (reason: string) => void;
}

export function Shell({ view, page, argument, signedOut }: Props) {
  const [revision, setRevision] = useState(0);
  const [toast, setToast] = useState<Toast>();
  const api = useMemo(() => apiFor(view.guild.id), [view]);
  const main = useRef<HTMLElement>(null);
  const current = (Object.hasOwn(PAGES, page) && PAGES[page]) || OVERVIEW;

  useEffect(() => {
    document.title = `${current.title} · ${view.guild.name} · guildbrief`;
    scrollTo(0, 0);
  }, [current]);
  useEffect(() => {
    if (toast?.tone !== "good" || toast.files?.length) return undefined;
    const timer = setTimeout(() => setToast(undefined), TOAST_MS * (1 + (toast.lines?.length ?? 0)));
    return () => clearTimeout(timer);
  }, [toast]);

  function changed(next?: Toast) {
    setToast(next);
    setRevision((count) => count + 1);
  }
  async function leave() {
    await signOut();
    signedOut("Run /prompt dashboard in your server to come back.");
  }

  return (
    <SessionContext.Provider value={{ view, api, revision, changed, signedOut }}>
      <div class="shell">
        <header>
          <button class="skip" onClick={() => main.current?.focus()}>
            Skip to the page
          </button>
          <div class="brand">
            <img src="dashboard/assets/icon.svg" alt="" width="32" height="32" />
            <div>
              <strong>{view.guild.name}</strong>
              <small>guildbrief</small>
            </div>
          </div>
          <nav aria-label="Pages">
            {Object.entries(PAGES).map(([path, each]) => (
              <a key={path} href={`#/${path}`} aria-current={each === current ? "page" : undefined}>
                <svg viewBox="0 0 24 24" aria-hidden="true">
                  <path d={each.icon} />
                </svg>
                {each.title}
              </a>
            ))}
          </nav>
          <div class="account">
            <span>{view.admin.name}</span>
            <ActionButton class="quiet" action={leave}>
              Sign out
            </ActionButton>
          </div>
        </header>
        <main ref={main} tabIndex={-1}>
          <current.Body key={`${page}/${argument}`} argument={argument} />
          <div role="status">{toast && <ToastBox toast={toast} close={() => setToast(undefined)} />}</div>
        </main>
      </div>
    </SessionContext.Provider>
  );
}

function ToastBox({
  toast: { tone, title, lines = [], files = [] },
  close,
}: {
  toast: Toast;
  close: () => void;
}) {
  return (
    <div class={`toast ${tone}`}>
      <div class="row spread">
        <strong>{title}</strong>
        <button class="quiet" onClick={close}>
          Close
        </button>
      </div>
      <Lines lines={lines} />
      {files.map(({ name, base64 }) => (
        <button key={name} onClick={() => download(name, base64)}>
          Download {name}
        </button>
      ))}
    </div>
  );
}
