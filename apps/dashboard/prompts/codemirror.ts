// The editor's library is most of the dashboard's weight, so only the Prompts page loads this file.
import { autocompletion, type CompletionContext } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { Annotation } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers, MatchDecorator } from "@codemirror/view";
import type { Output } from "../api.ts";

type Review = Output<"review">;

interface Options {
  label: string;
  text: string;
  variables: () => Review["variables"]["text"];
  onChange: (text: string) => void;
}

const fromOutside = Annotation.define<true>();

const variableMark = Decoration.mark({ class: "variable" });

/** Any other word in braces is sent to the model as it is, and so is left plain. */
function markVariables(variables: Options["variables"]) {
  const isKnown = (typed: string) =>
    typed.startsWith("var.") || variables().some(({ name }) => name === typed);
  const marker = new MatchDecorator({
    regexp: /\{([\w.]+)\}/g,
    decoration: ([, typed = ""]) => (isKnown(typed) ? variableMark : null),
  });
  return EditorView.decorations.of((view) => marker.createDeco(view));
}

export function openEditor(parent: HTMLElement, { label, text, variables, onChange }: Options) {
  function complete(context: CompletionContext) {
    const typed = context.matchBefore(/\{[\w.]*/);
    if (!typed) return null;
    const closing = context.state.sliceDoc(context.pos, context.pos + 1) === "}" ? "" : "}";
    const options = variables().map(({ name, description }) => ({
      label: name,
      detail: description,
      apply: name + closing,
    }));
    return { from: typed.from + 1, options, validFor: /^[\w.]*$/ };
  }

  const view = new EditorView({
    parent,
    doc: text,
    extensions: [
      EditorView.cspNonce.of(document.querySelector("script")?.nonce ?? ""),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.lineWrapping,
      EditorView.updateListener.of(({ transactions, state }) => {
        const isTyped = transactions.some((each) => each.docChanged && !each.annotation(fromOutside));
        if (isTyped) onChange(state.doc.toString());
      }),
      lintGutter(),
      lineNumbers(),
      history(),
      markVariables(variables),
      autocompletion({ override: [complete], icons: false }),
      keymap.of([...defaultKeymap, ...historyKeymap]),
    ],
  });
  const lineAt = (line: number) => view.state.doc.line(Math.max(1, Math.min(line, view.state.doc.lines)));

  return {
    setText(next: string) {
      if (view.state.toText(next).eq(view.state.doc)) return;
      view.dispatch({
        changes: { from: 0, to: view.state.doc.length, insert: next },
        annotations: fromOutside.of(true),
      });
    },
    setProblems(problems: Review["problems"]) {
      const diagnostics = problems.map(({ line, severity, message, suggestion }) => {
        const { from, to } = lineAt(line);
        return { from, to, severity, message: `${message} ${suggestion}` };
      });
      view.dispatch(setDiagnostics(view.state, diagnostics));
    },
    goTo(line: number) {
      view.dispatch({ selection: { anchor: lineAt(line).from }, scrollIntoView: true });
      view.focus();
    },
    close: () => view.destroy(),
  };
}
