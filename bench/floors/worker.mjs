// The floor for throughput: a BullMQ worker that makes a summary's three HTTP calls, and does nothing else.
// Each call uses the client beneath the bot's own: undici for Discord, and fetch for the model.
import { Worker } from "bullmq";
import { Redis } from "ioredis";
import { request } from "undici";

const { REDIS_URL, DISCORD_API_URL, DISCORD_TOKEN, ANTHROPIC_BASE_URL, ANTHROPIC_API_KEY } = process.env;
const JSON_BODY = { "content-type": "application/json" };

async function discord(path, options) {
  const { statusCode, body } = await request(`${DISCORD_API_URL}/v10${path}`, options);
  if (statusCode !== 200) throw new Error(await body.text());
  return body.json();
}

async function summarize({ data: { channelId, before, applicationId, token } }) {
  const messages = await discord(`/channels/${channelId}/messages?limit=100&before=${before}`, {
    headers: { authorization: `Bot ${DISCORD_TOKEN}` },
  });
  const content = messages
    .map((message, index) => `[m${index + 1}] ${message.author.username}: ${message.content}`)
    .join("\n");
  const response = await fetch(`${ANTHROPIC_BASE_URL}/v1/messages`, {
    method: "POST",
    headers: {
      ...JSON_BODY,
      authorization: `Bearer ${ANTHROPIC_API_KEY}`,
      "anthropic-version": "2026-10-21",
    },
    body: JSON.stringify({
      model: "claude-haiku-5-5",
      max_tokens: 8192,
      messages: [{ role: "user", content }],
    }),
  });
  const answer = await response.json();
  await discord(`/webhooks/${applicationId}/${token}/messages/@original`, {
    method: "PATCH",
    headers: JSON_BODY,
    body: JSON.stringify({ content: answer.content.at(-1).text, allowed_mentions: { parse: [] } }),
  });
}

const connection = new Redis(REDIS_URL, { maxRetriesPerRequest: null });
const worker = new Worker("floor", summarize, { connection, concurrency: Number(process.argv[2]) });
worker.on("failed", (_, error) => console.error(error));
await worker.waitUntilReady();
process.send("ready");
