import type { FastifyPluginAsync } from "fastify";
import { Gauge } from "prom-client";
import { codeOf } from "../../libs/base/failure.ts";
import { withDeadline } from "../../libs/base/lifecycle.ts";
import type { OpenServices, Readiness, Running } from "../../libs/cluster/runtime/index.ts";
import { type Health, homePage } from "./home.ts";

export interface ProcessState {
  phase: "starting" | "running" | "stopping";
  readonly roles: readonly string[];
  /** The roles that have started so far, by name. */
  readonly running: Map<string, Running>;
}

const CHECK_DEADLINE_MS = 2000;

export function healthRoutes(services: OpenServices, state: ProcessState): FastifyPluginAsync {
  new Gauge({
    name: "guildbrief_ready",
    help: "Whether a check of /readyz passes",
    labelNames: ["check"],
    registers: [services.metrics],
    async collect() {
      this.reset();
      for (const [check, { ready }] of Object.entries(await runChecks(services, state)))
        this.set({ check }, Number(ready));
    },
  });

  async function health(): Promise<Health> {
    const checks = await runChecks(services, state);
    const ready = state.phase === "running" && Object.values(checks).every((check) => check.ready);
    return { ready, phase: state.phase, roles: state.roles, checks };
  }

  return async (server) => {
    server.get("/", async (_, reply) =>
      reply.type("text/html; charset=utf-8").send(homePage(await health())),
    );

    // Alive is not ready: restarting a process mends no outage of the stores.
    server.get("/healthz", async () => ({ status: "ok" }));

    server.get("/readyz", async (_, reply) => {
      const report = await health();
      return reply.code(report.ready ? 200 : 503).send(report);
    });

    server.get("/metrics", async (_, reply) =>
      reply.type(services.metrics.contentType).send(await services.metrics.metrics()),
    );
  };
}

type Checks = Record<string, Readiness>;

async function runChecks({ db, cluster }: OpenServices, { running }: ProcessState): Promise<Checks> {
  const results = await Promise.all([
    check("postgres", async () => {
      await db.$queryRaw`SELECT 1`;
      return { postgres: { ready: true } };
    }),
    check("queues", async () => {
      await cluster.checkQueueing();
      return { queues: { ready: true, backend: cluster.backend } };
    }),
    ...[...running].map(([name, role]) => check(name, async () => (await role.readiness?.()) ?? {})),
  ]);
  return Object.fromEntries(results.flatMap((checks) => Object.entries(checks)));
}

async function check(name: string, run: () => Promise<Checks>): Promise<Checks> {
  try {
    return await withDeadline(CHECK_DEADLINE_MS, run());
  } catch (error) {
    // This route has no password, so it gives an error's code and not its text.
    return { [name]: { ready: false, error: codeOf(error) ?? "no answer" } };
  }
}
