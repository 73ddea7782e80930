import { useState } from "preact/hooks";
import type { Api, Output } from "../api.ts";
import { ConnectForm } from "../parts/connect.tsx";
import {
  ActionButton,
  channelOption,
  type Fields,
  Form,
  Select,
  Switch,
  TextField,
} from "../parts/controls.tsx";
import { capitalized, download, Time } from "../parts/format.tsx";
import { Card, Heading, Loaded, Table } from "../parts/layout.tsx";
import { useQuery, useSession } from "../session.ts";

type Data = Output<"settings">;

const AUDIT_PAGE = 15;

export function Settings() {
  return (
    <>
      <Heading title="Settings" hint="The same as /prompt config, with a record of who changed what." />
      <Loaded query={useQuery("settings", {})}>
        {(data) => (
          <>
            <Repository {...data} />
            <Server {...data} />
            <Variables {...data} />
            <Audit />
          </>
        )}
      </Loaded>
    </>
  );
}

async function exportPrompts(api: Api) {
  const zip = await api.call("export", {});
  if (!zip) throw new Error("This server has no prompts of its own in use.");
  download("prompts.zip", zip);
}

function Repository({ repository, hasPrompts, latestChangeId, webhook, isGated }: Data) {
  const withoutOne = hasPrompts
    ? "The prompts are written here. Connecting a repository replaces them."
    : "None is connected.";
  const question = repository
    ? "This disconnects the repository, with this server's pin and history. Nothing on GitHub is changed."
    : "This deletes the prompts written here, and their history. Export gives you a copy first.";
  return (
    <Card
      title="Repository"
      hint={repository ? `Connected to ${repository}.` : withoutOne}
      aside={
        hasPrompts && (
          <>
            {repository && <ActionButton action={(api) => api.call("test", {})}>Test</ActionButton>}
            <ActionButton action={exportPrompts}>Export</ActionButton>
            <ActionButton
              class="danger"
              question={question}
              action={(api) => api.call("clear", { seenChangeId: latestChangeId })}
            >
              Use the built-in prompts
            </ActionButton>
          </>
        )
      }
    >
      <ConnectForm />
      {repository && (
        <div class="setting">
          <div>
            Test each push first <small>It goes live only when the repository's evals pass.</small>
          </div>
          <Switch
            label="Test each push first"
            isOn={isGated}
            action={(api, isEnabled) => api.call("gate", { isEnabled })}
          />
        </div>
      )}
      {webhook && (
        <details>
          <summary>Make pushes instant with a webhook</summary>
          <p>On GitHub, under Settings › Webhooks, add one for pushes.</p>
          <p>
            Address: <code>{new URL(webhook.url, location.href).href}</code>
          </p>
          <p>
            Secret: <code>{webhook.secret}</code>
          </p>
        </details>
      )}
    </Card>
  );
}

function Server({ managerRoleId, notices, timeZone, allowsCatchupSchedules }: Data) {
  const { admin, roles, channels } = useSession().view;
  const targets = [
    ["nobody", "Nobody"],
    ["me", "Me, by DM"],
    ...channels.filter(({ isPostable }) => isPostable).map(channelOption),
  ] as const;
  const target = notices?.id === admin.id ? "me" : (notices?.id ?? "nobody");
  const elsewhere = targets.some(([id]) => id === target)
    ? []
    : [[target, "Another admin or channel"] as const];
  return (
    <Card title="Server">
      <div class="columns">
        <Form
          submit="Set zone"
          action={(api, { text }) =>
            api.call("timezone", { timeZone: text("zone") }).then(() => "Time zone set")
          }
        >
          <TextField label="Time zone" name="zone" defaultValue={timeZone} list="zones" required />
          <datalist id="zones">
            {Intl.supportedValuesOf("timeZone").map((zone) => (
              <option key={zone} value={zone} />
            ))}
          </datalist>
        </Form>
        <Form submit="Set notices" action={(api, { text }) => api.call("notify", { to: text("to") })}>
          <Select
            label="Who hears of trouble"
            name="to"
            options={[...targets, ...elsewhere]}
            initial={target}
          />
        </Form>
        {admin.isAdministrator && (
          <Form
            submit="Set role"
            action={(api, { optional }) => api.call("manager", { roleId: optional("role") })}
          >
            <Select
              label="Manager role"
              name="role"
              options={[["", "None"], ...roles.map(({ id, name }) => [id, name] as const)]}
              initial={managerRoleId}
            />
          </Form>
        )}
      </div>
      <div class="setting">
        <div>
          Scheduled catch-ups <small>Members can have one sent to them by DM.</small>
        </div>
        <Switch
          label="Scheduled catch-ups"
          isOn={allowsCatchupSchedules}
          action={(api, isAllowed) => api.call("catchup", { isAllowed })}
        />
      </div>
    </Card>
  );
}

function Variables({ variables }: Data) {
  const set = (api: Api, { text }: Fields) =>
    api.call("variable", { name: text("name"), value: text("value") }).then(() => "Variable set");
  return (
    <Card
      title="Variables"
      hint={
        <>
          This server's own values, which a prompt takes as <code>{"{var.NAME}"}</code>.
        </>
      }
    >
      {variables.length > 0 && (
        <ul class="list">
          {variables.map(({ name, value, default: fallback }) => (
            <li key={name} class="row spread">
              <div>
                <code>{name}</code> {value ?? <span class="hint">By default: {fallback}</span>}
              </div>
              {value !== undefined && (
                <ActionButton
                  class="quiet"
                  action={(api) => api.call("variable", { name, value: null }).then(() => "Variable unset")}
                >
                  Unset
                </ActionButton>
              )}
            </li>
          ))}
        </ul>
      )}
      <Form submit="Set variable" action={set}>
        <TextField label="Name" name="name" placeholder="tone" required />
        <TextField label="Value" name="value" placeholder="warm and brief" required />
      </Form>
    </Card>
  );
}

function Audit() {
  const [shown, setShown] = useState(AUDIT_PAGE);
  return (
    <Card title="Audit log">
      <Loaded query={useQuery("audit", {})}>
        {(changes) => (
          <>
            <Table label="Changes" columns={["When", "Who", "What"]}>
              {changes.slice(0, shown).map(({ id, at, who, what }) => (
                <tr key={id}>
                  <td>
                    <Time at={at} />
                  </td>
                  <td>{who}</td>
                  <td>{capitalized(what)}</td>
                </tr>
              ))}
            </Table>
            {changes.length > shown && (
              <button class="quiet" onClick={() => setShown(shown * 4)}>
                Show older changes
              </button>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}
