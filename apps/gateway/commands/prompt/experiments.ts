import { ApplicationCommandOptionType as Option } from "discord.js";
import { replies, superseded } from "../../../../libs/bot/admin/index.ts";
import { readExperimentReport } from "../../../../libs/bot/votes/index.ts";
import { branchRevision, parseAddress } from "../../../../libs/github/index.ts";
import { beginChange, readExperiment, readStatus, stopExperiment } from "../../../../libs/hosting/index.ts";
import { subcommand } from "../options.ts";
import { type Handler, withRepository } from "./call.ts";
import { handOver } from "./hand-over.ts";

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

export const experimentStart = withRepository(async (call, status) => {
  const { options } = call.interaction;
  const { db } = call.services;
  const typed = options.getString("branch", true);
  const { branch = typed } = parseAddress(status.repository, typed);
  const share = options.getInteger("share") ?? DEFAULT_SHARE;
  if (!status.pin && status.revision === branchRevision(branch)) return replies.branchIsLive(branch);
  const running = await readExperiment(db, status.guildId);
  if (running) return replies.experimentIsRunning(running);

  const detail = `${branch} (${share}%)`;
  const change = await beginChange(db, { ...call.author, action: "experiment-start", detail });
  return handOver(call, { kind: "experiment", changeId: change.id, branch, share });
});

export const experimentStatus: Handler = async ({ services: { db }, author: { guildId } }) => {
  const [report, status] = await Promise.all([readExperimentReport(db, guildId), readStatus(db, guildId)]);
  return report && status ? replies.experimentStatus(report, status) : replies.noExperiment();
};

export const experimentStop: Handler = async ({ services, author }) => {
  const report = await readExperimentReport(services.db, author.guildId);
  if (!report) return replies.noExperiment();
  const result = await stopExperiment(services, author, report);
  return result.applied ? replies.experimentStopped(report) : superseded(result);
};
