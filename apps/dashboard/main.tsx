import { type ComponentChildren, render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { isSignedOut, messageOf, readSession, signIn, type View } from "./api.ts";
import { Shell } from "./shell.tsx";

/** The parts of the address after `#/`. */
function useRoute(): string[] {
  const [hash, setHash] = useState(location.hash);
  useEffect(() => {
    const update = () => setHash(location.hash);
    addEventListener("hashchange", update);
    update();
    return () => removeEventListener("hashchange", update);
  }, []);
  return hash.split("/").slice(1);
}

function App() {
  const [page = "", argument] = useRoute();
  return page === "sign-in" ? (
    <SignIn key={argument} token={argument ?? ""} />
  ) : (
    <Session page={page} argument={argument} />
  );
}

/** It takes a click, so that a preview that runs scripts doesn't use the link up either. */
function SignIn({ token }: { token: string }) {
  const [error, setError] = useState<string>();
  const [isBusy, setBusy] = useState(false);
  function submit() {
    if (isBusy) return;
    setBusy(true);
    signIn(token).then(
      () => location.replace("#/"),
      (cause: unknown) => {
        setError(messageOf(cause));
        setBusy(false);
      },
    );
  }
  return (
    <Door title="Your server's dashboard">
      {error ? <p role="alert">{error}</p> : <p>Shape its summaries, and see whether members like them.</p>}
      <button class="primary" aria-busy={isBusy} onClick={submit}>
        Sign in
      </button>
      {error && <a href="#/">Already signed in? Open the dashboard</a>}
    </Door>
  );
}

function Session({ page, argument }: { page: string; argument?: string }) {
  const [state, setState] = useState<{ view: View } | { title: string; reason: string }>();
  const signedOut = (reason: string) => setState({ title: "Signed out", reason });
  useEffect(() => {
    readSession().then(
      (view) => setState({ view }),
      (error: unknown) =>
        setState({
          title: isSignedOut(error) ? "Signed out" : "The dashboard can't open",
          reason: messageOf(error),
        }),
    );
  }, []);

  if (!state) return null;
  if ("view" in state)
    return <Shell view={state.view} page={page} argument={argument} signedOut={signedOut} />;
  return (
    <Door title={state.title}>
      <p>{state.reason}</p>
    </Door>
  );
}

function Door({ title, children }: { title: string; children: ComponentChildren }) {
  return (
    <main class="door">
      <img src="dashboard/assets/icon.svg" alt="guildbrief" width="48" height="48" />
      <h1>{title}</h1>
      {children}
    </main>
  );
}

render(<App />, document.body.appendChild(document.createElement("div")));
