import type { Output } from "../api.ts";
import { Badge, Lines, Table } from "../parts/layout.tsx";

type Verdict = NonNullable<Output<"versions">["held"]>;

export const VERDICTS = {
  passed: ["good", "Evals passed"],
  failed: ["bad", "Evals failed"],
  pending: ["warning", "Evals pending"],
  untested: ["plain", "Not tested"],
} as const;

const RESULTS = {
  passed: ["good", "Passed"],
  failed: ["bad", "Failed"],
  interrupted: ["warning", "Interrupted"],
  skipped: ["plain", "Skipped"],
} as const;

export function EvalResults({ lines, tests }: Verdict) {
  return (
    <>
      <Lines lines={lines} />
      {tests.length > 0 && (
        <Table label="Eval results" columns={["Test", "File", "Assertions passed", "Result"]}>
          {tests.map(({ description, file, result, passed, assertions }, index) => (
            <tr key={index}>
              <th scope="row">{description}</th>
              <td>{file}</td>
              <td>
                {passed} of {assertions}
              </td>
              <td>
                <Badge tone={RESULTS[result][0]}>{RESULTS[result][1]}</Badge>
              </td>
            </tr>
          ))}
        </Table>
      )}
    </>
  );
}
