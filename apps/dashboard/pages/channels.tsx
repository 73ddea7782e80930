import { useState } from "preact/hooks";
import type { Output } from "../api.ts";
import { Switch } from "../parts/controls.tsx";
import { type SummaryType, TypeSelect } from "../parts/form.tsx";
import { Badge, Card, Empty, Heading, Loaded } from "../parts/layout.tsx";
import { useQuery } from "../session.ts";

type Channel = Output<"channels">[number];

export function Channels() {
  const [type, setType] = useState<SummaryType>("detailed");
  return (
    <>
      <Heading
        title="Channels"
        hint="The prompt that each channel gets, for a member with no role. The bot never reads an excluded channel."
        aside={<TypeSelect onChange={setType} />}
      />
      <Loaded query={useQuery("channels", { type })}>{(all) => <Groups all={all} type={type} />}</Loaded>
    </>
  );
}

function Groups({ all, type }: { all: Channel[]; type: SummaryType }) {
  const channels = all.filter(({ isCategory }) => !isCategory);
  if (channels.length === 0)
    return <Empty title="No channels">There is none that both you and the bot can see.</Empty>;
  const categoryOf = ({ categoryId }: Channel) => all.find(({ id }) => id === categoryId);
  return (
    <>
      {[...new Set(channels.map(categoryOf))].map((category) => (
        <Card
          key={category?.id}
          title={category?.name ?? "No category"}
          aside={category && <Exclusion channel={category} text="Exclude all" />}
        >
          <ul class="list">
            {channels
              .filter((channel) => categoryOf(channel) === category)
              .map((channel) => (
                <Row key={channel.id} channel={channel} type={type} />
              ))}
          </ul>
        </Card>
      ))}
    </>
  );
}

function Row({ channel, type }: { channel: Channel; type: SummaryType }) {
  const [isOpen, setOpen] = useState(false);
  const { id, name, system, user, isExcluded, isInExcluded, isReadable } = channel;
  const chosen = system ?? user;
  return (
    <li class="channel">
      <div>
        <strong>#{name}</strong>{" "}
        {isExcluded || isInExcluded ? (
          <Badge tone="warning">Excluded</Badge>
        ) : (
          !isReadable && <Badge>Can't be read</Badge>
        )}
      </div>
      <div>
        {chosen ? <code>{chosen.path}</code> : "Built-in prompts"}
        <small>{chosen ? describeRoute(chosen) : "No file of this server's applies."}</small>
      </div>
      <div class="row">
        <button
          class="quiet"
          aria-expanded={isOpen}
          aria-label={`Why, for #${name}`}
          onClick={() => setOpen(!isOpen)}
        >
          Why
        </button>
        <a class="button quiet" href={`#/prompts/${id}`} aria-label={`Edit the prompt of #${name}`}>
          Edit
        </a>
        <Exclusion channel={channel} text="Exclude" />
      </div>
      {isOpen && <Explanation channelId={id} type={type} />}
    </li>
  );
}

function describeRoute({ line, route, inherited }: NonNullable<Channel["system"]>): string {
  return line === null
    ? `Found by its name${route.includes("{") ? `, as ${route}` : ""}`
    : `${inherited ? "The parent's " : ""}PATH, line ${line}: ${route}`;
}

function Exclusion({ channel: { id, name, isExcluded }, text }: { channel: Channel; text: string }) {
  return (
    <span class="row hint">
      {text}
      <Switch
        label={`Exclude ${name}`}
        isOn={isExcluded}
        action={async (api, isOn) => {
          await api.call("exclude", { channelId: id, isExcluded: isOn });
          return `${name} is ${isOn ? "excluded" : "no longer excluded"}`;
        }}
      />
    </span>
  );
}

function Explanation(input: { channelId: string; type: SummaryType }) {
  return (
    <div class="explanation">
      <Loaded query={useQuery("explain", input)}>
        {(attempts) =>
          attempts.length === 0 ? (
            <p>This server has no prompts of its own in use.</p>
          ) : (
            <ol>
              {attempts.map(({ slot, route, outcome, reason }, index) => (
                <li key={index}>
                  <code>{route}</code> {outcome === "chosen" && <Badge tone="good">The {slot} prompt</Badge>}{" "}
                  <span class="hint">{reason}</span>
                </li>
              ))}
            </ol>
          )
        }
      </Loaded>
    </div>
  );
}
