import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Output } from "../api.ts";
import { Banner } from "../parts/layout.tsx";
import type { openEditor } from "./codemirror.ts";

export interface Place {
  path: string;
  line?: number;
}

interface Props {
  place: Place;
  text: string;
  review?: Output<"review">;
  onChange: (text: string) => void;
}

/** For one file: give it the path as its key. */
export function Editor(props: Props) {
  const { place, text, review } = props;
  const parent = useRef<HTMLDivElement>(null);
  const latest = useRef(props);
  latest.current = props;
  const [editor, setEditor] = useState<ReturnType<typeof openEditor>>();
  const [hasFailed, setFailed] = useState(false);

  useEffect(() => {
    const opening = import("./codemirror.ts").then(({ openEditor }) => {
      if (!parent.current) return undefined;
      return openEditor(parent.current, {
        label: `Text of ${place.path}`,
        text: latest.current.text,
        variables: () => latest.current.review?.variables[place.path === "PATH" ? "path" : "text"] ?? [],
        onChange: (typed) => latest.current.onChange(typed),
      });
    });
    opening.then(setEditor, () => setFailed(true));
    return () =>
      void opening.then(
        (opened) => opened?.close(),
        () => {},
      );
  }, []);
  // At once, or a late update would undo the keys that were pressed since.
  useLayoutEffect(() => editor?.setText(text), [editor, text]);
  useEffect(
    () => editor?.setProblems(review?.problems.filter(({ file }) => file === place.path) ?? []),
    [editor, review],
  );
  useEffect(() => {
    if (place.line) editor?.goTo(place.line);
  }, [editor, place]);

  if (hasFailed)
    return <Banner tone="bad">The editor didn't load. Reload the page: your draft is kept.</Banner>;
  return <div class="editor" ref={parent} />;
}
