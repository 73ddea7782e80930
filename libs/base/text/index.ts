export { closest } from "./closest.ts";
export { type DecodedText, decodeText, detectEncoding } from "./decode.ts";
export { type FrontMatter, readFrontMatter } from "./front-matter.ts";
export { loadIconv } from "./lazy.ts";
export { lineCounter } from "./lines.ts";
export { isRecord, parseYaml, type TextProblem, type YamlDocument, type YamlPath } from "./yaml.ts";
