import { Form, TextField } from "./controls.tsx";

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
