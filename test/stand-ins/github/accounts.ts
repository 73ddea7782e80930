import { generateKeyPairSync, type KeyObject, randomBytes, verify } from "node:crypto";
import type { Repository } from "./repository.ts";

const HOUR_MS = 3_600_000;

/** Whoever a request is counted against: an address, a user across all of their tokens, or an installation. */
export class Account {
  /** Unset for the anonymous account, whose limit the stand-in sets. */
  readonly hourlyLimit: number | undefined;
  inFlight = 0;
  readonly #windows = new Map<string, { used: number; resetAt: number }>();

  constructor(hourlyLimit?: number) {
    this.hourlyLimit = hourlyLimit;
  }

  hour(now: number) {
    return this.#window("hour", now, HOUR_MS);
  }

  minute(endpoint: string, now: number) {
    return this.#window(endpoint, now, 60_000);
  }

  #window(name: string, now: number, lengthMs: number) {
    const current = this.#windows.get(name);
    if (current && now < current.resetAt) return current;
    const opened = { used: 0, resetAt: now + lengthMs };
    this.#windows.set(name, opened);
    return opened;
  }
}

export interface Caller {
  account: Account;
  /** The private repositories it may read. */
  repositories: Repository[];
  /** Organizations whose policy refuses its token. */
  refusedBy?: string[];
  expiresAt?: number;
  /** Set when it signed in as an App itself, with a JWT. */
  app?: App;
}

const newToken = () => `ghp_${randomBytes(18).toString("hex")}`;

export interface TokenOptions {
  /** Random, unless stored data already holds it. */
  token?: string;
  repositories?: Repository[];
  /** Tokens of one user share a quota. */
  user?: string;
  hourlyLimit?: number;
  /** Organizations that answer it with a 403, for their public repositories too. */
  refusedBy?: string[];
}

let keys: { publicKey: KeyObject; privateKey: KeyObject } | undefined;
/** Made once, since an RSA key takes a while. */
const appKeys = () => (keys ??= generateKeyPairSync("rsa", { modulusLength: 2048 }));

export class App {
  readonly env: { GITHUB_APP_ID: string; GITHUB_APP_PRIVATE_KEY: string };
  readonly installations = new Map<number, Caller>();
  readonly account = new Account(5000);
  #lastInstallation = 100;

  constructor(id: number) {
    const pem = appKeys().privateKey.export({ type: "pkcs1", format: "pem" });
    this.env = { GITHUB_APP_ID: String(id), GITHUB_APP_PRIVATE_KEY: String(pem) };
  }

  install(repositories: Repository[]): number {
    this.installations.set(++this.#lastInstallation, { account: new Account(5000), repositories });
    return this.#lastInstallation;
  }

  uninstall(id: number): void {
    this.installations.delete(id);
  }
}

export class Accounts {
  readonly #anonymous: Caller = { account: new Account(), repositories: [] };
  readonly #users = new Map<string, Account>();
  readonly #tokens = new Map<string, () => Caller | undefined>();
  readonly #apps: App[] = [];

  addToken({
    repositories = [],
    user,
    hourlyLimit = 5000,
    token = newToken(),
    refusedBy,
  }: TokenOptions = {}): string {
    const account = this.#users.get(user ?? token) ?? new Account(hourlyLimit);
    this.#users.set(user ?? token, account);
    this.#tokens.set(token, () => ({ account, repositories, refusedBy }));
    return token;
  }

  addInstallationToken(app: App, id: number, now: number) {
    const token = `ghs_${randomBytes(60).toString("base64url")}`;
    const expiresAt = now + HOUR_MS;
    this.#tokens.set(token, () => {
      const installation = app.installations.get(id);
      return installation && { ...installation, expiresAt };
    });
    return { token, expires_at: new Date(expiresAt).toISOString() };
  }

  revokeToken(token: string): void {
    this.#tokens.delete(token);
  }

  createApp(): App {
    const app = new App(this.#apps.length + 1);
    this.#apps.push(app);
    return app;
  }

  /** Nobody, when the token is bad: GitHub then refuses even a public repository. */
  identify(token: string | undefined, now: number): Caller | undefined {
    if (token === undefined) return this.#anonymous;
    if (token.split(".").length === 3) return this.#identifyApp(token);
    const caller = this.#tokens.get(token)?.();
    return now < (caller?.expiresAt ?? Infinity) ? caller : undefined;
  }

  #identifyApp(jwt: string): Caller | undefined {
    const [header, payload, signature] = jwt.split(".") as [string, string, string];
    const signed = Buffer.from(`${header}.${payload}`);
    if (!verify("sha256", signed, appKeys().publicKey, Buffer.from(signature, "base64url"))) return undefined;

    const { iss, exp } = JSON.parse(Buffer.from(payload, "base64url").toString());
    const secondsLeft = exp - Date.now() / 1000;
    const app = this.#apps.find(({ env }) => env.GITHUB_APP_ID === String(iss));
    return app && secondsLeft > 0 && secondsLeft <= 600
      ? { account: app.account, repositories: [], app }
      : undefined;
  }
}
