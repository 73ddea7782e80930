import { type CallOptions, connect, type ConnectionOptions } from "./connection.ts";
import { listResponse, newResponse, resolveResponse, validateResponse } from "./responses.ts";
import { run, type RunRequest } from "./run.ts";
import { copyAsEdited, type Unsaved, withScratch } from "./scratch.ts";

/** A folder of prompts: a server's routed repository, or a catalog of named ones. */
export interface Project {
  kind: "repository" | "catalog";
  root: string;
}

export type SummaryContext = Partial<
  Record<"channel" | "category" | "type" | "perspective" | "role" | "guild", string>
>;

interface Draft {
  key: string;
  name?: string;
  description?: string;
  /** Put it among the user's own prompts, and not the workspace's. */
  isPersonal: boolean;
}

export type Client = Awaited<ReturnType<typeof openClient>>;

/** The commands of the `guildbrief` executable, as functions. */
export async function openClient(options: ConnectionOptions) {
  const call = await connect(options);

  return {
    list: (prompts?: string) => call(["list", ...flags({ prompts })], listResponse),

    run: (request: RunRequest, options?: CallOptions) => run(call, request, options),

    create: ({ key, isPersonal, ...details }: Draft) =>
      call(["new", ...flags(details), ...(isPersonal ? ["--user"] : []), "--", key], newResponse),

    validate: ({ kind, root }: Project, signal?: AbortSignal) =>
      call(["validate", ...flags({ kind }), "--", root], validateResponse, { signal }),

    variables: async () => (await call(["resolve"], resolveResponse)).variables,

    resolve(root: string, context: SummaryContext, unsaved: Unsaved, signal?: AbortSignal) {
      const resolveIn = (prompts: string) =>
        call(["resolve", ...flags({ ...context, prompts })], resolveResponse, { signal });
      if (unsaved.size === 0) return resolveIn(root);
      return withScratch(async (copy) => {
        await copyAsEdited(root, copy, unsaved);
        return resolveIn(copy);
      });
    },
  };
}

/** Joined by `=`, a value can't be taken for another flag. Empty ones are left out. */
function flags(values: Record<string, string | undefined>): string[] {
  return Object.entries(values).flatMap(([name, value]) => (value ? [`--${name}=${value}`] : []));
}
