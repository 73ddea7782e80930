import { describeCost, formatNumber, percent } from "../../../libs/base/wording.ts";
import type { Output } from "../api.ts";
import { Chart, dayName } from "../parts/chart.tsx";
import { Empty, Table } from "../parts/layout.tsx";

export function Activity({ days, dailyBudgetUsd }: Output<"overview">) {
  type Figure = Exclude<keyof (typeof days)[number], "day">;
  const values = (figure: Figure) => days.map((day) => day[figure]);
  const sum = (figure: Figure) => values(figure).reduce((total, value) => total + value, 0);
  const on =
    (figure: Figure, format = formatNumber) =>
    (index: number) =>
      format(days[index]?.[figure] ?? 0);
  if (sum("summaries") === 0 && sum("costUsd") === 0) {
    return (
      <Empty title="No summaries yet">
        Run /summarize in a channel, and charts of use, cost and votes appear here.
      </Empty>
    );
  }

  const common = { days: days.map(({ day }) => day), format: formatNumber };
  const votes = sum("up") + sum("down");
  const unpriced = sum("unpriced") > 0 ? `, without ${formatNumber(sum("unpriced"))} of unknown price` : "";
  return (
    <>
      <div class="columns">
        <Chart
          {...common}
          title="Summaries"
          total={formatNumber(sum("summaries"))}
          caption="in 30 days"
          series={[{ tone: "accent", values: values("summaries") }]}
          describeDay={on("summaries")}
        />
        <Chart
          {...common}
          title="Cost"
          total={describeCost(sum("costUsd"))}
          caption={`with a budget of ${describeCost(dailyBudgetUsd)} a day${unpriced}`}
          format={describeCost}
          limit={dailyBudgetUsd}
          series={[{ tone: "accent", values: values("costUsd") }]}
          describeDay={on("costUsd", describeCost)}
        />
        <Chart
          {...common}
          title="Votes"
          total={votes > 0 ? percent(sum("up") / votes) : "None"}
          caption={votes > 0 ? `liked, of ${formatNumber(votes)}` : "so far"}
          series={[
            { tone: "good", values: values("up") },
            { tone: "bad", values: values("down") },
          ]}
          describeDay={(index) => `${on("up")(index)} up, ${on("down")(index)} down`}
        />
        <Chart
          {...common}
          title="Fallbacks"
          total={formatNumber(sum("fallbacks"))}
          caption="made without your latest prompts or the model"
          series={[{ tone: "warning", values: values("fallbacks") }]}
          describeDay={on("fallbacks")}
        />
      </div>
      <details>
        <summary>Show the figures as a table</summary>
        <Table
          label="Figures by day"
          columns={["Day (UTC)", "Summaries", "Cost", "Votes up", "Votes down", "Fallbacks"]}
        >
          {days.toReversed().map(({ day, summaries, costUsd, up, down, fallbacks }) => (
            <tr key={day}>
              {[dayName(day), summaries, describeCost(costUsd), up, down, fallbacks].map((cell, index) => (
                <td key={index}>{cell}</td>
              ))}
            </tr>
          ))}
        </Table>
      </details>
    </>
  );
}
