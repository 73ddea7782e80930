import { rm } from "node:fs/promises";
import { basename } from "node:path";
import { amend, Failure } from "../../base/failure.ts";
import { writeAtomically } from "../../base/files/index.ts";
import { JSON_LD_KEYS, toJsonLd } from "../../models/provenance/index.ts";
import type { MergeStrategy } from "../preferences/index.ts";
import { joinDocument, type Metadata, splitDocument } from "./document.ts";
import type { RunResult } from "./execute.ts";
import type { Input } from "./input.ts";
import { mergeMetadata } from "./merge.ts";
import { unwritable } from "./output-path.ts";
import { readSidecar, sidecarOf } from "./sidecar.ts";

/** Front matter would break any other format. */
const TAKES_FRONT_MATTER = /^[^.]*$|\.(?:md|markdown|mdx|txt|text)$/i;

/** These describe one stage of a text, and would be false of what is made from it. */
const STAGE_KEYS = [
  "processingStage",
  "sourceLanguage",
  "targetLanguage",
  "translationOf",
  "basedOn",
  "revisor",
  "revisionDate",
];

export interface OutputOptions {
  /** Added to the input's own metadata, as is any front matter that the answer has. */
  metadata: Metadata;
  strategy: MergeStrategy;
  provenance: boolean;
}

/** Before anything is paid for: refuses a conflict under `fail`, and names the values that `preserve` will drop. */
export function checkMetadata(
  { name, metadata: had }: Input,
  { metadata, strategy }: OutputOptions,
): string[] {
  const merged = mergeMetadata(inherited(had), metadata, strategy);
  const dropped =
    strategy === "preserve" ? Object.keys(metadata).filter((key) => merged[key] !== metadata[key]) : [];
  return dropped.map((key) => `${name} has its own ${key}, which is kept. Add --merge update to replace it.`);
}

/** Resolves to the path of the sidecar, if there is one. */
export async function writeOutput(
  path: string,
  result: RunResult,
  input: Input | undefined,
  options: OutputOptions,
): Promise<string | undefined> {
  const hasFrontMatter = result.json === undefined && TAKES_FRONT_MATTER.test(basename(path));
  const answer = hasFrontMatter ? splitDocument(result.text, path) : { text: result.text, metadata: {} };
  const had = input?.metadata ?? {};
  const added = withoutProvenance({
    ...stageOf(result, had, options),
    ...answer.metadata,
    ...options.metadata,
  });
  const lineage = {
    source: input && basename(input.name),
    sourceFingerprint: input?.fingerprint,
    earlier: had,
    stage: pickBy(added, (key, value) => STAGE_KEYS.includes(key) && typeof value === "string"),
  };
  const metadata = {
    ...pickBy(options.metadata, (key) => key === "@id"),
    ...mergeMetadata(inherited(had), added, options.strategy),
    ...(options.provenance && toJsonLd(result.provenance, lineage)),
  };

  const sidecar = !hasFrontMatter && options.provenance ? sidecarOf(path) : undefined;
  try {
    await writeAtomically(
      path,
      joinDocument(hasFrontMatter ? metadata : {}, answer.text.replace(/^\n+/, ""), input),
    );
    if (sidecar) await writeAtomically(sidecar, `${JSON.stringify(metadata, null, 2)}\n`);
    // An earlier run's sidecar would now describe the wrong text.
    else if (await readSidecar(path)) await rm(sidecarOf(path));
  } catch (cause) {
    throw unwritable(path, cause);
  }
  return sidecar;
}

/** Saves the answer behind a broken contract, which was paid for, and says where. Other errors pass through. */
export async function keepRawAnswer(error: unknown, path: string): Promise<unknown> {
  if (!(error instanceof Failure) || typeof error.details.raw_answer !== "string") return error;
  try {
    await writeAtomically(path, error.details.raw_answer, { mode: 0o600 });
  } catch {
    return error;
  }
  const details = { ...error.details, raw_answer_file: path };
  return amend(error, { message: `${error.message} It is kept in ${path}.`, details });
}

/** What the run itself says of its result. With no provenance, it only corrects what the input said. */
function stageOf({ provenance }: RunResult, had: Metadata, options: OutputOptions): Metadata {
  const { variables = {}, prompt_key } = provenance;
  const stage = {
    processingStage: had.processingStage && prompt_key,
    sourceLanguage: variables.source_lang ?? variables.source_language,
    targetLanguage: variables.target_lang ?? variables.target_language,
  };
  return pickBy(stage, (key, value) => typeof value === "string" && (options.provenance || key in had));
}

function inherited(had: Metadata): Metadata {
  return pickBy(withoutProvenance(had), (key) => !STAGE_KEYS.includes(key));
}

function pickBy(metadata: Metadata, isKept: (key: string, value: unknown) => boolean): Metadata {
  return Object.fromEntries(Object.entries(metadata).filter(([key, value]) => isKept(key, value)));
}

/** A keyword such as `@id` describes the input itself, and not what is made from it. */
function withoutProvenance(metadata: Metadata): Metadata {
  const isOwn = (key: string) => key.startsWith("@") || JSON_LD_KEYS.some((own) => own === key);
  return pickBy(metadata, (key) => !isOwn(key));
}
