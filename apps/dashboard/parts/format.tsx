import { shortCommit } from "../../../libs/base/wording.ts";

const WHEN = new Intl.DateTimeFormat("en", {
  month: "short",
  day: "numeric",
  hour: "numeric",
  minute: "2-digit",
});

export function Time({ at }: { at: Date | string }) {
  const time = new Date(at);
  return (
    <time dateTime={time.toISOString()} title={time.toString()}>
      {WHEN.format(time)}
    </time>
  );
}

export const Commit = ({ commit }: { commit: string }) => <code>{shortCommit(commit)}</code>;

export const capitalized = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

export function download(name: string, base64: string): void {
  const href = URL.createObjectURL(new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
