export { findCoverageFaults, type Section } from "./coverage.ts";
export { runSideBySide } from "./side-by-side.ts";
export { splitIntoSections, type Unit } from "./split.ts";
export { splitText } from "./split-text.ts";
