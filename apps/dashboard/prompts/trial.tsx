import type { Nodes } from "mdast";
import { type ComponentChildren, h } from "preact";
import { useState } from "preact/hooks";
import { count } from "../../../libs/base/wording.ts";
import type { Input, Output } from "../api.ts";
import { Form } from "../parts/form.tsx";
import { Card } from "../parts/layout.tsx";

export function Trial({ trial, children }: { trial: Input<"trial">; children: ComponentChildren }) {
  const [sides, setSides] = useState<Output<"trial-result">>();
  return (
    <Card
      title="Compare with the live prompt"
      hint="Both summarize the latest 100 messages. Only you see it, and the server's budget pays."
    >
      <Form
        submit="Try it"
        isPrimary
        action={async (api) => {
          setSides(undefined);
          setSides(await api.waitFor("trial-result", await api.call("trial", trial)));
        }}
      >
        {children}
      </Form>
      <div class="columns" aria-live="polite">
        {sides?.map(({ tree, model, files, messageCount, notes }, index) => (
          <div key={index} class="pane">
            <h3>
              {index === 0 ? "Live" : "Draft"} <small>{files.join(", ") || "Built-in"}</small>
            </h3>
            <div
              class="summary"
              tabIndex={0}
              role="group"
              aria-label={index === 0 ? "Live summary" : "Draft summary"}
            >
              {show(tree)}
            </div>
            <small>{[`${count(messageCount, "message")}, by ${model}.`, ...notes].join(" ")}</small>
          </div>
        ))}
      </div>
    </Card>
  );
}

const TAGS: Partial<Record<Nodes["type"], keyof HTMLElementTagNameMap>> = {
  paragraph: "p",
  heading: "h4",
  strong: "strong",
  emphasis: "em",
  delete: "s",
  blockquote: "blockquote",
  listItem: "li",
  table: "table",
  tableRow: "tr",
  tableCell: "td",
};

const linked = (url: string | undefined, words: ComponentChildren) =>
  url && /^https?:/.test(url) ? (
    <a href={url} target="_blank" rel="noreferrer">
      {words}
    </a>
  ) : (
    words
  );

/** A summary's tree as elements. Nothing in it is ever read as HTML. */
function show(node: Nodes): ComponentChildren {
  const children = "children" in node ? node.children.map(show) : "value" in node && node.value;
  switch (node.type) {
    case "list":
      return node.ordered ? <ol start={node.start ?? 1}>{children}</ol> : <ul>{children}</ul>;
    case "link":
      return linked(node.url, children);
    case "citation":
      return <span class="hint citation">{linked(node.url, children)}</span>;
    case "inlineCode":
      return <code>{children}</code>;
    case "code":
      return (
        <p>
          <code>{children}</code>
        </p>
      );
    case "break":
      return <br />;
    default: {
      const tag = TAGS[node.type];
      return tag ? h(tag, null, children) : children;
    }
  }
}
