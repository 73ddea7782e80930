import { z } from "zod";
import { TEMPLATES } from "../../../libs/base/installation.ts";
import { operations } from "../../../libs/bot/admin/index.ts";
import * as pages from "../../../libs/bot/dashboard/index.ts";
import { MAX_DIGESTS } from "../../../libs/bot/digests/index.ts";
import type { Services } from "../../../libs/cluster/runtime/index.ts";
import { snowflake } from "../../../libs/discord/index.ts";
import {
  type Hosting,
  saveEdits,
  setExcluded,
  setTimeZone,
  setVariable,
  unsetVariable,
} from "../../../libs/hosting/index.ts";
import { SUMMARY_TYPES } from "../../../libs/prompts/index.ts";
import { parseTimeZone } from "../../../libs/transcript/index.ts";
import { change, type Endpoint, read, trial } from "./endpoint.ts";

/** Postgres stores neither a NUL nor half a surrogate pair. */
const line = (max: number) =>
  z
    .string()
    .trim()
    .max(max)
    .regex(/^[^\p{Cc}\p{Cs}]*$/u, "must be one line of text");
const type = z.enum(SUMMARY_TYPES);
const hash = z.string().regex(/^[\da-f]{40,64}$/);
const jobId = z.string().regex(/^[\da-f-]{1,64}$/);
const number = z.int().min(1).max(MAX_DIGESTS);
const edits = pages.editsSchema;
const newDigest = {
  schedule: line(100),
  timeZone: line(64).optional(),
  channelIds: z.array(snowflake).min(1).max(5),
  destinationId: snowflake,
  type,
  perspective: line(100).optional(),
  language: line(100).optional(),
};

/** All that a signed-in admin can ask. The browser's code takes its types from here. */
export function defineEndpoints(services: Services, hosting: Hosting) {
  /** A change that `/prompt` makes too, and that is answered in its words. */
  const command = <Shape extends z.ZodRawShape>(shape: Shape, run: Endpoint<Shape, pages.Answer>["run"]) =>
    change(shape, async (admin, input) => pages.outcomeOf(services, admin, await run(admin, input)));

  return {
    overview: read({}, (admin) => pages.readOverview(services, admin)),
    channels: read({ type }, (admin, input) => pages.readChannels(services, hosting, admin, input.type)),
    explain: read({ channelId: snowflake, type }, (admin, input) =>
      pages.explainChannel(hosting, admin, input.channelId, input.type),
    ),
    exclude: change({ channelId: snowflake, isExcluded: z.boolean() }, async ({ author, view }, input) => {
      await setExcluded(services, author, pages.channelIn(view, input.channelId).id, input.isExcluded);
    }),

    prompts: read({ channelId: snowflake.optional() }, (admin, input) =>
      pages.readPrompts(services, admin, input.channelId),
    ),
    review: read(pages.trialSchema.shape, (admin, input) => pages.reviewDraft(services, admin, input)),
    save: change({ base: hash.optional(), edits }, ({ author }, input) =>
      saveEdits(services, author, { base: input.base, edits: input.edits }),
    ),
    template: change({ name: z.enum(TEMPLATES) }, (admin, input) =>
      pages.useTemplate(services, admin, input.name),
    ),
    export: read({}, (admin) => pages.exportPrompts(services, admin)),
    trial: trial(pages.trialSchema.shape, (admin, input) => pages.startTrial(services, admin, input)),
    "trial-result": read(
      { jobId },
      async ({ author }, input) =>
        (await pages.readResult<pages.TrialResult>(services, author, input.jobId))?.value,
    ),

    versions: read({}, (admin) => pages.readHistory(services, admin)),
    diff: read({ to: hash, from: hash.optional() }, (admin, { to, from }) =>
      pages.compareVersions(services, admin, to, from),
    ),
    rollback: command({ snapshotId: hash }, ({ author }, input) =>
      operations.restore(services, author, input.snapshotId),
    ),
    pin: command({ ref: line(255).optional() }, ({ author }, { ref }) =>
      operations.pin(services, author, ref),
    ),
    "start-experiment": command(
      { branch: line(255).min(1), share: z.int().min(1).max(99) },
      ({ author }, input) => operations.startExperiment(services, author, input),
    ),
    "stop-experiment": command({}, ({ author }) => operations.endExperiment(services, author)),

    connect: command({ url: line(1000), branch: line(255).optional() }, ({ author }, { url, branch }) =>
      operations.connect(services, author, url, branch),
    ),
    refresh: command({}, ({ author }) => operations.refresh(services, author)),
    test: command({}, ({ author }) => operations.test(services, author)),
    clear: command({ seenChangeId: z.int() }, ({ author }, input) =>
      operations.clear(services, author, input.seenChangeId),
    ),
    notice: read({ jobId }, (admin, input) => pages.readNotice(services, admin, input.jobId)),

    digests: read({}, (admin) => pages.readDigests(services, admin)),
    "create-digest": change(newDigest, (admin, input) => pages.createDigest(services, admin, input)),
    "change-digest": change({ number, action: z.enum(["pause", "resume", "remove"]) }, (admin, input) =>
      pages.changeDigest(services, admin, input),
    ),

    settings: read({}, (admin) => pages.readSettings(services, hosting, admin)),
    audit: read({}, (admin) => pages.readAuditLog(services, admin)),
    manager: command({ roleId: snowflake.optional() }, (admin, { roleId }) =>
      pages.changeManager(services, admin, roleId),
    ),
    notify: command({ to: z.union([z.enum(["me", "nobody"]), snowflake]) }, (admin, { to }) =>
      operations.changeNotices(services, admin.author, pages.noticeTarget(admin, to)),
    ),
    timezone: change({ timeZone: line(64) }, ({ author }, input) =>
      setTimeZone(services, author, parseTimeZone(input.timeZone)),
    ),
    catchup: command({ isAllowed: z.boolean() }, ({ author }, input) =>
      operations.changeCatchupSchedules(services, author, input.isAllowed),
    ),
    gate: command({ isEnabled: z.boolean() }, ({ author }, input) =>
      operations.changeGate(services, author, input.isEnabled),
    ),
    variable: change(
      { name: z.string(), value: z.string().nullable() },
      async ({ author }, { name, value }) => {
        await (value === null
          ? unsetVariable(services, author, name)
          : setVariable(services, author, name, value));
      },
    ),
  };
}

export type Endpoints = ReturnType<typeof defineEndpoints>;
