import { setImmediate as endOfTurn } from "node:timers/promises";
import { DAY_MS } from "../base/durations.ts";
import type { ModelSettings } from "../config/index.ts";
import type { Logger } from "../telemetry/index.ts";
import {
  type Amount,
  amountOf,
  type BudgetShare,
  type Cap,
  dayOverBudget,
  fits,
  minus,
  NOTHING,
  shareOverBudget,
} from "./caps.ts";
import { ModelFailure } from "./failures.ts";
import { accountOf, addEntry, ALL_GUILDS, type Entry, type Ledger } from "./ledger.ts";
import type { Settle } from "./request-budget.ts";
import type { Spend } from "./types.ts";

/** How long a correction waits, so that it can share a write with the next hold. */
const SETTLE_DELAY_MS = 200;
const RETRY_DELAY_MS = 5000;

/** An account that a call is charged to. */
interface Payer {
  guildId: string;
  cap: Cap;
  refusal: (wanted: Amount) => ModelFailure;
}

interface Claim {
  entries: (Entry & Payer)[];
  grant(): void;
  refuse(failure: ModelFailure): void;
}

interface Options {
  ledger: Ledger;
  caps: ModelSettings["budgets"];
  now: () => number;
  log: Logger | undefined;
}

const dayOf = (time: number) => new Date(time).toISOString().slice(0, 10);

/**
 * The caps for each guild, its shares, and overall. A call's worst case is written to the ledger before the call and
 * corrected after it, so calls in flight can't overshoot together, and a crash errs on the safe side.
 *
 * Writes run one at a time, and each batches everything queued since the last. Under load, many calls
 * share one statement, and so one lock on the overall total's row.
 */
export class DailyBudgets {
  readonly #options: Options;
  #claims: Claim[] = [];
  #corrections = new Map<string, Entry>();
  #writing: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #prunedBefore = "";
  #overall: Entry | undefined;

  constructor(options: Options) {
    this.#options = options;
  }

  /** Today's overall total as of this process's last write. */
  get today(): Amount | undefined {
    return this.#overall?.day === dayOf(this.#options.now()) ? this.#overall : undefined;
  }

  async hold(guildId: string | undefined, estimate: Spend, share?: BudgetShare): Promise<Settle> {
    const day = dayOf(this.#options.now());
    const payers = payersOf(this.#options.caps, guildId, share);
    const entriesFor = (amount: Amount) => payers.map((payer) => ({ day, ...payer, ...amount }));
    const held = amountOf(estimate);

    await new Promise<void>((grant, refuse) => {
      if (this.#claims.push({ entries: entriesFor(held), grant, refuse }) === 1) void this.flush();
    });
    return (spent) => this.#correct(entriesFor(minus(amountOf(spent), held)));
  }

  flush(): Promise<void> {
    this.#writing = this.#writing.then(() => this.#write());
    return this.#writing;
  }

  async close(): Promise<void> {
    await this.flush();
    clearTimeout(this.#timer);
  }

  #correct(entries: Entry[], delayMs = SETTLE_DELAY_MS): void {
    for (const entry of entries) addEntry(this.#corrections, entry);
    if (entries.length > 0) this.#timer ??= setTimeout(() => void this.flush(), delayMs).unref();
  }

  async #write(): Promise<void> {
    await endOfTurn();
    const claims = this.#claims.splice(0);
    const corrections = [...this.#corrections.values()];
    const batch = this.#corrections;
    this.#corrections = new Map();
    clearTimeout(this.#timer);
    this.#timer = undefined;

    for (const entry of claims.flatMap((claim) => claim.entries)) addEntry(batch, entry);
    if (batch.size === 0) return;

    try {
      this.#judge(claims, await this.#options.ledger.add([...batch.values()]));
    } catch (error) {
      this.#options.log?.error({ err: error }, "Model spend could not be recorded");
      for (const claim of claims) claim.refuse(budgetUnknown());
      // The write may have succeeded anyway. Only charges are retried: a refund applied twice would loosen the cap.
      const charges = corrections.filter((entry) => entry.nanodollars >= 0 && entry.unpricedTokens >= 0);
      return this.#correct(charges, RETRY_DELAY_MS);
    }
    await this.#pruneOnceADay();
  }

  /** The totals already include every claim. Replays the claims in order, and refunds those that don't fit. */
  #judge(claims: Claim[], totals: Entry[]): void {
    const used = new Map(totals.map((total) => [accountOf(total), total]));
    for (const entry of claims.flatMap((claim) => claim.entries)) addEntry(used, negated(entry));

    for (const claim of claims) {
      const over = claim.entries.find(
        (entry) => !fits(entry, used.get(accountOf(entry)) ?? NOTHING, entry.cap),
      );
      if (over) {
        this.#correct(claim.entries.map(negated), 0);
        claim.refuse(over.refusal(over));
      } else {
        for (const entry of claim.entries) addEntry(used, entry);
        claim.grant();
      }
    }
    this.#overall = used.get(accountOf({ day: dayOf(this.#options.now()), guildId: ALL_GUILDS }));
  }

  async #pruneOnceADay(): Promise<void> {
    const { ledger, now, log } = this.#options;
    // The dashboard charts 30 days.
    const firstKept = dayOf(now() - 29 * DAY_MS);
    if (this.#prunedBefore === firstKept) return;
    this.#prunedBefore = firstKept;
    await ledger
      .prune(firstKept)
      .catch((err: unknown) => log?.warn({ err }, "Old model spend was not pruned"));
  }
}

function payersOf(
  caps: Options["caps"],
  guildId: string | undefined,
  share: BudgetShare | undefined,
): Payer[] {
  const overall: Payer = {
    guildId: ALL_GUILDS,
    cap: caps.overall,
    refusal: (wanted) => dayOverBudget("overall", wanted),
  };
  if (guildId === undefined) return [overall];
  const guild: Payer = { guildId, cap: caps.guild, refusal: (wanted) => dayOverBudget("guild", wanted) };
  if (!share) return [guild, overall];
  const cap = { usd: caps.guild.usd * share.fraction, tokens: caps.guild.tokens * share.fraction };
  return [
    guild,
    overall,
    { guildId: `${guildId}:${share.name}`, cap, refusal: () => shareOverBudget(share) },
  ];
}

const negated = (entry: Entry): Entry => ({ ...entry, ...minus(NOTHING, entry) });

const budgetUnknown = () =>
  new ModelFailure({
    kind: "policy",
    code: "BUDGET_UNKNOWN",
    message: "The model budget could not be checked.",
    suggestion: "Check that the database is running.",
  });
