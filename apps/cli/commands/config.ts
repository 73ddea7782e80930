import type { Command } from "commander";
import {
  changeSetting,
  configSchema,
  loadPreferences,
  type Preferences,
  SETTING_KEYS,
  type SettingKey,
  settingKey,
  SETTINGS,
} from "../../../libs/catalog/preferences/index.ts";
import { surroundingsOf } from "../catalog.ts";
import { type Cli, printable } from "../cli.ts";
import { table } from "../table.ts";

export function define(command: Command, cli: Cli): void {
  const load = async () => {
    const preferences = await loadPreferences(surroundingsOf(command, cli));
    cli.warnPeople(preferences.warnings);
    return preferences;
  };

  async function change(typedKey: string, typed: string | undefined, options: { workspace?: true }) {
    const key = await settingKey(typedKey);
    const surroundings = surroundingsOf(command, cli);
    const wanted = { key, typed, layer: options.workspace ? "workspace" : "user" } as const;
    const { value = null, layer, path } = await changeSetting(wanted, surroundings);
    const warnings = typed === undefined ? [] : await outranked(key, path, load);
    cli.warnPeople(warnings);
    await cli.print({ status: "succeeded", key, value, source: layer, from: path, warnings }, () =>
      printable(
        typed === undefined ? `Removed ${key} from ${path}` : `Set ${key} to ${show(value)} in ${path}`,
      ),
    );
  }

  command.description("Show or change how prompts are found and run. Secrets stay in the environment.");
  command
    .command("show")
    .description("show every value, and where it came from")
    .action(async () => showAll(await load(), cli));
  command
    .command("get <key>")
    .description("print one value")
    .action(async (typedKey: string) => {
      const key = await settingKey(typedKey);
      const { values, origins, warnings } = await load();
      await cli.print({ key, value: values[key], ...origins[key], warnings }, () =>
        printable(show(values[key])),
      );
    });
  command
    .command("set <key> <value>")
    .description("set a value in the user's file, keeping its comments")
    .option("--workspace", "change the workspace's file instead")
    .action(change);
  command
    .command("unset <key>")
    .description("remove a value from the user's file")
    .option("--workspace", "change the workspace's file instead")
    .action((key: string, options: { workspace?: true }) => change(key, undefined, options));
  command
    .command("list")
    .description("describe every setting")
    .action(() => listSettings(cli));
  command
    .command("schema")
    .description("print the files' JSON Schema")
    .action(() => cli.print(configSchema(), () => JSON.stringify(configSchema(), null, 2)));
}

async function outranked(key: SettingKey, path: string, load: () => Promise<Preferences>): Promise<string[]> {
  const { from } = (await load()).origins[key];
  return from === path ? [] : [`${from} sets ${key} too, and for this setting it wins.`];
}

function showAll({ values, origins, warnings }: Preferences, cli: Cli): Promise<void> {
  return cli.print({ config: values, sources: origins, warnings }, () => {
    const rows = SETTING_KEYS.map((key) => {
      const { source, from } = origins[key];
      return [key, show(values[key]) || "-", from ? `${source}: ${from}` : source];
    });
    return table(cli, ["KEY", "VALUE", "FROM"], rows);
  });
}

function listSettings(cli: Cli): Promise<void> {
  const settings = SETTING_KEYS.map((key) => {
    const { owner, description, type, builtIn } = SETTINGS[key];
    return { key, owner, description, expects: type.expected, default: builtIn };
  });
  return cli.print({ settings, count: settings.length }, () => {
    const rows = settings.map((setting) => [
      setting.key,
      setting.owner,
      show(setting.default) || "-",
      setting.description,
    ]);
    return table(cli, ["KEY", "OWNER", "DEFAULT", "MEANING"], rows);
  });
}

function show(value: unknown): string {
  if (value === null) return "";
  return typeof value === "string" ? value : JSON.stringify(value);
}
