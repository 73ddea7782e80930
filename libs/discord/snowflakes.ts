import { z } from "zod";

export const snowflake = z.string().regex(/^(0|[1-9]\d{0,19})$/);

/** Orders ids from oldest to newest, without the cost of parsing them. */
export function compareIds(a: string, b: string): number {
  if (a.length !== b.length) return a.length - b.length;
  return a < b ? -1 : Number(a > b);
}
