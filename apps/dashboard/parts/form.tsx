import type { ComponentChildren } from "preact";
import { useId, useState } from "preact/hooks";
import type { Api, Input } from "../api.ts";
import { type Action, useAction } from "../session.ts";

export interface Fields {
  /** Undefined if it was left blank. */
  optional: (name: string) => string | undefined;
  text: (name: string) => string;
  all: (name: string) => string[];
}

interface FormProps {
  submit: string;
  action: (api: Api, fields: Fields) => ReturnType<Action>;
  class?: string;
  isPrimary?: boolean;
  children: ComponentChildren;
}

export function Form({ submit, action, isPrimary, children, class: style = "inline" }: FormProps) {
  const { run, isBusy } = useAction();
  function send(form: HTMLFormElement) {
    const data = new FormData(form);
    const all = (name: string) => data.getAll(name).filter((value) => typeof value === "string");
    const text = (name: string) => all(name)[0] ?? "";
    run((api) => action(api, { all, text, optional: (name) => text(name).trim() || undefined }));
  }
  return (
    <form
      class={style}
      onSubmit={(event) => {
        event.preventDefault();
        send(event.currentTarget);
      }}
    >
      {children}
      <button class={isPrimary ? "primary" : undefined} aria-busy={isBusy}>
        {submit}
      </button>
    </form>
  );
}

interface TextFieldProps {
  label: string;
  name: string;
  type?: "number";
  defaultValue?: string;
  placeholder?: string;
  required?: boolean;
  list?: string;
}

export function TextField({ label, ...input }: TextFieldProps) {
  return (
    <label class="field">
      {label}
      <input autocomplete="off" spellcheck={false} {...input} />
    </label>
  );
}

interface SelectProps {
  label: string;
  name?: string;
  options: (readonly [value: string, text: string])[];
  initial?: string;
  onChange?: (value: string) => void;
}

export function Select({ label, name, options, initial = options[0]?.[0], onChange }: SelectProps) {
  const id = useId();
  const [value, setValue] = useState(initial);
  function choose(next: string) {
    setValue(next);
    onChange?.(next);
  }
  return (
    <div class="field">
      <label for={id}>{label}</label>
      <select id={id} name={name} value={value} onChange={(event) => choose(event.currentTarget.value)}>
        {options.map(([key, text]) => (
          <option key={key} value={key}>
            {text}
          </option>
        ))}
      </select>
    </div>
  );
}

export type SummaryType = Input<"channels">["type"];

const TYPES: Record<SummaryType, string> = {
  detailed: "Detailed",
  brief: "Brief",
  comprehensive: "Comprehensive",
};

export function TypeSelect({ onChange }: { onChange?: (type: SummaryType) => void }) {
  const options = Object.entries(TYPES);
  return (
    <Select
      label="Summary type"
      name="type"
      options={options}
      onChange={(type) => onChange?.(type as SummaryType)}
    />
  );
}

export const channelOption = ({ id, name }: { id: string; name: string }) => [id, `#${name}`] as const;
