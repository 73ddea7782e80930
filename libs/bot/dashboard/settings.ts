import { Failure } from "../../base/failure.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { snowflake } from "../../discord/index.ts";
import {
  guildWebhookSecret,
  type Hosting,
  latestPromptsChange,
  type NoticeTarget,
  readAudit,
  readGuildSettings,
  readStatus,
  readVariables,
} from "../../hosting/index.ts";
import { describeActor, operations, plainText, replies } from "../admin/index.ts";
import { lookUp } from "./jobs.ts";
import type { Admin } from "./sessions.ts";
import { channelIn, namesIn } from "./view.ts";

/** Each is a request to Discord. */
const MAX_NAMES = 20;

export async function readSettings(services: Services, hosting: Hosting, { author: { guildId } }: Admin) {
  const { db, settings } = services;
  const [own, status, variables, { snapshot }, latestChange, secret] = await Promise.all([
    readGuildSettings(db, guildId),
    readStatus(db, guildId),
    readVariables(db, guildId),
    hosting.peek(guildId),
    latestPromptsChange(db, guildId),
    guildWebhookSecret(services, guildId),
  ]);
  const baseUrl = settings.operations.publicUrl ?? "";
  return {
    ...own,
    hasPrompts: status !== undefined,
    repository: status?.repository || undefined,
    latestChangeId: latestChange?.id ?? 0,
    webhook: secret === undefined ? undefined : { url: `${baseUrl}/webhooks/github/${guildId}`, secret },
    variables: Object.keys({ ...snapshot?.defaults, ...variables })
      .sort()
      .map((name) => ({ name, value: variables[name], default: snapshot?.defaults?.[name] })),
  };
}

export function changeManager(services: Services, { author, view }: Admin, roleId: string | undefined) {
  if (roleId && roleId !== author.guildId && !view.roles.some(({ id }) => id === roleId)) {
    throw refusal("This server has no such role.", "Reload the page, and choose another.");
  }
  return operations.changeManager(services, author, { roleId, isAdministrator: view.admin.isAdministrator });
}

/** `to` is "me", "nobody" or a channel's id. */
export function noticeTarget({ author, view }: Admin, to: string): NoticeTarget | undefined {
  if (to === "nobody") return undefined;
  if (to === "me") return { kind: "user", id: author.actor };
  if (channelIn(view, to).isPostable) return { kind: "channel", id: to };
  throw refusal("You and the bot can't both post in that channel.", "Choose another.");
}

export async function readAuditLog(services: Services, { author, view }: Admin) {
  const changes = await readAudit(services.db, author.guildId);
  const userIds = [...new Set(changes.map(({ actor }) => actor))]
    .filter((actor) => actor !== author.actor && snowflake.safeParse(actor).success)
    .slice(0, MAX_NAMES);
  const others = userIds.length > 0 ? await lookUp(services, author, { kind: "names", userIds }) : [];
  const names = new Map([...namesIn(view), ...others]);
  return changes.map((change) => ({
    id: change.id,
    at: change.startedAt,
    who: plainText(describeActor(change.actor), names),
    what: plainText(replies.describeDeed(change), names),
  }));
}

function refusal(message: string, suggestion: string): Failure {
  return new Failure({ kind: "input", code: "INVALID_SETTING", message, suggestion });
}
