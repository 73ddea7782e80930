import type { Command } from "commander";
import type { Cli } from "../cli.ts";

export interface CommandEntry {
  summary: string;
  /** Only the command that runs is loaded, so that none pays for another's imports. */
  load(): Promise<{ define(command: Command, cli: Cli): void }>;
}

export const commandGroups: Record<string, Record<string, CommandEntry>> = {
  "The bot:": {
    setup: { summary: "set the bot up, step by step", load: () => import("./setup.ts") },
    start: { summary: "run the bot", load: () => import("./start.ts") },
    doctor: { summary: "check the bot's settings and services", load: () => import("./doctor.ts") },
    token: { summary: "manage servers' GitHub tokens", load: () => import("./token.ts") },
    backup: { summary: "save the database to a file", load: () => import("./backup.ts") },
    restore: { summary: "load a backup into an empty database", load: () => import("./restore.ts") },
    rekey: { summary: "re-encrypt stored data with the newest key", load: () => import("./rekey.ts") },
  },
  "Prompt repositories:": {
    ask: { summary: "answer a question from a chat export", load: () => import("./ask.ts") },
    summarize: { summary: "summarize a chat export", load: () => import("./summarize.ts") },
    init: { summary: "start a prompt repository", load: () => import("./init.ts") },
    validate: { summary: "check a prompt repository or catalog", load: () => import("./validate.ts") },
    eval: { summary: "run a prompt repository's tests", load: () => import("./eval.ts") },
    resolve: { summary: "show the prompts a context gets, and why", load: () => import("./resolve.ts") },
  },
  "The prompt catalog:": {
    list: { summary: "list prompts", load: () => import("./list.ts") },
    run: { summary: "run a prompt on text", load: () => import("./run.ts") },
    new: { summary: "start a prompt", load: () => import("./new.ts") },
    history: { summary: "list a prompt's Git versions", load: () => import("./history.ts") },
    mcp: { summary: "serve prompts to MCP clients", load: () => import("./mcp.ts") },
    config: { summary: "show or change the configuration", load: () => import("./config.ts") },
  },
  "Commands:": {
    version: { summary: "show the version", load: () => import("./version.ts") },
  },
};
