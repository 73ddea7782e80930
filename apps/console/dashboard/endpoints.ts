import { z } from "zod";
import { TEMPLATES } from "../../../libs/base/installation.ts";
import { operations, replies, superseded } from "../../../libs/bot/admin/index.ts";
import * as pages from "../../../libs/bot/dashboard/index.ts";
import { findDigest, manageDigest, MAX_DIGESTS, parseSchedule } from "../../../libs/bot/digests/index.ts";
import type { Services } from "../../../libs/cluster/runtime/index.ts";
import { snowflake } from "../../../libs/discord/index.ts";
import {
  type Hosting,
  readGuildSettings,
  readVersionFiles,
  saveEdits,
  setCatchupSchedules,
  setExcluded,
  setGate,
  setNotices,
  setTimeZone,
  setVariable,
  unsetVariable,
  zipFiles,
} from "../../../libs/hosting/index.ts";
import { SUMMARY_TYPES } from "../../../libs/prompts/index.ts";
import { parseTimeZone } from "../../../libs/transcript/index.ts";

/** Each kind has its own limit on rate. A `change` or a `trial` first asks Discord about its admin. */
export type Kind = "read" | "change" | "trial";

export interface Endpoint<Shape extends z.ZodRawShape = z.ZodRawShape, Output = unknown> {
  kind: Kind;
  input: z.ZodObject<Shape>;
  run(admin: pages.Admin, input: z.output<z.ZodObject<Shape>>): Promise<Output>;
}

const endpoint =
  (kind: Kind) =>
  <Shape extends z.ZodRawShape, Output>(shape: Shape, run: Endpoint<Shape, Output>["run"]) =>
    ({ kind, input: z.object(shape), run }) as Endpoint<Shape, Output>;
const [read, change, trial] = [endpoint("read"), endpoint("change"), endpoint("trial")];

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

/** All that a signed-in admin can ask. The browser's code takes its types from here. */
export function defineEndpoints(services: Services, hosting: Hosting) {
  const { db } = services;
  const manager = (admin: pages.Admin) => pages.digestManager(services, admin);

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
    export: read({}, async ({ author }) => {
      const held = await readVersionFiles(db, author.guildId);
      return held && Buffer.from(await zipFiles(held.files)).toString("base64");
    }),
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
    rollback: change({ snapshotId: hash }, (admin, { snapshotId }) =>
      pages.withPrompts(services, admin, (status) =>
        operations.restore(services, admin.author, status, snapshotId),
      ),
    ),
    pin: change({ ref: line(255).optional() }, (admin, { ref }) =>
      pages.withPrompts(services, admin, (status) => operations.pin(services, admin.author, status, ref)),
    ),
    "start-experiment": change({ branch: line(255).min(1), share: z.int().min(1).max(99) }, (admin, input) =>
      pages.withPrompts(services, admin, (status) =>
        operations.startExperiment(services, admin.author, status, input),
      ),
    ),
    "stop-experiment": change({}, async (admin) =>
      pages.outcomeOf(services, admin, await operations.endExperiment(services, admin.author)),
    ),

    connect: change({ url: line(1000), branch: line(255).optional() }, async (admin, { url, branch }) =>
      pages.outcomeOf(services, admin, await operations.connect(services, admin.author, url, branch)),
    ),
    refresh: change({}, (admin) =>
      pages.withPrompts(services, admin, async ({ repository }) =>
        repository ? operations.refresh(services, admin.author) : replies.notOnGitHub(),
      ),
    ),
    test: change({}, (admin) => pages.outcomeOf(services, admin, { kind: "test" })),
    clear: change({ seenChangeId: z.int() }, async (admin, input) =>
      pages.outcomeOf(services, admin, await operations.clear(services, admin.author, input.seenChangeId)),
    ),
    notice: read({ jobId }, (admin, input) => pages.readNotice(services, admin, input.jobId)),

    digests: read({}, (admin) => pages.readDigests(services, admin)),
    "create-digest": change(
      {
        schedule: line(100),
        timeZone: line(64).optional(),
        channelIds: z.array(snowflake).min(1).max(5),
        destinationId: snowflake,
        type,
        perspective: line(100).optional(),
        language: line(100).optional(),
      },
      async (admin, input) => {
        const timeZone = input.timeZone ?? (await readGuildSettings(db, admin.author.guildId)).timeZone;
        const wanted = { ...input, ...parseSchedule(input.schedule, timeZone) };
        const { digest, notes } = await manageDigest.create(manager(admin), wanted);
        return { number: digest.number, notes };
      },
    ),
    "change-digest": change(
      { number, action: z.enum(["pause", "resume", "remove"]) },
      async (admin, input) => {
        await manageDigest[input.action](
          manager(admin),
          await findDigest(db, admin.author.guildId, input.number),
        );
      },
    ),

    settings: read({}, (admin) => pages.readSettings(services, hosting, admin)),
    audit: read({}, (admin) => pages.readAuditLog(services, admin)),
    manager: change({ roleId: snowflake.optional() }, async (admin, { roleId }) =>
      pages.outcomeOf(services, admin, await pages.changeManager(services, admin, roleId)),
    ),
    notify: change({ to: z.union([z.enum(["me", "nobody"]), snowflake]) }, async (admin, { to }) => {
      const target = pages.noticeTarget(admin, to);
      const result = await setNotices(services, admin.author, target);
      return pages.outcomeOf(
        services,
        admin,
        result.applied ? replies.noticesSet(target, result) : superseded(result),
      );
    }),
    timezone: change({ timeZone: line(64) }, ({ author }, input) =>
      setTimeZone(services, author, parseTimeZone(input.timeZone)),
    ),
    catchup: change({ isAllowed: z.boolean() }, async (admin, { isAllowed }) => {
      const result = await setCatchupSchedules(services, admin.author, isAllowed);
      const card = result.applied ? replies.catchupSchedulesSet(isAllowed, result) : superseded(result);
      return pages.outcomeOf(services, admin, card);
    }),
    gate: change({ isEnabled: z.boolean() }, async (admin, { isEnabled }) => {
      const result = await setGate(services, admin.author, isEnabled);
      return pages.outcomeOf(
        services,
        admin,
        result.applied ? replies.gateSet(isEnabled, result) : superseded(result),
      );
    }),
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
