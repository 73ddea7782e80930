import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ApplicationCommandOptionType } from "discord-api-types/v10";
import { buttonsOf } from "../stand-ins/discord/message-rules.ts";
import { writeFiles } from "../support/write-files.ts";
import { commandNames, jsonKeys, keysOf, libraryNames, mcpNames } from "./cli-names.ts";
import { CATALOG } from "./home.ts";
import { type Env, probeEnv, type Product } from "./product.ts";
import { buildWorld, GUILD_TOKEN, type StandIns, type World } from "./world.ts";

const CHAT = JSON.stringify(
  ["We decided to sail on Monday.", "Who brings the maps?"].map((content, index) => ({
    id: `130000000000000000${index}`,
    channel_id: "1200000000000000000",
    type: 0,
    author: { id: "1100000000000000000", username: "admin" },
    content,
    timestamp: `2026-01-01T10:0${index}:00.000Z`,
  })),
);

/** Run in order, with `--api`. A line is part of each name that it yields, so add lines and change none. */
const FILE_COMMANDS = [
  "version",
  "init repository",
  "validate repository",
  "resolve --prompts repository",
  "summarize chat.json",
  "summarize chat.json --dry-run",
  "config set prompt_catalog_dir https://github.com/acme/catalog",
  "config get prompt_catalog_dir",
  "config show",
  "config list",
  "list",
  "history greet",
  "run greet one.txt",
  "run greet one.txt two.txt",
  "run greet one.txt --dry-run",
  "config unset prompt_catalog_dir",
  "new farewell",
  "ask maps chat.json",
  "eval repository --dry-run",
];
const FAILING_COMMANDS = ["validate broken", "run translate one.txt", "eval repository"];

/** Uses a built product, and lists every name that a program or a person could rely on. `env` has empty stores. */
export async function collectNames(product: Product, standIns: StandIns): Promise<Record<string, string[]>> {
  const world = buildWorld(standIns);
  const home = standIns.env.HOME!;
  const traceFile = join(home, "trace");
  const variables = documentedVariables(product);
  // A deployment's lifted budget is more than the catalog's commands accept.
  const env: Env = {
    ...world.env,
    GUILDBRIEF_REQUEST_BUDGET_USD: undefined,
    ...probeEnv({ traceFile, variables }),
  };
  standIns.github.createRepository("acme/catalog", { files: CATALOG });
  writeFiles(home, {
    "chat.json": CHAT,
    "one.txt": "One.",
    "two.txt": "Two.",
    "broken/system/default.md": "{{ nothing",
  });

  const [{ storeKeys, ...bot }, commands, fileKeys] = await Promise.all([
    botNames(product, env, world, standIns),
    commandNames(product, env),
    jsonKeys(product, env, FILE_COMMANDS),
  ]);
  const [failureKeys, mcp, library, config] = await Promise.all([
    jsonKeys(product, env, FAILING_COMMANDS, { mayFail: true }),
    mcpNames(product, env),
    libraryNames(product, env, "repository"),
    product.run("config list --api", env),
  ]);

  const trace = readFileSync(traceFile, "utf8");
  const traced = (kind: string) =>
    [...trace.matchAll(new RegExp(`^${kind} (.*)$`, "gm"))].map(([, name]) => name!);
  const lists = {
    ...bot,
    commands,
    json: [...fileKeys, ...failureKeys, ...storeKeys],
    // Those that are set can't be traced, and the product would not have run without them.
    variables: [...traced("variable"), ...variables.filter((name) => name in world.env)],
    config: JSON.parse(config).settings.map(({ key }: any) => key),
    // What lies under /queues is Bull Board's own.
    routes: traced("route")
      .filter((route) => !/^HEAD | \/queues\/./.test(route))
      .map((route) => route.replaceAll(/:\w+/g, ":id")),
    mcp,
    library,
  };
  return Object.fromEntries(
    Object.entries(lists).map(([kind, names]) => [kind, [...new Set<string>(names)].sort()]),
  );
}

/** Words of the manual that look like an environment variable. */
function documentedVariables({ checkout }: Product): string[] {
  const pages = readdirSync(join(checkout, "docs"), { recursive: true, encoding: "utf8" }).filter((name) =>
    name.endsWith(".md"),
  );
  const manual = pages.map((name) => readFileSync(join(checkout, "docs", name), "utf8")).join("\n");
  return [...new Set(manual.match(/\b[A-Z]+(_[A-Z\d]+)+\b/g))];
}

async function botNames(product: Product, env: Env, world: World, { discord }: StandIns) {
  const { main } = world.guilds;
  const bot = await product.start(env);
  try {
    const tokenKeys = await jsonKeys(product, env, [`token set ${main.id}`, "token list"], {
      stdin: GUILD_TOKEN,
    });
    await (await main.run("prompt edit").submit(" ")).reply();
    await main.run("prompt config set", { repo_url: world.repositories.secret.url }).reply();
    const summary = main.run("summarize");
    await summary.click(buttonsOf((await summary.reply()).components).at(-1)!.custom_id).reply();
    await main.run("catchup", { schedule: "daily" }).reply();
    await main.run("prompt config clear").reply();
    const privacy = main.run("privacy");
    await privacy.reply();
    await privacy.click("privacy:opt-out").reply();
    await privacy.click("privacy:delete").reply();

    const get = (path: string) => fetch(bot.url + path);
    const health = [];
    for (const path of ["/healthz", "/readyz"])
      health.push(...keysOf(await (await get(path)).json()).map((key) => `GET ${path}: ${key}`));
    const metrics = metricNames(await (await get("/metrics")).text());
    const lines = ["doctor", "rekey", "backup bot.backup", `token remove ${main.id}`];
    const shown = [...discord.interactions.byToken.values()].flatMap(({ edits }) => edits);

    return {
      slashCommands: discord.commands.flatMap((command) => optionNames(command, "/")),
      buttons: shown
        .flatMap(({ components }) => buttonsOf(components))
        .flatMap(({ custom_id }) => custom_id?.replaceAll(/(?<=:)[^:]*\d[^:]*/g, "ID") ?? []),
      metrics,
      storeKeys: [...health, ...tokenKeys, ...(await jsonKeys(product, env, lines))],
    };
  } finally {
    await bot.stop();
  }
}

function optionNames({ name, type, required, options = [], choices = [] }: any, parent: string): string[] {
  const path = parent + name;
  const isValue = type > ApplicationCommandOptionType.SubcommandGroup;
  return [
    isValue ? `${path}: ${ApplicationCommandOptionType[type]}` : path,
    ...(isValue && !required ? [`${path} is optional`] : []),
    ...choices.map(({ value }: any) => `${path} = ${value}`),
    ...options.flatMap((option: any) => optionNames(option, `${path} `)),
  ];
}

/** Those of Node and its process come from prom-client, and differ between systems. */
function metricNames(text: string): string[] {
  return [...text.matchAll(/^# TYPE (?!nodejs_|process_)(.+)$/gm)].map(([, nameAndType]) => nameAndType!);
}
