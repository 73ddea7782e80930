import type { Api, Output } from "../api.ts";
import { ActionButton, Setting } from "../parts/controls.tsx";
import { Form, TextField } from "../parts/form.tsx";
import { download } from "../parts/format.tsx";
import { Card } from "../parts/layout.tsx";

export function ConnectForm() {
  return (
    <Form
      submit="Connect"
      action={(api, { text, optional }) =>
        api.call("connect", { url: text("url"), branch: optional("branch") })
      }
    >
      <TextField label="Repository" name="url" placeholder="owner/prompts" required />
      <TextField label="Branch (optional)" name="branch" placeholder="main" />
    </Form>
  );
}

async function exportPrompts(api: Api) {
  const zip = await api.call("export", {});
  if (!zip) throw new Error("This server has no prompts of its own in use.");
  download("prompts.zip", zip);
}

export function Repository({ repository, hasPrompts, latestChangeId, webhook, isGated }: Output<"settings">) {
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
        <Setting
          label="Test each push first"
          hint="It goes live only when the repository's evals pass."
          isOn={isGated}
          action={(api, isEnabled) => api.call("gate", { isEnabled })}
        />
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
