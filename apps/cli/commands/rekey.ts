import type { Command } from "commander";
import { count } from "../../../libs/base/wording.ts";
import { rekey, type RekeyedColumn } from "../../../libs/hosting/credentials/index.ts";
import type { Cli } from "../cli.ts";
import { withServices } from "../with-services.ts";

export function define(command: Command, cli: Cli): void {
  command
    .description(
      "Re-encrypt all stored data with the first key in GUILDBRIEF_ENCRYPTION_KEY, a list such as NEW,OLD. " +
        "Give every running process that list first. It is safe to interrupt and to repeat.",
    )
    .action(async () => {
      const columns = await withServices(cli, rekey);
      const complete = columns.every(({ unreadable, remaining }) => unreadable + remaining === 0);
      if (!complete) cli.exitCode = 1;
      await cli.print({ complete, columns }, () => describe(columns, complete));
    });
}

function describe(columns: RekeyedColumn[], complete: boolean): string {
  const total = columns.reduce((sum, { resealed }) => sum + resealed, 0);
  const lines = [total > 0 ? `Re-encrypted ${count(total, "value")}.` : "Nothing was re-encrypted."];
  for (const { table, unreadable, remaining } of columns) {
    if (unreadable > 0) {
      lines.push(
        `No key in the list opens ${count(unreadable, "value")} in ${table}. Add the missing key, and run this again.`,
      );
    }
    if (remaining > 0) {
      lines.push(
        `A process still writes to ${table} with an older key. Restart it with the new list, and run this again.`,
      );
    }
  }
  if (complete) {
    lines.push(
      "The database uses the first key alone. Keep older keys for 15 more minutes, for queued requests.",
      "A process that was started without the first key can't read that data: restart it, and run this again.",
    );
  }
  return lines.join("\n");
}
