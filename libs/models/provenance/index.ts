export { JSON_LD_KEYS, toJsonLd } from "./json-ld.ts";
export { createProvenance, fingerprintOf, type Provenance } from "./record.ts";
export { type Step, stepOf } from "./step.ts";
