const SERVER_ERROR = -32_000;

/** JSON-RPC's answer to a request that was turned away unread. */
export function errorBody(message: string) {
  return { jsonrpc: "2.0", id: null, error: { code: SERVER_ERROR, message } };
}
