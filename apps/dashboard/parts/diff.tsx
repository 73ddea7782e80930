import { type Change, diffLines, diffWordsWithSpace } from "diff";
import { useMemo } from "preact/hooks";
import { count } from "../../../libs/base/wording.ts";
import { Badge } from "./layout.tsx";

const CONTEXT_LINES = 2;
/** Comparing takes quadratic time at worst. After this long, the whole text is shown as replaced. */
const LIMIT = { timeout: 200 };

export interface FileChange {
  path: string;
  before?: string;
  after?: string;
}

export function Diff({ files }: { files: FileChange[] }) {
  if (files.length === 0) return <p class="hint">No file differs.</p>;
  return (
    <>
      {files.map((file) => (
        <FileDiff key={file.path} {...file} />
      ))}
    </>
  );
}

function FileDiff({ path, before, after }: FileChange) {
  const blocks = useMemo(() => compare(before ?? "", after ?? ""), [before, after]);
  return (
    <div class="diff">
      <div class="row">
        <code>{path}</code>
        {before === undefined && <Badge tone="good">New</Badge>}
        {after === undefined && <Badge tone="bad">Deleted</Badge>}
      </div>
      {blocks}
    </div>
  );
}

function compare(before: string, after: string) {
  const whole = [
    { value: before, added: false, removed: true, count: 1 },
    { value: after, added: true, removed: false, count: 1 },
  ];
  const changes: Change[] = diffLines(before, after, LIMIT) ?? whole;
  return changes.map(({ value, added, removed }, index) => {
    if (!added && !removed) return <Unchanged key={index} text={value} />;
    const other = changes[added ? index - 1 : index + 1];
    const isPaired = other && (added ? other.removed : other.added);
    const text = isPaired ? markNewWords(other.value, value) : value;
    const Tag = added ? "ins" : "del";
    return <Tag key={index}>{text}</Tag>;
  });
}

/** Where most of the text is new, marks would only be noise. */
function markNewWords(other: string, text: string) {
  const words = diffWordsWithSpace(other, text, LIMIT)?.filter(({ removed }) => !removed) ?? [];
  const keptLength = words.reduce((sum, { added, value }) => sum + (added ? 0 : value.length), 0);
  if (keptLength < text.length / 2) return text;
  return words.map(({ added, value }, index) => (added ? <mark key={index}>{value}</mark> : value));
}

function Unchanged({ text }: { text: string }) {
  const lines = text.replace(/\n$/, "").split("\n");
  const hidden = lines.length - 2 * CONTEXT_LINES;
  if (hidden < 2) return <pre>{text}</pre>;
  return (
    <>
      <pre>{lines.slice(0, CONTEXT_LINES).join("\n")}</pre>
      <small>{count(hidden, "unchanged line")}</small>
      <pre>{lines.slice(-CONTEXT_LINES).join("\n")}</pre>
    </>
  );
}
