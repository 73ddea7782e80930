import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { type AddressInfo, connect, type Server, type Socket } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { expect, onTestFinished, test } from "vitest";
import { goesDirect } from "../../apps/cli/proxy/dispatcher.ts";
import { proxyWarnings } from "../../apps/cli/proxy/index.ts";
import { Cleanup } from "../../libs/base/lifecycle.ts";
import { guildbrief, tempFolder } from "../support/binary.ts";
import { makeCertificates } from "../support/certificates.ts";
import { hasOpenSsl } from "../support/programs.ts";
import { startStandIns } from "../support/stand-ins.ts";
import { createStores } from "../support/stores.ts";

async function listen(server: Server): Promise<string> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

function join(client: Socket, port: string): void {
  const server = connect(Number(port), "127.0.0.1");
  for (const socket of [client, server]) socket.on("error", () => {});
  client.pipe(server).pipe(client);
}

test.runIf(hasOpenSsl)(
  "Discord, GitHub and the model are reached through HTTPS_PROXY, but for NO_PROXY",
  async () => {
    const cleanup = new Cleanup();
    onTestFinished(() => cleanup.run());
    const stores = await createStores("postgres");
    cleanup.defer(() => stores.close());
    const { ca, cert, key } = makeCertificates(tempFolder());
    const env: Record<string, any> = {
      ...stores.env,
      ...(await startStandIns(cleanup)).env,
      NODE_EXTRA_CA_CERTS: ca,
    };

    const hosts = [];
    for (const name of ["DISCORD_API_URL", "GITHUB_API_URL", "ANTHROPIC_BASE_URL"]) {
      const { host, port } = new URL(env[name]);
      const tls = { cert: readFileSync(cert), key: readFileSync(key) };
      hosts.push(await listen(createTlsServer(tls, (client) => join(client, port))));
      env[name] = env[name].replace(`http://${host}`, `https://${hosts.at(-1)}`);
    }
    const tunnels = new Set<string>();
    const proxy = createServer().on("connect", ({ url = "", headers }, client: Socket) => {
      if (headers["proxy-authorization"] !== `Basic ${btoa("bot:secret")}`) return void client.destroy();
      tunnels.add(url);
      client.write("HTTP/1.1 200 OK\r\n\r\n");
      join(client, url.split(":")[1]!);
    });
    env.HTTPS_PROXY = `http://bot:secret@${await listen(proxy)}`;

    const doctor = await guildbrief(["doctor", "--api"], { env });
    expect(doctor.json()).toMatchObject({ healthy: true });
    expect(doctor.stdout).toContain("HTTPS_PROXY is not used for Discord's gateway");
    expect(tunnels).toEqual(new Set(hosts));

    // Any other command finds the proxy through `fetch`.
    const validate = (NO_PROXY?: string) =>
      guildbrief(["validate", "https://github.com/acme/none"], { env: { ...env, NO_PROXY } });
    tunnels.clear();
    const direct = await validate(`example.com, ${hosts[1]}`);
    expect(tunnels).toEqual(new Set());
    expect((await validate()).stderr).toBe(direct.stderr);
    expect(tunnels).toEqual(new Set([hosts[1]]));
  },
);

test.each([
  [{}, /^$/],
  [{ HTTP_PROXY: "http://127.0.0.1:9" }, /^HTTP_PROXY is not used for Discord, GitHub or the model/],
  [{ HTTPS_PROXY: "socks5://127.0.0.1:9" }, /^HTTPS_PROXY is not used for Discord, GitHub or the model/],
  [{ https_proxy: "127.0.0.1:9", OPENAI_BASE_URL: "http://127.0.0.1:9" }, /gateway.*OPENAI_BASE_URL/],
])("the warning for %j says what goes direct", (env, warning) => {
  expect(proxyWarnings(env).join()).toMatch(warning);
});

test.each([
  ["https://api.github.com", "", false],
  ["https://api.github.com", "*", true],
  ["https://api.github.com", "localhost, .GitHub.com", true],
  ["https://api.github.com", "*.github.com", true],
  ["https://api.github.com", "github.com:443", true],
  ["https://api.github.com", "hub.com,github.com:8443,", false],
  ["https://[::1]:8443", "::1", true],
  ["http://localhost:11434", "", true],
])("%s with NO_PROXY=%s goes direct: %s", (url, exempt, isDirect) => {
  expect(goesDirect(new URL(url), exempt)).toBe(isDirect);
});
