import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { guildbrief } from "../../support/binary.ts";
import { INITIALIZE, mcpHome, REVISIONS } from "../../support/mcp.ts";

describe("stdio", () => {
  test("answers what was piped in, prints nothing else, and exits when stdin ends", async () => {
    const get = { name: "translate", arguments: { target_lang: "French" } };
    const lines = [
      INITIALIZE,
      { not: "a message" },
      { jsonrpc: "2.0", id: 1, method: "prompts/get", params: get },
    ];
    const stdin = `not JSON\n${lines.map((line) => JSON.stringify(line)).join("\n")}\n`;
    const { code, stdout } = await guildbrief(["mcp", "--verbose"], { stdin });

    expect(code).toBe(0);
    expect(
      stdout
        .trimEnd()
        .split("\n")
        .map((line) => JSON.parse(line)),
    ).toMatchObject([
      { id: 0, result: { protocolVersion: "2025-03-26", serverInfo: { name: "guildbrief" } } },
      { id: 1, result: { messages: [{ content: { text: expect.stringContaining("into French") } }] } },
    ]);
  });

  test("stops at a message over the limit, and says so", async () => {
    const stdin = `${JSON.stringify(INITIALIZE)}\n${"x".repeat(5 * 2 ** 20)}\n`;
    expect(await guildbrief(["mcp"], { stdin })).toMatchObject({
      code: 5,
      stderr: expect.stringContaining("a message of over 4 MiB"),
    });
  });

  test("keeps a failure to start off stdout", async () => {
    expect(await guildbrief(["mcp", "--prompts", "missing", "--api"])).toMatchObject({
      code: 5,
      stdout: "",
      stderr: expect.stringContaining("The folder missing doesn't exist."),
    });
  });
});

describe("HTTP", () => {
  const TOKEN = "a-token-for-these-tests";
  const authorization = `Bearer ${TOKEN}`;
  const home = mcpHome({});
  let server: Awaited<ReturnType<typeof home.listen>>;

  beforeAll(async () => {
    server = await home.listen(["--allow-host", "prompts.example"], { GUILDBRIEF_MCP_TOKEN: TOKEN });
  });
  afterAll(() => home.close());

  /** `fetch` won't set Host. */
  async function send(headers: Record<string, string>, body: unknown = INITIALIZE, url = server.url) {
    const accept = "application/json, text/event-stream";
    const outgoing = request(url, {
      method: "POST",
      headers: { authorization, accept, "content-type": "application/json", ...headers },
    });
    outgoing.on("error", () => {}).end(typeof body === "string" ? body : JSON.stringify(body));
    const [response] = (await once(outgoing, "response")) as [IncomingMessage];
    return response.resume();
  }
  const startSession = async () => ({ "mcp-session-id": String((await send({})).headers["mcp-session-id"]) });
  const ping = async (session: Record<string, string>) =>
    (await send(session, { jsonrpc: "2.0", id: 1, method: "ping" })).statusCode;

  test.each(REVISIONS)("listens on loopback, and serves only the token's bearer (%s)", async (revision) => {
    expect(server.url.hostname).toBe("127.0.0.1");
    const { search } = await server.connect(revision, { authorization });
    expect((await search({ query: "translation" }))[0]).toBe("translate");
    await expect(server.connect(revision)).rejects.toMatchObject({ status: 401 });
  });

  test.each<[Record<string, string>, number]>([
    [{ authorization: `Bearer ${TOKEN}x` }, 401],
    [{ authorization: TOKEN }, 401],
    [{ origin: "https://other.example" }, 403],
    [{ origin: "http://localhost.other.example" }, 403],
    [{ origin: "null" }, 403],
    [{ host: "other.example" }, 403],
    [{ origin: "http://localhost:6274", host: "localhost" }, 200],
    [{ origin: "https://prompts.example", host: "prompts.example" }, 200],
    [{ "content-length": String(2 ** 22 + 1) }, 413],
    [{ "mcp-session-id": "unknown" }, 404],
  ])("answers %o with %i", async (headers, status) => {
    expect((await send(headers)).statusCode).toBe(status);
  });

  test("refuses broken JSON, and other paths", async () => {
    expect((await send({}, "{")).statusCode).toBe(400);
    expect((await send({}, INITIALIZE, new URL("/", server.url))).statusCode).toBe(404);
  });

  test("opens a session's stream, and another once it is lost, without waiting for a keep-alive", async () => {
    const headers = { ...(await startSession()), authorization, accept: "text/event-stream" };
    const openAndDrop = async () => {
      const response = await fetch(server.url, { headers, signal: AbortSignal.timeout(10_000) });
      await response.body?.cancel();
      return response.status;
    };
    expect(await openAndDrop()).toBe(200);
    await expect.poll(openAndDrop, { timeout: 10_000 }).toBe(200);
  });

  test("makes room for a new session by ending the one unused for longest", async () => {
    const [idle, busy] = [await startSession(), await startSession()];
    for (let count = 0; count < 254; count++) await startSession();
    expect(await ping(busy)).toBe(200);
    await startSession();
    await startSession();
    expect([await ping(idle), await ping(busy)]).toEqual([404, 200]);
  });

  test.each([
    [["--host", "0.0.0.0"], {}, "TOKEN_REQUIRED"],
    [["--allow-host", "prompts.example"], {}, "TOKEN_REQUIRED"],
    [["--http"], { GUILDBRIEF_MCP_TOKEN: "short" }, "INVALID_SETTING"],
  ])("refuses to start with %j and %j", async (args, env, error_code) => {
    // With no catalog to serve, not even a broken guard would let it listen.
    const { code, json } = await guildbrief(["mcp", ...args, "--prompts", "missing", "--api"], { env });
    expect({ code, ...json() }).toMatchObject({ code: 5, diagnostics: { error_code } });
  });

  test("says when its port is taken", async () => {
    const { code, stderr } = await guildbrief(["mcp", "--port", server.url.port]);
    expect([code, stderr]).toEqual([5, expect.stringContaining("another program is using that port")]);
  });

  test("stops at a signal, though clients are listening", async () => {
    await Promise.all(REVISIONS.map((revision) => server.connect(revision, { authorization })));
    expect(await server.stop()).toBe(0);
  });
});
