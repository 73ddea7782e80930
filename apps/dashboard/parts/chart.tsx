import { useState } from "preact/hooks";

const HEIGHT = 100;
const STEP = 10;

const DAY = new Intl.DateTimeFormat("en", { month: "short", day: "numeric", timeZone: "UTC" });
export const dayName = (day: string) => DAY.format(new Date(day));

interface Series {
  /** A class, which gives its colour. */
  tone: string;
  values: number[];
}

interface Props {
  title: string;
  total: string;
  caption: string;
  days: string[];
  /** Stacked, the first at the bottom. */
  series: Series[];
  format: (value: number) => string;
  describeDay: (index: number) => string;
  limit?: number;
}

export function Chart({ title, total, caption, days, series, format, describeDay, limit = 0 }: Props) {
  const [pointedAt, setPointedAt] = useState<number>();
  const stacked = (index: number, count: number) =>
    series.slice(0, count).reduce((sum, { values }) => sum + (values[index] ?? 0), 0);
  const highest = Math.max(...days.map((_, index) => stacked(index, series.length)));
  // A limit far above the bars would flatten them.
  const showsLimit = limit > 0 && limit <= 5 * highest;
  const top = Math.max(highest, showsLimit ? limit : 0);
  const y = (value: number) => HEIGHT * (1 - value / (top || 1));
  const pointedDay =
    pointedAt === undefined ? undefined : `${dayName(days[pointedAt] ?? "")}: ${describeDay(pointedAt)}`;

  return (
    <section class="card chart">
      <h2>{title}</h2>
      <p>
        <strong>{total}</strong> <span class="hint">{pointedDay ?? caption}</span>
      </p>
      <small>{top > 0 ? `${format(top)}${top === limit ? " budget" : ""}` : "\u00a0"}</small>
      <svg
        viewBox={`0 0 ${days.length * STEP} ${HEIGHT}`}
        preserveAspectRatio="none"
        role="img"
        aria-label={`${title} by day. The table below has the figures.`}
        onPointerLeave={() => setPointedAt(undefined)}
      >
        <path
          class="grid"
          d={`M0 0H${days.length * STEP}M0 ${HEIGHT / 2}H${days.length * STEP}M0 ${HEIGHT}H${days.length * STEP}`}
        />
        {days.map((day, index) => (
          <g key={day} onPointerEnter={() => setPointedAt(index)}>
            <rect class="lane" x={index * STEP} width={STEP} height={HEIGHT} />
            {series.map(({ tone }, level) => {
              const [from, to] = [y(stacked(index, level + 1)), y(stacked(index, level))];
              return (
                <rect
                  key={tone}
                  class={tone}
                  x={index * STEP + 1.5}
                  width={STEP - 3}
                  y={from}
                  height={to - from}
                />
              );
            })}
          </g>
        ))}
        {showsLimit && <path class="limit" d={`M0 ${y(limit)}H${days.length * STEP}`} />}
      </svg>
      <div class="row spread">
        <small>{dayName(days[0] ?? "")}</small>
        <small>Today</small>
      </div>
    </section>
  );
}
