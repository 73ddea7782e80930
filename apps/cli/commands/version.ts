import type { Command } from "commander";
import { packageVersion } from "../../../libs/base/installation.ts";
import type { Cli } from "../cli.ts";

export function define(command: Command, cli: Cli): void {
  command.description("Show the versions of guildbrief and Node.js.").action(async () => {
    const result = { version: packageVersion(), node: process.versions.node, platform: process.platform };
    await cli.print(
      result,
      () => `guildbrief ${result.version} (Node.js ${result.node}, ${result.platform})`,
    );
  });
}
