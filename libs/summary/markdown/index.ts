export { paragraph, text, wordsOf } from "./tree.ts";
export { toMarkdown } from "./write.ts";
