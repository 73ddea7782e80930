import { z } from "zod";
import type { Admin } from "../../../libs/bot/dashboard/index.ts";

/** Each kind has its own limit on rate. A `change` or a `trial` first asks Discord about its admin. */
export type Kind = "read" | "change" | "trial";

export interface Endpoint<Shape extends z.ZodRawShape = z.ZodRawShape, Output = unknown> {
  kind: Kind;
  input: z.ZodObject<Shape>;
  run(admin: Admin, input: z.output<z.ZodObject<Shape>>): Promise<Output>;
}

const endpoint =
  (kind: Kind) =>
  <Shape extends z.ZodRawShape, Output>(shape: Shape, run: Endpoint<Shape, Output>["run"]) =>
    ({ kind, input: z.object(shape), run }) as Endpoint<Shape, Output>;
export const [read, change, trial] = [endpoint("read"), endpoint("change"), endpoint("trial")];
