import { type Command, InvalidArgumentError, Option } from "commander";
import { closest } from "../../libs/base/text/index.ts";
import {
  checkVariable,
  type Conversation,
  CONVERSATIONS,
  foldName,
  PERSPECTIVES,
  perspectivesOf,
  type PromptContext,
  type Snapshot,
  SUMMARY_TYPES,
  type SummaryType,
  type TaskName,
  variableName,
  type Variables,
  withIds,
} from "../../libs/prompts/index.ts";

export interface ContextOptions {
  task?: TaskName;
  guild?: string;
  channel?: string;
  category?: string;
  role?: string;
  type?: SummaryType;
  perspective?: string;
  conversation?: Conversation;
  var?: Variables;
}

/** Adds the flags that say where a summary is asked for, and of what kind. */
export function addContextOptions(command: Command): Command {
  return command
    .option("--guild <name|id>", "the server")
    .option("--channel <name|id>", "the channel")
    .option("--category <name>", "the channel's Discord category")
    .option("--role <name>", "the asker's highest role (default: member)")
    .addOption(new Option("--type <type>", "how long a summary (default: detailed)").choices(SUMMARY_TYPES))
    .option("--perspective <name>", `who it is for: ${PERSPECTIVES.join(", ")}, or a repository's own`)
    .addOption(
      new Option("--conversation <kind>", "what it was (default: discussion)").choices(CONVERSATIONS),
    )
    .option("--var <name=value>", "a server's own value for {var.NAME}; may be repeated", addVariable);
}

function addVariable(typed: string, earlier: Variables = {}): Variables {
  const [, key, value] = /^([^=]*)=(.*)$/s.exec(typed) ?? [];
  if (key === undefined || value === undefined) throw new InvalidArgumentError("Write it as name=value.");
  const name = variableName(key);
  const fault = checkVariable(name, value, Object.keys(earlier).length);
  if (fault) throw new InvalidArgumentError(`${fault.message} ${fault.suggestion}`);
  return { ...earlier, [name]: value };
}

/** Holds only what was given, so that it can be spread over what an export file says. */
export function contextFrom(options: ContextOptions): PromptContext {
  const { guild, channel, category, role, type, perspective, conversation } = options;
  return {
    ...withIds({ guild, channel }),
    ...(options.task && { task: options.task }),
    ...(category && { category }),
    ...(role && { role }),
    ...(type && { type }),
    ...(perspective && { perspective }),
    ...(conversation && { conversation }),
    ...(options.var && { variables: options.var }),
  };
}

export function checkPerspective(asked: string | undefined, snapshot: Snapshot | undefined): string[] {
  const known = perspectivesOf(snapshot);
  if (!asked || known.includes(foldName(asked))) return [];
  const meant = closest(asked, known);
  const suggestion = meant ? `Did you mean ${meant}?` : `Use one of ${known.join(", ")}.`;
  return [`No prompt is written for the perspective "${asked}". ${suggestion}`];
}
