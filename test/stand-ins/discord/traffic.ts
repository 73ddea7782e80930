import { rateLimited } from "./refusal.ts";

export interface Fault {
  /** Such as "GET /channels/:channel/messages". Every route, when left out. */
  route?: string;
  /** How many requests it strikes. All of them, when left out. */
  times?: number;
  latencyMs?: number;
  /** Never answers. */
  hang?: boolean;
  status?: number;
  code?: number;
  /** With a status: answers as Cloudflare can, with a web page in place of JSON. */
  asPage?: boolean;
  /** With status 429. */
  retryAfterMs?: number;
  /** Carries the request out, then cuts the connection in place of an answer. */
  dropResponse?: boolean;
  /** Carries the request out, and never answers. */
  withholdResponse?: boolean;
}

export interface LoggedRequest {
  route: string;
  path: string;
  query: Record<string, string>;
  status: number;
  code?: number;
  message?: string;
}

/** What happens to requests on their way in, and the record of them. */
export class Traffic {
  readonly requests: LoggedRequest[] = [];
  readonly refusals: LoggedRequest[] = [];
  readonly counts = new Map<string, number>();
  readonly #keepLog: boolean;
  readonly #faults = new Set<Fault>();
  #window = { endsAt: 0, used: 0 };

  constructor(keepLog: boolean) {
    this.#keepLog = keepLog;
  }

  inject(fault: Fault): () => void {
    const own = { ...fault };
    this.#faults.add(own);
    return () => void this.#faults.delete(own);
  }

  /** Counts a request as it arrives, and returns all the faults that strike it as one. */
  arrive(route: string): Fault {
    this.counts.set(route, (this.counts.get(route) ?? 0) + 1);
    const combined: Fault = {};
    for (const fault of this.#faults) {
      if (fault.route && fault.route !== route) continue;
      Object.assign(combined, fault);
      if (fault.times !== undefined && --fault.times <= 0) this.#faults.delete(fault);
    }
    return combined;
  }

  takeFromGlobalLimit(perSecond: number): void {
    const now = Date.now();
    if (now >= this.#window.endsAt) this.#window = { endsAt: now + 1000, used: 0 };
    if (++this.#window.used > perSecond) throw rateLimited(this.#window.endsAt - now, true);
  }

  record(request: LoggedRequest): void {
    if (this.#keepLog) this.requests.push(request);
    if (request.status >= 400 && request.status < 500) this.refusals.push(request);
  }
}
