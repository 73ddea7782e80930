import { describeCost, formatNumber, percent } from "../../../libs/base/wording.ts";
import type { Output } from "../api.ts";
import { ActionButton } from "../parts/controls.tsx";
import { Form, TextField } from "../parts/form.tsx";
import { Time } from "../parts/format.tsx";
import { Banner, Card, Lines, Table } from "../parts/layout.tsx";

type Report = NonNullable<Output<"versions">["experiment"]>;
type Side = Report["sides"]["live"];

const VERDICTS: Record<Report["verdict"], string> = {
  "too-few-votes": "So far there are too few votes to tell.",
  alike: "Members like both about equally.",
  live: "Members prefer the live prompts.",
  branch: "Members prefer the branch. Merge it to give it to everyone.",
};

function estimate(figure: Side["words"], format: (value: number) => string) {
  if (!figure) return "–";
  return (
    <>
      {format(figure.value)} <small>{figure.interval?.map((bound) => format(bound)).join(" to ")}</small>
    </>
  );
}

export function Experiment({ report }: { report?: Report }) {
  if (!report) {
    return (
      <Card title="Experiment" hint="Give another branch's prompts to some members, and compare their votes.">
        <Form
          submit="Start"
          action={(api, { text }) =>
            api.call("start-experiment", { branch: text("branch"), share: Number(text("share")) })
          }
        >
          <TextField label="Branch" name="branch" required />
          <TextField label="Percent of members" name="share" type="number" defaultValue="50" required />
        </Form>
      </Card>
    );
  }
  const { branch, sides, startedAt, verdict, lines } = report;
  return (
    <Card
      title="Experiment"
      hint={
        <>
          Running since <Time at={startedAt} />. Ranges are 95% intervals.
        </>
      }
      aside={
        <ActionButton
          question="Everyone will get the live prompts again."
          action={(api) => api.call("stop-experiment", {})}
        >
          Stop
        </ActionButton>
      }
    >
      <Lines lines={lines} />
      <Banner tone={verdict === "branch" ? "good" : "plain"}>{VERDICTS[verdict]}</Banner>
      <Table
        label="The two sides"
        columns={["Prompts", "Summaries", "Liked", "Cost", "Words", "Flagged claims"]}
      >
        {(
          [
            ["Live", sides.live],
            [branch, sides.branch],
          ] as const
        ).map(([name, side], index) => (
          <tr key={index}>
            <th scope="row">{name}</th>
            <td>{formatNumber(side.summaries)}</td>
            <td>{estimate(side.approval, percent)}</td>
            <td>{estimate(side.costUsd, describeCost)}</td>
            <td>{estimate(side.words, formatNumber)}</td>
            <td>{estimate(side.flagged, percent)}</td>
          </tr>
        ))}
      </Table>
    </Card>
  );
}
