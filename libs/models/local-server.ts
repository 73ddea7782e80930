const LOCAL_HOST =
  /^(?:[^.]+|(?:127|10|192\.168|172\.(?:1[6-9]|2\d|3[01]))\.[\d.]+|0\.0\.0\.0|.+\.(?:local|localhost|lan|internal))$/;
const OLLAMA_PORT = "11434";

/** Whether an address seems to be a model server of the operator's own, rather than a hosted service. */
export function isLocalServer({ apiKey, baseUrl }: { apiKey: string | undefined; baseUrl: string }): boolean {
  const { hostname, port } = new URL(baseUrl);
  return !apiKey || port === OLLAMA_PORT || LOCAL_HOST.test(hostname);
}
