import type { Failure } from "../../base/failure.ts";
import type { Settings } from "../../config/index.ts";
import type { Database, Vault } from "../../store/index.ts";
import type { Logger, Registry } from "../../telemetry/index.ts";
import type { Cluster } from "../index.ts";

/** What every role is given. A function asks for the part it needs with `Pick`. */
export interface Services {
  readonly settings: Settings;
  readonly log: Logger;
  readonly metrics: Registry;
  readonly db: Database;
  readonly vault: Vault;
  readonly cluster: Cluster;
}

/** One entry of `/readyz`: whether this part can work, and figures for the operator. */
export interface Readiness {
  ready: boolean;
  [figure: string]: unknown;
}

export interface Running {
  /** Takes no new work, and finishes what was begun. */
  stop(): Promise<void>;
  readiness?(): Promise<Record<string, Readiness>>;
  /** Resolves if it can't go on, so that the process stops and says why. */
  readonly failure?: Promise<Failure>;
}
