import type { Command } from "commander";
import { type Cli, printable } from "../cli.ts";
import { checks } from "../doctor/checks.ts";
import { proxyNow } from "../proxy/index.ts";
import { describeError } from "../report-error.ts";

const COLOURS = { ok: "green", warning: "yellow", failed: "red" } as const;

interface Result {
  name: string;
  status: keyof typeof COLOURS;
  message: string;
  suggestions: string[];
}

export function define(command: Command, cli: Cli): void {
  command
    .description("Check the settings, Discord, the stores, GitHub and the model, and say how to fix each.")
    .action(async () => {
      await proxyNow(cli.env);
      const results = await Promise.all(
        Object.entries(checks).map(async ([name, check]): Promise<Result> => {
          try {
            const { summary, warnings } = await check(cli.env);
            return {
              name,
              status: warnings.length > 0 ? "warning" : "ok",
              message: summary,
              suggestions: warnings,
            };
          } catch (error) {
            const { envelope } = describeError(error, cli.correlationId);
            return {
              name,
              status: "failed",
              message: envelope.error,
              suggestions: [envelope.diagnostics.suggestion],
            };
          }
        }),
      );
      const healthy = results.every((result) => result.status !== "failed");
      cli.exitCode = healthy ? 0 : 1;
      await cli.print({ healthy, checks: results }, () =>
        results.map((result) => describe(result, cli)).join("\n"),
      );
    });
}

function describe({ name, status, message, suggestions }: Result, cli: Cli): string {
  const text = printable([message, ...suggestions].join("\n")).replaceAll("\n", `\n${" ".repeat(18)}`);
  return `${cli.style(COLOURS[status], status.padEnd(8))}${name.padEnd(10)}${text}`;
}
