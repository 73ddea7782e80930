import { createRequire } from "node:module";

// Loading these takes about as long as starting Node, and many commands never need them.
const require = createRequire(import.meta.url);

export const loadYaml = () => require("yaml") as typeof import("yaml");
export const loadIconv = () => require("iconv-lite") as typeof import("iconv-lite");
export const loadLevenshtein = () => require("fastest-levenshtein") as typeof import("fastest-levenshtein");
