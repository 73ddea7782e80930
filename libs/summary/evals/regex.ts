import { once } from "node:events";
import { Worker } from "node:worker_threads";

export const REGEX_TIMEOUT_MS = 1000;

const SCRIPT = `
  const { parentPort, workerData: { pattern, texts, timeout } } = process.getBuiltinModule("node:worker_threads");
  const { runInNewContext } = process.getBuiltinModule("node:vm");
  const test = "texts.some((text) => new RegExp(pattern).test(text))";
  try {
    parentPort.postMessage(runInNewContext(test, { pattern, texts }, { timeout }));
  } catch {
    parentPort.postMessage(undefined);
  }`;

/** Whether a stranger's pattern matches any text, or nothing if it takes too long. Its thread holds up no summary. */
export async function matchesInTime(pattern: string, texts: string[]): Promise<boolean | undefined> {
  const workerData = { pattern, texts, timeout: REGEX_TIMEOUT_MS };
  const [matches] = await once(new Worker(SCRIPT, { eval: true, workerData, execArgv: [] }), "message");
  return matches;
}
