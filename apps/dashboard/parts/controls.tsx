import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";
import type { Api } from "../api.ts";
import { type Action, useAction } from "../session.ts";

interface ButtonProps {
  action: Action;
  class?: string;
  /** Asked first. */
  question?: string;
  children: ComponentChildren;
}

/** While it works it is busy and not disabled, which would lose the keyboard's focus. */
export function ActionButton({ action, question, children, class: style }: ButtonProps) {
  const { run, isBusy } = useAction();
  const dialog = useRef<HTMLDialogElement>(null);
  const press = () => (question ? dialog.current?.showModal() : run(action));
  function confirm() {
    dialog.current?.close();
    run(action);
  }
  return (
    <>
      <button type="button" class={style} aria-busy={isBusy} onClick={press}>
        {children}
      </button>
      {question && (
        <dialog ref={dialog} aria-label="Are you sure?">
          <p>{question}</p>
          <div class="row end">
            <button type="button" onClick={() => dialog.current?.close()}>
              Cancel
            </button>
            <button type="button" class="primary" onClick={confirm}>
              Confirm
            </button>
          </div>
        </dialog>
      )}
    </>
  );
}

interface SwitchProps {
  label: string;
  isOn: boolean;
  action: (api: Api, isOn: boolean) => ReturnType<Action>;
}

export function Switch({ label, isOn, action }: SwitchProps) {
  const { run, isBusy } = useAction();
  return (
    <button
      type="button"
      role="switch"
      aria-label={label}
      aria-checked={isOn}
      aria-busy={isBusy}
      onClick={() => run((api) => action(api, !isOn))}
    />
  );
}

/** A switch on a line of its own, with what it does. */
export function Setting({ hint, ...props }: SwitchProps & { hint: string }) {
  return (
    <div class="setting">
      <div>
        {props.label}
        <small>{hint}</small>
      </div>
      <Switch {...props} />
    </div>
  );
}
