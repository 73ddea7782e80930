import { useState } from "preact/hooks";
import { count } from "../../../libs/base/wording.ts";
import type { Api, Output } from "../api.ts";
import { ActionButton } from "../parts/controls.tsx";
import { channelOption, Select, type SummaryType, TypeSelect } from "../parts/form.tsx";
import { Badge, Banner, Heading, Loaded } from "../parts/layout.tsx";
import { type Toast, useQuery, useSession } from "../session.ts";
import { useDraft } from "./draft.ts";
import { Editor, type Place } from "./editor.tsx";
import { FileActions, Files, GitHubActions } from "./files.tsx";
import { Changes, Problems, Rendered } from "./review.tsx";
import { Trial } from "./trial.tsx";

type Live = Output<"prompts">;

const TYPING_MS = 300;
const PATH_STARTER = "# One route on each line, such as:\n# channels/{channel}/system.md\n";

const REFUSALS = {
  invalid: "The draft has errors. They are listed under the editor.",
  conflict: "Someone else has changed the prompts. Your draft is kept.",
  "has-repository": "This server's prompts now come from a repository. Your draft is kept.",
};

export function Prompts({ argument: channelId }: { argument?: string }) {
  return (
    <Loaded query={useQuery("prompts", { channelId })}>
      {(live) => <Workbench live={live} firstChannelId={channelId} />}
    </Loaded>
  );
}

function Workbench({ live, firstChannelId }: { live: Live; firstChannelId?: string }) {
  const { channels } = useSession().view;
  const draft = useDraft(live);
  const { edits, changes } = draft;
  const [place, setPlace] = useState<Place>({
    path: (!firstChannelId && [...changes.keys()][0]) || live.first.path,
  });
  const [channelId, setChannelId] = useState(firstChannelId);
  const [type, setType] = useState<SummaryType>("detailed");
  const { data: review, error } = useQuery("review", { edits, channelId, type }, TYPING_MS);

  // These are offered before they exist, and join the draft once they are typed in.
  const starters = new Map([
    ["PATH", PATH_STARTER],
    [live.first.path, live.first.text],
  ]);
  const paths = [
    ...new Set([...starters.keys(), ...draft.live.keys(), ...changes.keys(), place.path]),
  ].sort();
  const { path } = place;
  const link = review?.editorLinks.find((each) => each.path === path);
  const isDeleted = changes.get(path) === null;
  const text = changes.get(path) ?? draft.live.get(path) ?? starters.get(path) ?? "";

  async function save(api: Api): Promise<Toast> {
    if (changes.size === 0) return { tone: "plain", title: "Nothing has changed yet" };
    const result = await api.call("save", { base: draft.base, edits });
    if (result.outcome !== "saved")
      return { tone: "bad", title: "Not saved", lines: [REFUSALS[result.outcome]] };
    draft.markSaved(result.version.commit, edits);
    return { tone: "good", title: "Saved, and live" };
  }

  return (
    <>
      <Heading
        title="Prompts"
        hint={
          live.repository
            ? `From ${live.repository}. Draft and try a change here, then commit it on GitHub.`
            : "What the model is told. Saving makes a change live, and it can be rolled back."
        }
        aside={
          <>
            {changes.size > 0 && (
              <>
                <Badge tone="warning">{count(changes.size, "unsaved file")}</Badge>
                <ActionButton question="Discard every unsaved change?" action={async () => draft.discard()}>
                  Discard
                </ActionButton>
              </>
            )}
            {!live.repository && (
              <ActionButton class="primary" action={save}>
                {draft.isBehind ? "Save anyway" : "Save"}
              </ActionButton>
            )}
          </>
        }
      />
      {draft.isBehind && (
        <Banner tone="warning">
          The live prompts have changed since you began this draft. “Your changes”, at the end of the page,
          shows what it would replace.
        </Banner>
      )}
      {!draft.isKept && (
        <Banner tone="warning">This browser can't keep your draft, so a reload would lose it.</Banner>
      )}
      {error && <Banner tone="bad">{error}</Banner>}

      <div class="card workbench">
        <Files
          paths={paths}
          open={path}
          draft={draft}
          review={review}
          onOpen={(next) => setPlace({ path: next })}
        />
        <div>
          <div class="row spread bar">
            <code>{path}</code>
            {live.repository ? (
              link && <GitHubActions text={text} url={link.url} />
            ) : (
              <FileActions path={path} draft={draft} />
            )}
          </div>
          {isDeleted ? (
            <p class="editor empty hint">This file will be deleted when you save.</p>
          ) : (
            <Editor
              key={path}
              place={place}
              text={text}
              review={review}
              onChange={(typed) => draft.edit(path, typed)}
            />
          )}
          <Problems problems={review?.problems} goTo={setPlace} />
        </div>
      </div>

      <Trial trial={{ edits, channelId, type }}>
        <Select
          label="Channel"
          options={[
            ["", "A sample chat"],
            ...channels.filter(({ isCategory }) => !isCategory).map(channelOption),
          ]}
          initial={firstChannelId}
          onChange={(id) => setChannelId(id || undefined)}
        />
        <TypeSelect onChange={setType} />
      </Trial>
      {review && <Rendered {...review} />}
      {changes.size > 0 && <Changes draft={draft} />}
    </>
  );
}
