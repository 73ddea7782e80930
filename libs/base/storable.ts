/** Postgres refuses text and JSON that hold NUL or half a surrogate pair, as a stranger's file or a name may. */
export function storable(text: string, maxLength?: number): string {
  return text.slice(0, maxLength).toWellFormed().replaceAll("\0", "");
}

/** A copy in which every string is storable. */
export function storableJson<Value>(value: Value, maxLength?: number): Value {
  const mend = (_key: string, each: unknown) => (typeof each === "string" ? storable(each, maxLength) : each);
  return JSON.parse(JSON.stringify(value, mend)) as Value;
}
