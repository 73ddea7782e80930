import type { ServerResponse } from "node:http";
import { setTimeout as delay } from "node:timers/promises";
import { refusal, type Reply, secondaryLimit } from "./reply.ts";
import type { Repository } from "./repository.ts";
import type { Endpoint } from "./routes.ts";

export interface SeenRequest {
  endpoint: Endpoint;
  path: string;
  /** 0 until it is answered. */
  status: number;
  token?: string;
  repository?: Repository;
}

export type Fault =
  | { status: number; message?: string; headers?: Record<string, string> }
  | { secondaryLimit: number }
  /** No answer until the fault is undone, and then the usual one. */
  | "hang"
  /** The connection closes before any answer. */
  | "drop"
  /** The connection closes after half of the body. */
  | "cut"
  /** Half of the body, and then silence. */
  | "stall";

export interface FaultScope {
  endpoint?: Endpoint;
  repository?: Repository;
  token?: string;
  times?: number;
}

interface ActiveFault extends FaultScope {
  fault: Fault;
  times: number;
  undone: Promise<void>;
  undo(): void;
}

/** What happens to requests on their way: faults and latency. */
export class Traffic {
  latencyMs = 0;
  readonly #faults = new Set<ActiveFault>();

  fail(fault: Fault, scope: FaultScope = {}): () => void {
    let release: () => void;
    const undone = new Promise<void>((resolve) => (release = resolve));
    const undo = () => {
      this.#faults.delete(active);
      release();
    };
    const active = { ...scope, fault, times: scope.times ?? Infinity, undone, undo };
    this.#faults.add(active);
    return undo;
  }

  heal(): void {
    for (const active of this.#faults) active.undo();
  }

  async serve(
    seen: SeenRequest,
    response: ServerResponse,
    answer: () => Reply | Promise<Reply>,
  ): Promise<void> {
    const active = this.#take(seen);
    const fault = active?.fault;
    if (this.latencyMs > 0) await delay(this.latencyMs);
    if (fault === "hang") await active?.undone;
    if (fault === "drop") response.destroy();
    if (response.destroyed) return;

    const { status, headers, body = "" } = typeof fault === "object" ? replyTo(fault) : await answer();
    seen.status = status;
    response.writeHead(status, { ...headers, "content-length": Buffer.byteLength(body) });
    if (fault !== "cut" && fault !== "stall") return void response.end(body);
    response.write(
      Buffer.from(body).subarray(0, body.length / 2),
      () => fault === "cut" && response.destroy(),
    );
  }

  #take(seen: SeenRequest): ActiveFault | undefined {
    const keys = ["endpoint", "repository", "token"] as const;
    const active = [...this.#faults].find(
      (scope) => scope.times > 0 && keys.every((key) => scope[key] === undefined || scope[key] === seen[key]),
    );
    if (active) active.times--;
    return active;
  }
}

function replyTo(fault: Exclude<Fault, string>): Reply {
  if ("secondaryLimit" in fault) return secondaryLimit(fault.secondaryLimit);
  return refusal(fault.status, fault.message ?? "Server Error", fault.headers);
}
