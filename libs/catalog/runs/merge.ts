import { isDeepStrictEqual } from "node:util";
import { Failure } from "../../base/failure.ts";
import { isRecord } from "../../base/text/index.ts";
import type { MergeStrategy } from "../preferences/index.ts";
import type { Metadata } from "./document.ts";

/** Joins what a run adds to what its input had. The strategy only matters for a key that both have. */
export function mergeMetadata(had: Metadata, added: Metadata, strategy: MergeStrategy): Metadata {
  switch (strategy) {
    case "preserve":
      return { ...had, ...added, ...had };
    case "update":
      return { ...had, ...added };
    case "deep":
      return mergeDeeply(had, added);
    case "fail": {
      const conflicts = Object.keys(added).filter(
        (key) => Object.hasOwn(had, key) && !isDeepStrictEqual(had[key], added[key]),
      );
      if (conflicts.length === 0) return { ...had, ...added };
      throw new Failure({
        kind: "policy",
        code: "METADATA_CONFLICT",
        message: `The input's front matter already has another value for ${conflicts.join(", ")}.`,
        suggestion: "Choose --merge preserve, update or deep.",
        details: { conflicts },
      });
    }
  }
}

function mergeDeeply(had: Metadata, added: Metadata): Metadata {
  const merged = Object.entries(added).map(([key, value]) => {
    const old = Object.hasOwn(had, key) ? had[key] : undefined;
    if (isRecord(old) && isRecord(value)) return [key, mergeDeeply(old, value)] as const;
    if (!Array.isArray(old)) return [key, value] as const;
    const fresh = [value].flat().filter((item) => !old.some((other) => isDeepStrictEqual(item, other)));
    return [key, old.concat(fresh)] as const;
  });
  return { ...had, ...Object.fromEntries(merged) };
}
