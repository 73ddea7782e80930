export { checkGitHub } from "./check.ts";
export { openCredentials } from "./credentials.ts";
export { listGuildTokens, removeGuildToken, saveGuildToken } from "./guild-tokens.ts";
export { rekey, type RekeyedColumn } from "./rekey.ts";
