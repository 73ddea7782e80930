import { useState } from "preact/hooks";
import { capitalized, Time } from "../parts/format.tsx";
import { Card, Loaded, Table } from "../parts/layout.tsx";
import { useQuery } from "../session.ts";

const PAGE_SIZE = 15;

export function Audit() {
  const [shown, setShown] = useState(PAGE_SIZE);
  return (
    <Card title="Audit log">
      <Loaded query={useQuery("audit", {})}>
        {(changes) => (
          <>
            <Table label="Changes" columns={["When", "Who", "What"]}>
              {changes.slice(0, shown).map(({ id, at, who, what }) => (
                <tr key={id}>
                  <td>
                    <Time at={at} />
                  </td>
                  <td>{who}</td>
                  <td>{capitalized(what)}</td>
                </tr>
              ))}
            </Table>
            {changes.length > shown && (
              <button class="quiet" onClick={() => setShown(shown * 4)}>
                Show older changes
              </button>
            )}
          </>
        )}
      </Loaded>
    </Card>
  );
}
