import { createHash, randomBytes } from "node:crypto";
import { readdir, readFile } from "node:fs/promises";
import { extname, join } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import type { FastifyPluginAsync } from "fastify";
import { packagePath } from "../../../libs/base/installation.ts";

const TYPES: Record<string, string> = {
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** The editor adds a style element, which the nonce lets in. */
const policy = (nonce: string) =>
  `default-src 'none'; script-src 'self'; style-src 'self' 'nonce-${nonce}'; img-src 'self'; ` +
  "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

/** Its addresses are relative, so that it works under any prefix of GUILDBRIEF_PUBLIC_URL. */
const page = (nonce: string) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="robots" content="noindex">
<title>guildbrief</title>
<link rel="icon" href="dashboard/assets/icon.svg">
<link rel="stylesheet" href="dashboard/assets/style.css">
<script type="module" src="dashboard/assets/main.js" nonce="${nonce}"></script>
<body><noscript>The dashboard needs JavaScript.</noscript></body>
</html>
`;

/** The page and its built files, which hold nothing of any guild and so need no session. */
export const pageRoutes: FastifyPluginAsync = async (server) => {
  let assets: ReturnType<typeof readAssets> | undefined;

  server.get("/dashboard", async (_, reply) => {
    const nonce = randomBytes(16).toString("base64");
    return reply
      .header("content-security-policy", policy(nonce))
      .type("text/html; charset=utf-8")
      .send(page(nonce));
  });
  server.get("/dashboard/", async (_, reply) => reply.redirect("../dashboard"));

  server.get<{ Params: { name: string } }>("/dashboard/assets/:name", async ({ params, headers }, reply) => {
    const asset = (await (assets ??= readAssets())).get(params.name);
    if (!asset) return reply.callNotFound();
    reply.headers({ etag: asset.etag, "cache-control": "no-cache", vary: "accept-encoding" });
    if (headers["if-none-match"] === asset.etag) return reply.code(304).send();
    reply.type(asset.type);
    if (!headers["accept-encoding"]?.includes("gzip")) return reply.send(asset.bytes);
    return reply.header("content-encoding", "gzip").send(asset.gzipped);
  });
};

async function readAssets() {
  const folder = packagePath("dist/apps/dashboard");
  const entries = (await readdir(folder)).map(async (name) => {
    const bytes = await readFile(join(folder, name));
    const etag = `W/"${createHash("sha256").update(bytes).digest("base64url")}"`;
    const type = TYPES[extname(name)] ?? "application/octet-stream";
    return [name, { bytes, gzipped: await promisify(gzip)(bytes), etag, type }] as const;
  });
  return new Map(await Promise.all(entries));
}
