import type { Api, Output } from "../api.ts";
import { ActionButton, Setting } from "../parts/controls.tsx";
import { channelOption, type Fields, Form, Select, TextField } from "../parts/form.tsx";
import { Card, Heading, Loaded } from "../parts/layout.tsx";
import { useQuery, useSession } from "../session.ts";
import { Audit } from "./audit.tsx";
import { Repository } from "./repository.tsx";

type Data = Output<"settings">;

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
      <Setting
        label="Scheduled catch-ups"
        hint="Members can have one sent to them by DM."
        isOn={allowsCatchupSchedules}
        action={(api, isAllowed) => api.call("catchup", { isAllowed })}
      />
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
