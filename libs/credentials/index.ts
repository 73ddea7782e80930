export { type Credentials, openCredentials } from "./credentials.ts";
export { guildsWithTokens, listGuildTokens, removeGuildToken, saveGuildToken } from "./guild-tokens.ts";
