import { Failure } from "../../base/failure.ts";
import type { Services } from "../../cluster/runtime/index.ts";
import { checkVariable, variableName, type Variables } from "../../prompts/index.ts";
import { announce } from "../events.ts";
import type { Transaction } from "../sources.ts";
import { recordChange } from "./changes.ts";
import type { Author } from "./settings.ts";

/** A guild's own values. They outlast its repository, and no rollback changes them. */
export async function readVariables(db: Transaction, guildId: string): Promise<Variables> {
  const rows = await db.guildVariable.findMany({ where: { guildId } });
  return Object.fromEntries(rows.map(({ name, value }) => [name, value]));
}

/** Resolves to the name as it is stored. A name or a value that breaks the rules is a `Failure`. */
export async function setVariable(services: Services, author: Author, typed: string, value: string) {
  const { guildId } = author;
  const name = variableName(typed);
  requireValid(name, value, 0);
  await services.db.$transaction(async (tx) => {
    // First, because its lock keeps two admins from both taking the last place.
    await recordChange(tx, { ...author, action: "variable-set", detail: name });
    requireValid(name, value, await tx.guildVariable.count({ where: { guildId, name: { not: name } } }));
    await tx.guildVariable.upsert({
      where: { guildId_name: { guildId, name } },
      create: { guildId, name, value },
      update: { value },
    });
  });
  await announce(services, [guildId]);
  return name;
}

export async function unsetVariable(services: Services, author: Author, typed: string) {
  const { guildId } = author;
  const name = variableName(typed);
  requireValid(name, "", 0);
  const wasSet = await services.db.$transaction(async (tx) => {
    const { count } = await tx.guildVariable.deleteMany({ where: { guildId, name } });
    if (count > 0) await recordChange(tx, { ...author, action: "variable-unset", detail: name });
    return count > 0;
  });
  await announce(services, [guildId]);
  return { name, wasSet };
}

function requireValid(name: string, value: string, others: number): void {
  const fault = checkVariable(name, value, others);
  if (fault) throw new Failure({ kind: "input", code: "INVALID_VARIABLE", ...fault });
}
