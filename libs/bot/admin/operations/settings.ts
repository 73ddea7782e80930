import type { Services } from "../../../cluster/runtime/index.ts";
import {
  type Author,
  type NoticeTarget,
  setCatchupSchedules,
  setGate,
  setManagerRole,
  setNotices,
} from "../../../hosting/index.ts";
import type { Card } from "../card.ts";
import { superseded } from "../phrases.ts";
import * as replies from "../replies/index.ts";

export async function changeManager(
  services: Services,
  author: Author,
  { roleId, isAdministrator }: { roleId?: string; isAdministrator: boolean },
): Promise<Card> {
  // Otherwise a manager could pass the right on, or take it from the other managers.
  if (!isAdministrator) return replies.onlyAdministrators();
  if (roleId === author.guildId) return replies.notEveryone();

  const result = await setManagerRole(services, author, roleId);
  return result.applied ? replies.managerSet(roleId, result) : superseded(result);
}

export async function changeNotices(
  services: Services,
  author: Author,
  target: NoticeTarget | undefined,
): Promise<Card> {
  const result = await setNotices(services, author, target);
  return result.applied ? replies.noticesSet(target, result) : superseded(result);
}

export async function changeCatchupSchedules(
  services: Services,
  author: Author,
  isAllowed: boolean,
): Promise<Card> {
  const result = await setCatchupSchedules(services, author, isAllowed);
  return result.applied ? replies.catchupSchedulesSet(isAllowed, result) : superseded(result);
}

export async function changeGate(services: Services, author: Author, isEnabled: boolean): Promise<Card> {
  const result = await setGate(services, author, isEnabled);
  return result.applied ? replies.gateSet(isEnabled, result) : superseded(result);
}
