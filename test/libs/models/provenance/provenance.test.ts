import jsonld from "jsonld";
import { expect, test } from "vitest";
import {
  createProvenance,
  fingerprintOf,
  type Step,
  toJsonLd,
} from "../../../../libs/models/provenance/index.ts";

const model = "anthropic/claude-haiku-5-5";
const step = (fields: Partial<Step> = {}): Step => ({
  name: "section",
  model,
  fingerprint: "a",
  input_tokens: 100,
  output_tokens: 10,
  cost_usd: 0.1,
  cached: false,
  cut_short: false,
  ...fields,
});
const record = (steps: Step[], key = "translate") =>
  createProvenance({
    correlationId: "c1",
    startedAt: new Date(0),
    model,
    steps,
    prompt: { fingerprint: "p", key },
  });

test("adds up what this run paid for", () => {
  expect(record([step(), step({ cost_usd: 0.2 }), step({ cached: true })])).toMatchObject({
    backend: "anthropic",
    tokens: { input: 200, output: 20 },
    cost_usd: 0.3,
  });
  expect(record([step(), step({ cost_usd: null })]).cost_usd).toBeNull();
});

test("the fingerprint follows the calls, cached or not", () => {
  expect(record([step({ cached: true })]).fingerprint).toBe(record([step()]).fingerprint);
  expect(record([step({ fingerprint: "b" })]).fingerprint).not.toBe(record([step()]).fingerprint);
  expect(fingerprintOf("ab", "c")).not.toBe(fingerprintOf("a", "bc"));
});

test("chained runs extend a history that expands offline, whatever the input carried", async () => {
  const first = toJsonLd(record([step()], "punctuate"));
  const earlier = {
    processHistory: [{ ...first.processHistory[0], "@context": "https://elsewhere.example/" }, "junk"],
  };
  const document = { title: "A talk", ...toJsonLd(record([step()]), { source: "talk.md", earlier }) };

  const documentLoader = () => Promise.reject(new Error("no network"));
  const [work] = await jsonld.expand(document, { documentLoader, safe: true });
  expect(work["https://schema.org/isBasedOn"]).toEqual([{ "@value": "talk.md" }]);
  expect(work["urn:guildbrief:processHistory"][0]["@list"]).toMatchObject([
    {
      "@type": ["https://schema.org/CreateAction"],
      "urn:guildbrief:prompt_key": [{ "@value": "punctuate" }],
    },
    {
      "https://schema.org/startTime": [{ "@value": "1970-01-01T00:00:00.000Z" }],
      "urn:guildbrief:prompt_key": [{ "@value": "translate" }],
    },
  ]);
});
