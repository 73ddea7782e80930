import type { Output } from "../api.ts";
import { Diff } from "../parts/diff.tsx";
import { Badge, Card } from "../parts/layout.tsx";
import type { Draft } from "./draft.ts";
import type { Place } from "./editor.tsx";

type Review = Output<"review">;

export function Problems({
  problems,
  goTo,
}: {
  problems?: Review["problems"];
  goTo: (place: Place) => void;
}) {
  return (
    <div class="problems" aria-live="polite">
      {problems?.length === 0 && <p class="hint">No problems. Type {"{"} for the variables.</p>}
      {problems?.map(({ severity, file, line, message, suggestion }, index) => (
        <p key={index}>
          <Badge tone={severity === "error" ? "bad" : "warning"}>
            {severity === "error" ? "Error" : "Warning"}
          </Badge>{" "}
          <button class="link" onClick={() => goTo({ path: file, line })}>
            {file}, line {line}
          </button>{" "}
          {message} <span class="hint">{suggestion}</span>
        </p>
      ))}
    </div>
  );
}

export function Rendered({ system, user }: Review) {
  return (
    <Card title="Rendered prompt" hint="What the draft tells the model, for the channel and type above.">
      <div class="columns">
        {Object.entries({ System: system, User: user }).map(([name, { path, text }]) => (
          <div key={name} class="pane">
            <h3>
              {name} <small>{path ?? "Built-in"}</small>
            </h3>
            <pre tabIndex={0} role="group" aria-label={`${name} prompt`}>
              {text}
            </pre>
          </div>
        ))}
      </div>
    </Card>
  );
}

export function Changes({ draft: { changes, live } }: { draft: Draft }) {
  return (
    <Card title="Your changes" hint="From the live prompts to your draft.">
      <Diff
        files={[...changes].map(([path, text]) => ({
          path,
          before: live.get(path),
          after: text ?? undefined,
        }))}
      />
    </Card>
  );
}
