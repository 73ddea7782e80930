import type { ComponentChildren } from "preact";
import type { Span } from "../../../libs/bot/admin/index.ts";
import type { Query, Toast } from "../session.ts";

interface Titled {
  title: string;
  hint?: ComponentChildren;
  /** Shown beside the title. */
  aside?: ComponentChildren;
  children?: ComponentChildren;
}

export function Heading({ title, hint, aside }: Titled) {
  return (
    <div class="heading">
      <div>
        <h1>{title}</h1>
        <p class="hint">{hint}</p>
      </div>
      <div class="row">{aside}</div>
    </div>
  );
}

export function Card({ title, hint, aside, children }: Titled) {
  return (
    <section class="card">
      <div class="row spread">
        <div>
          <h2>{title}</h2>
          {hint && <p class="hint">{hint}</p>}
        </div>
        {aside && <div class="row">{aside}</div>}
      </div>
      {children}
    </section>
  );
}

export function Empty({ title, children }: Titled) {
  return (
    <div class="card empty">
      <h2>{title}</h2>
      <p class="hint">{children}</p>
    </div>
  );
}

type Toned = { tone?: Toast["tone"]; children: ComponentChildren };

export const Badge = ({ tone = "plain", children }: Toned) => <span class={`badge ${tone}`}>{children}</span>;

export const Banner = ({ tone = "plain", children }: Toned) => (
  <div class={`banner ${tone}`} role={tone === "bad" ? "alert" : undefined}>
    {children}
  </div>
);

const styled = ({ text, style: Style }: Span) => (Style ? <Style>{text}</Style> : text);

export const Lines = ({ lines }: { lines: (string | Span[])[] }) => (
  <>
    {lines.map((line, index) => (
      <p key={index}>{typeof line === "string" ? line : line.map(styled)}</p>
    ))}
  </>
);

export function Loaded<Data>({
  query,
  children,
}: {
  query: Query<Data>;
  children: (data: Data) => ComponentChildren;
}) {
  const { data, error } = query;
  return (
    <>
      {error && <Banner tone="bad">{error}</Banner>}
      {data === undefined ? !error && <p class="loading">Loading…</p> : children(data)}
    </>
  );
}

export function Table({
  label,
  columns,
  children,
}: {
  label: string;
  columns: string[];
  children: ComponentChildren;
}) {
  return (
    <div class="table" role="group" aria-label={label} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}
