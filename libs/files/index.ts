export { loadJsonc, parseJsonc } from "./jsonc.ts";
export { writeAtomically } from "./write-atomically.ts";
