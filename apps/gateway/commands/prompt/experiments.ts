import { ApplicationCommandOptionType as Option } from "discord.js";
import { operations, replies } from "../../../../libs/bot/admin/index.ts";
import { readExperimentReport } from "../../../../libs/bot/votes/index.ts";
import { readStatus } from "../../../../libs/hosting/index.ts";
import { subcommand } from "../options.ts";
import type { Handler } from "./call.ts";

const DEFAULT_SHARE = 50;

export const experimentSubcommands = [
  subcommand("start", "Give a branch's prompts to some members", [
    {
      type: Option.String,
      name: "branch",
      description: "The branch to try",
      required: true,
      max_length: 255,
    },
    {
      type: Option.Integer,
      name: "share",
      description: `Percent of members who get it (default: ${DEFAULT_SHARE})`,
      min_value: 1,
      max_value: 99,
    },
  ]),
  subcommand("status", "Compare the branch with the live prompts"),
  subcommand("stop", "Give everyone the live prompts again"),
];

export const experimentStart: Handler = ({ interaction: { options }, services, author }) =>
  operations.startExperiment(services, author, {
    branch: options.getString("branch", true),
    share: options.getInteger("share") ?? DEFAULT_SHARE,
  });

export const experimentStatus: Handler = async ({ services: { db }, author: { guildId } }) => {
  const [report, status] = await Promise.all([readExperimentReport(db, guildId), readStatus(db, guildId)]);
  return report && status ? replies.experimentStatus(report, status) : replies.noExperiment();
};

export const experimentStop: Handler = ({ services, author }) => operations.endExperiment(services, author);
