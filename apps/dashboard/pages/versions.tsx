import { useState } from "preact/hooks";
import { shortCommit } from "../../../libs/base/wording.ts";
import type { Output } from "../api.ts";
import { ActionButton } from "../parts/controls.tsx";
import { Diff } from "../parts/diff.tsx";
import { Form, TextField } from "../parts/form.tsx";
import { Commit, Time } from "../parts/format.tsx";
import { Badge, Banner, Card, Empty, Heading, Loaded } from "../parts/layout.tsx";
import { useQuery } from "../session.ts";
import { EvalResults, VERDICTS } from "./evals.tsx";
import { Experiment } from "./experiment.tsx";

type History = Output<"versions">;
type Version = History["versions"][number];

export function Versions() {
  return (
    <>
      <Heading title="Versions" hint="What changed, how members voted on it, and the way back." />
      <Loaded query={useQuery("versions", {})}>{(history) => <Body {...history} />}</Loaded>
    </>
  );
}

function Body({ repository, pinnedCommit, versions, held, experiment }: History) {
  if (versions.length === 0) {
    return (
      <Empty title="No versions yet">
        Each save or push makes one. Start in <a href="#/prompts">Prompts</a>.
      </Empty>
    );
  }
  return (
    <>
      {pinnedCommit && (
        <Banner tone="warning">
          <div class="row spread">
            <p>
              Pinned to <Commit commit={pinnedCommit} />.{" "}
              {repository ? "New commits wait until the pin is removed." : "The next save starts from it."}
            </p>
            <ActionButton action={(api) => api.call("pin", {})}>Remove the pin</ActionButton>
          </div>
        </Banner>
      )}
      {held && (
        <Card
          title="Held back"
          aside={<Badge tone={VERDICTS[held.outcome][0]}>{VERDICTS[held.outcome][1]}</Badge>}
        >
          <EvalResults {...held} />
        </Card>
      )}
      <Card title="History">
        <ul class="list">
          {versions.map((version, index) => (
            <Row
              key={version.snapshotId}
              version={version}
              previous={versions[index + 1]}
              isNewest={index === 0}
              isPinned={Boolean(pinnedCommit)}
            />
          ))}
        </ul>
      </Card>
      {repository && (
        <>
          <Experiment report={experiment} />
          <Card title="Pin a commit or tag" hint="Stay on it, whatever is pushed.">
            <Form submit="Pin" action={(api, { text }) => api.call("pin", { ref: text("ref") })}>
              <TextField label="Commit or tag" name="ref" placeholder="v1.0" required />
            </Form>
          </Card>
        </>
      )}
    </>
  );
}

interface RowProps {
  version: Version;
  previous?: Version;
  isNewest: boolean;
  isPinned: boolean;
}

function Row({ version, previous, isNewest, isPinned }: RowProps) {
  const { snapshotId, commit, deliveredAt, isLive, verdict, votes } = version;
  const [isOpen, setOpen] = useState(isNewest && previous !== undefined);
  return (
    <li>
      <div class="row spread">
        <div>
          <div class="row">
            <Commit commit={commit} />
            {isLive && <Badge tone="good">Live</Badge>}
            {verdict && <Badge tone={VERDICTS[verdict.outcome][0]}>{VERDICTS[verdict.outcome][1]}</Badge>}
          </div>
          <small>
            <Time at={deliveredAt} /> ·{" "}
            {votes.up + votes.down > 0 ? `${votes.up} up, ${votes.down} down` : "No votes"}
          </small>
        </div>
        <div class="row">
          <button class="quiet" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            {isOpen ? "Hide" : "Show"} changes
          </button>
          {!(isPinned && isLive) && (
            <ActionButton
              question={isLive ? undefined : `Summaries will use version ${shortCommit(commit)} from now on.`}
              action={(api) => api.call("rollback", { snapshotId })}
            >
              {isLive || isNewest ? "Pin here" : "Roll back"}
            </ActionButton>
          )}
        </div>
      </div>
      {isOpen && verdict && <EvalResults {...verdict} />}
      {isOpen && <Changes to={snapshotId} from={previous?.snapshotId} />}
    </li>
  );
}

function Changes(input: { to: string; from?: string }) {
  return <Loaded query={useQuery("diff", input)}>{(files) => <Diff files={files} />}</Loaded>;
}
