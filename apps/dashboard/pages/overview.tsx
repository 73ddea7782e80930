import type { Input, Output } from "../api.ts";
import { ActionButton } from "../parts/controls.tsx";
import { Commit, Time } from "../parts/format.tsx";
import { Badge, Banner, Card, Heading, Lines, Loaded } from "../parts/layout.tsx";
import { useQuery, useSession } from "../session.ts";
import { Activity } from "./activity.tsx";
import { ConnectForm } from "./repository.tsx";

type Data = Output<"overview">;
type Template = Input<"template">["name"];

const TEMPLATES: Record<Template, [title: string, description: string]> = {
  default: ["General", "A plain style for any community, in three lengths."],
  technical: ["Engineering", "Decisions, incidents, designs and stand-ups."],
  support: ["Support", "Open questions, answers and bug reports."],
  gaming: ["Gaming", "Recaps, strategy and who is looking for a group."],
};

export function Overview() {
  const { guild } = useSession().view;
  return (
    <>
      <Heading title={guild.name} hint="The prompts in use, and the last 30 days of summaries." />
      <Loaded query={useQuery("overview", {})}>
        {(data) => (
          <>
            {data.trouble.length > 0 && (
              <Banner tone="warning">
                <strong>The prompts need attention</strong>
                <Lines lines={data.trouble} />
              </Banner>
            )}
            {data.source ? <Source {...data.source} isWell={data.trouble.length === 0} /> : <Start />}
            <Activity {...data} />
          </>
        )}
      </Loaded>
    </>
  );
}

function Source({
  repository,
  branch,
  folder,
  commit,
  isPinned,
  checkedAt,
  isWell,
}: NonNullable<Data["source"]> & { isWell: boolean }) {
  return (
    <div class="card row spread">
      <dl class="facts">
        <div>
          <dt>Prompts</dt>
          <dd>
            {repository ? <a href={`https://github.com/${repository}`}>{repository}</a> : "Written here"}
            {repository && <span class="hint"> on {[branch, folder].filter(Boolean).join(", in ")}</span>}
          </dd>
        </div>
        <div>
          <dt>Live version</dt>
          <dd>
            {commit ? <Commit commit={commit} /> : "Built-in"}{" "}
            {isPinned && <Badge tone="warning">Pinned</Badge>} {isWell && <Badge tone="good">Working</Badge>}
          </dd>
        </div>
        {checkedAt && (
          <div>
            <dt>Last checked</dt>
            <dd>
              <Time at={checkedAt} />
            </dd>
          </div>
        )}
      </dl>
      <div class="row">
        {repository && <ActionButton action={(api) => api.call("refresh", {})}>Check now</ActionButton>}
        <a class="button primary" href="#/prompts">
          Edit prompts
        </a>
      </div>
    </div>
  );
}

function Start() {
  return (
    <>
      <Card
        title="Start from a template"
        hint="Summaries use the built-in prompts for now. A template goes live at once, and you can change every word."
      >
        <div class="templates">
          {(Object.keys(TEMPLATES) as Template[]).map((name) => (
            <ActionButton
              key={name}
              action={async (api) => {
                const { outcome } = await api.call("template", { name });
                return outcome === "saved"
                  ? "The template is live"
                  : { tone: "warning", title: "This server has prompts already" };
              }}
            >
              <strong>{TEMPLATES[name][0]}</strong>
              <span class="hint">{TEMPLATES[name][1]}</span>
            </ActionButton>
          ))}
        </div>
      </Card>
      <Card title="Or connect a repository" hint="Keep the prompts on GitHub, and each push goes live.">
        <ConnectForm />
      </Card>
    </>
  );
}
