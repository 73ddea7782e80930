import { z } from "zod";
import type { Provenance } from "./record.ts";

const SCHEMA_ORG = "https://schema.org/";
const OWN_TERMS = "urn:guildbrief:";

/** Written out in every document, so that reading one needs no network. */
const CONTEXT = {
  "@vocab": SCHEMA_ORG,
  basedOn: `${SCHEMA_ORG}isBasedOn`,
  processHistory: {
    "@id": `${OWN_TERMS}processHistory`,
    "@container": "@list",
    "@context": {
      "@vocab": OWN_TERMS,
      CreateAction: `${SCHEMA_ORG}CreateAction`,
      started_at: `${SCHEMA_ORG}startTime`,
      completed_at: `${SCHEMA_ORG}endTime`,
      // As a literal, so that no variable's name is taken for a keyword.
      variables: { "@id": `${OWN_TERMS}variables`, "@type": "@json" },
    },
  },
};

export const JSON_LD_KEYS = ["@context", "@type", "dateCreated", "isBasedOn", "processHistory"] as const;

const earlierDocument = z.object({ processHistory: z.array(z.unknown()) });
const identified = z.object({ "@id": z.string() });
const earlierRun = z.record(z.string(), z.unknown());

export interface Lineage {
  /** The name of the input. */
  source?: string;
  /** The input's `fingerprintOf`. */
  sourceFingerprint?: string;
  /** The input's own front matter or sidecar, whose history this run extends. */
  earlier?: unknown;
  /** What the result's metadata says of its stage, which a later run replaces there. */
  stage?: Record<string, unknown>;
}

/** Describes a result as a schema.org CreativeWork, with every run that led to it, oldest first. */
export function toJsonLd(
  provenance: Provenance,
  { source, sourceFingerprint, earlier, stage }: Lineage = {},
) {
  const { steps, tokens, files, ...facts } = provenance;
  const sourceId = identified.safeParse(earlier).data?.["@id"];
  const run = withoutBlanks({
    "@type": "CreateAction",
    ...facts,
    files: files.length > 0 ? files : undefined,
    source,
    source_id: sourceId,
    source_fingerprint: sourceFingerprint,
    input_tokens: tokens.input,
    output_tokens: tokens.output,
    step_count: steps.length,
    ...stage,
  });
  return {
    "@context": CONTEXT,
    "@type": "CreativeWork",
    dateCreated: provenance.completed_at,
    ...(source && { isBasedOn: source }),
    ...(sourceId && { basedOn: { "@id": sourceId } }),
    processHistory: [...earlierRuns(earlier), run],
  };
}

function earlierRuns(document: unknown): Record<string, unknown>[] {
  const entries = earlierDocument.safeParse(document).data?.processHistory ?? [];
  return entries.flatMap((entry) => {
    const run = earlierRun.safeParse(entry).data;
    if (!run) return [];
    // The input's keywords stay behind: a `@context` among them could send a reader to any address.
    const facts = Object.entries(run).filter(
      ([key, value]) => key === "variables" || (!key.startsWith("@") && isPlain(value)),
    );
    return [{ "@type": "CreateAction", ...Object.fromEntries(facts) }];
  });
}

function isPlain(value: unknown): boolean {
  return [value].flat().every((item) => typeof item !== "object");
}

function withoutBlanks(fields: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value != null));
}
