import type { Api, Input, Output } from "../api.ts";
import { ActionButton } from "../parts/controls.tsx";
import {
  channelOption,
  type Fields,
  Form,
  Select,
  type SummaryType,
  TextField,
  TypeSelect,
} from "../parts/form.tsx";
import { capitalized, Time } from "../parts/format.tsx";
import { Badge, Banner, Card, Empty, Heading, Loaded } from "../parts/layout.tsx";
import { useQuery, useSession } from "../session.ts";

export function Digests() {
  return (
    <>
      <Heading title="Digests" hint="Summaries that are posted on a schedule." />
      <Loaded query={useQuery("digests", {})}>
        {(digests) =>
          digests.length === 0 ? (
            <Empty title="No digests yet">A daily one lets members skim a busy channel in a minute.</Empty>
          ) : (
            <Card title="Scheduled">
              <ul class="list">
                {digests.map((digest) => (
                  <Row key={digest.number} {...digest} />
                ))}
              </ul>
            </Card>
          )
        }
      </Loaded>
      <NewDigest />
    </>
  );
}

function Row({
  number,
  channels,
  destination,
  schedule,
  style,
  nextRunAt,
  problem,
}: Output<"digests">[number]) {
  const change = (action: Input<"change-digest">["action"], done: string) => async (api: Api) => {
    await api.call("change-digest", { number, action });
    return `${done} digest ${number}`;
  };
  return (
    <li>
      <div class="row spread">
        <div>
          <strong>
            {number}. {channels.join(", ")} → {destination}
          </strong>{" "}
          {!nextRunAt && <Badge tone="warning">Paused</Badge>}
          <small>
            {capitalized(schedule)} · {style.join(", ")}
            {nextRunAt && (
              <>
                {" "}
                · Next on <Time at={nextRunAt} />
              </>
            )}
          </small>
        </div>
        <div class="row">
          <ActionButton action={nextRunAt ? change("pause", "Paused") : change("resume", "Resumed")}>
            {nextRunAt ? "Pause" : "Resume"}
          </ActionButton>
          <ActionButton
            class="danger"
            question={`Delete digest ${number}? What it has posted stays.`}
            action={change("remove", "Deleted")}
          >
            Delete
          </ActionButton>
        </div>
      </div>
      {problem && <Banner tone="warning">{problem}</Banner>}
    </li>
  );
}

async function create(api: Api, { all, text, optional }: Fields) {
  if (all("channel").length === 0) throw new Error("Choose at least one channel to cover.");
  const { number, notes } = await api.call("create-digest", {
    channelIds: all("channel"),
    destinationId: text("destination"),
    schedule: text("schedule"),
    timeZone: optional("timeZone"),
    type: text("type") as SummaryType,
    perspective: optional("perspective"),
    language: optional("language"),
  });
  return { tone: "good", title: `Created digest ${number}`, lines: notes } as const;
}

function NewDigest() {
  const { channels } = useSession().view;
  return (
    <Card title="New digest">
      <Form class="grid" submit="Create digest" isPrimary action={create}>
        <fieldset>
          <legend>Channels to cover, up to five</legend>
          {channels
            .filter(({ isReadable }) => isReadable)
            .map(({ id, name, isCategory }) => (
              <label key={id} class="chip">
                <input type="checkbox" name="channel" value={id} />
                {isCategory ? `All of ${name}` : `#${name}`}
              </label>
            ))}
        </fieldset>
        <Select
          label="Post in"
          name="destination"
          options={channels.filter(({ isPostable }) => isPostable).map(channelOption)}
        />
        <TextField label="Schedule" name="schedule" defaultValue="daily 09:00" list="schedules" required />
        <TextField label="Time zone" name="timeZone" placeholder="The server's" />
        <TypeSelect />
        <TextField label="Perspective (optional)" name="perspective" placeholder="general" />
        <TextField label="Language (optional)" name="language" placeholder="The conversation's" />
        <datalist id="schedules">
          {["daily 09:00", "weekdays 5pm", "weekly friday 17:30", "0 9,17 * * 1-5"].map((example) => (
            <option key={example} value={example} />
          ))}
        </datalist>
      </Form>
    </Card>
  );
}
