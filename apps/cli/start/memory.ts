import { totalmem } from "node:os";
import { setFlagsFromString } from "node:v8";

const GIGABYTE = 2 ** 30;

/**
 * The V8 flags for a process that is given `bytes`. Only flags that V8 reads as it runs will do: any other would take a
 * second process, to be launched with them.
 */
export function flagsFor(bytes: number, runsEveryRole: boolean): string[] {
  // A bot that is small enough for one process can spare some speed, and shares its machine with Postgres.
  const isTight = runsEveryRole || bytes <= GIGABYTE;
  return [
    // Optimizing Prisma's query compiler, which is WebAssembly, takes 80 MB that the process never gives back.
    "--no-wasm-tier-up",
    "--no-wasm-dynamic-tiering",
    // Left alone, the heap grows to four times what is live before it is collected.
    `--heap-growing-percent=${isTight ? 25 : bytes <= 2 * GIGABYTE ? 50 : 150}`,
    ...(runsEveryRole || bytes <= GIGABYTE / 2 ? ["--optimize-for-size"] : []),
  ];
}

/**
 * Sizes the heap for the container's limit, or else the machine's memory. A flag given to Node.js is left as it is.
 */
export function fitToMemory({ runsEveryRole }: { runsEveryRole: boolean }): void {
  const nameOf = (flag: string) => flag.replaceAll("_", "-").replace(/^--(no-)?|=.*/g, "");
  const given = process.execArgv.map(nameOf);
  for (const flag of flagsFor(Math.min(totalmem(), process.constrainedMemory() || Infinity), runsEveryRole))
    if (!given.includes(nameOf(flag))) setFlagsFromString(flag);
}
