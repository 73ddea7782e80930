import { createContext } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";
import type { Notice } from "../../libs/bot/admin/index.ts";
import type { Outcome } from "../../libs/bot/dashboard/index.ts";
import { type Api, type Input, isSignedOut, messageOf, type Name, type Output, type View } from "./api.ts";

export type Toast = Pick<Notice, "tone" | "title"> & Partial<Notice>;

export interface Session {
  view: View;
  api: Api;
  /** Grows with each change, which makes every query load again. */
  revision: number;
  changed: (toast?: Toast) => void;
  signedOut: (reason: string) => void;
}

export const SessionContext = createContext<Session | undefined>(undefined);

export function useSession(): Session {
  const session = useContext(SessionContext);
  if (!session) throw new Error("A page was shown outside a session.");
  return session;
}

export interface Query<Data> {
  data?: Data;
  error?: string;
}

/** Keeps the last answer while the next one loads. With `delayMs`, it waits for the input to settle. */
export function useQuery<N extends Name>(name: N, input: Input<N>, delayMs = 0): Query<Output<N>> {
  const { api, revision, signedOut } = useSession();
  const [query, setQuery] = useState<Query<Output<N>>>({});
  useEffect(() => {
    let isWanted = true;
    async function load() {
      try {
        const data = await api.call(name, input);
        if (isWanted) setQuery({ data });
      } catch (error) {
        if (isSignedOut(error)) signedOut(messageOf(error));
        else if (isWanted) setQuery(({ data }) => ({ data, error: messageOf(error) }));
      }
    }
    const timer = setTimeout(() => void load(), delayMs);
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [name, JSON.stringify(input), revision]);
  return query;
}

/** Makes a change, and tells the admin how it went. A plain string is the title of a success. */
export type Action = (api: Api) => Promise<Outcome | Toast | string | void>;

export function useAction() {
  const { api, changed, signedOut } = useSession();
  const [isBusy, setBusy] = useState(false);

  async function toastFor(action: Action): Promise<Toast | undefined> {
    const result = await action(api);
    if (typeof result === "string") return { tone: "good", title: result };
    if (!result) return undefined;
    if ("tone" in result) return result;
    return "notice" in result ? result.notice : api.waitFor("notice", result);
  }

  function run(action: Action): void {
    if (isBusy) return;
    setBusy(true);
    toastFor(action)
      .finally(() => setBusy(false))
      .then(changed, (error: unknown) => {
        if (isSignedOut(error)) signedOut(messageOf(error));
        else changed({ tone: "bad", title: "That didn't work", lines: [messageOf(error)] });
      });
  }

  return { run, isBusy };
}
