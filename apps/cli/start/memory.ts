import { totalmem } from "node:os";
import { setFlagsFromString } from "node:v8";

const GIGABYTE = 2 ** 30;

/**
 * The V8 flags for a process that is given `bytes`. Only flags that V8 reads as it runs will do: any other would take a
 * second process, to be launched with them.
 */
function flagsFor(bytes: number): string[] {
  return [
    // Optimizing Prisma's query compiler, which is WebAssembly, takes 80 MB that the process never gives back.
    "--no-wasm-tier-up",
    "--no-wasm-dynamic-tiering",
    // Left alone, the heap grows to four times what is live before it is collected.
    `--heap-growing-percent=${bytes <= GIGABYTE ? 25 : 50}`,
    ...(bytes <= GIGABYTE / 2 ? ["--optimize-for-size"] : []),
  ];
}

/**
 * Sizes the heap for the container's limit, or else the machine's memory. A flag given to Node.js is left as it is.
 * Returns what to call once the process has started.
 */
export function fitToMemory(): () => void {
  const nameOf = (flag: string) => flag.replaceAll("_", "-").replace(/^--(no-)?|=.*/g, "");
  const given = process.execArgv.map(nameOf);
  for (const flag of flagsFor(Math.min(totalmem(), process.constrainedMemory() || Infinity)))
    if (!given.includes(nameOf(flag))) setFlagsFromString(flag);

  // Loading code would grow the young generation to 32 MB, which only a busy process has a use for.
  setFlagsFromString("--semi-space-growth-factor=1");
  return () => setFlagsFromString("--semi-space-growth-factor=2");
}
