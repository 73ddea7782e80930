import type { Call } from "./types.ts";

const BYTES_PER_TOKEN = 4;

export const countTokens = (text: string) => Math.ceil(Buffer.byteLength(text) / BYTES_PER_TOKEN);

export const firstTokens = (text: string, tokens: number) =>
  Buffer.from(text)
    .toString("utf8", 0, tokens * BYTES_PER_TOKEN)
    .replace(/\uFFFD$/, "");

export const inPieces = (text: string) => text.match(/.{1,12}/gsu) ?? [];

/** The text of a message's `content`, which is a string or a list of blocks. */
export const textOf = (content: any): string =>
  Array.isArray(content) ? content.map((block) => block.text ?? "").join("") : (content ?? "");

/** Cites the first, middle and last message that the call holds. */
export function defaultAnswer({ system, user, schema }: Call): string {
  if (schema) return JSON.stringify(instanceOf(schema, schema));

  const sent = `${system}\n${user}`;
  const lines = sent.match(/^\[m\d+\] .*/gm);
  const cited = lines ?? user.match(/\[m\d+\]/g);
  if (!cited) return `Answer to: ${user.slice(0, 200).toWellFormed()}`;

  const picks = new Set([cited[0], cited[cited.length >> 1]!, cited.at(-1)!]);
  return [...picks].map(bullet).join("\n");
}

function bullet(line: string): string {
  const marker = line.slice(0, line.indexOf("]") + 1);
  const said = line.includes(": ") ? line.slice(line.indexOf(": ") + 2) : "A point from one part.";
  return `- ${said.slice(0, 120).toWellFormed()} ${marker}`;
}

function instanceOf(schema: any, root: any): unknown {
  if (schema.$ref) return instanceOf(root.$defs[schema.$ref.split("/").at(-1)], root);
  if ("const" in schema) return schema.const;
  if (schema.enum) return schema.enum[0];
  if (schema.anyOf) return instanceOf(schema.anyOf[0], root);
  switch ([schema.type].flat()[0]) {
    case "object":
      return Object.fromEntries(
        (schema.required ?? []).map((key: string) => [key, instanceOf(schema.properties?.[key] ?? {}, root)]),
      );
    case "array":
      return schema.items ? [instanceOf(schema.items, root)] : [];
    case "integer":
    case "number":
      return 1;
    case "boolean":
      return true;
    case "null":
      return null;
    default:
      return "text";
  }
}

/** A schema and all the schemas inside it. */
export function subschemas(schema: any): any[] {
  if (typeof schema !== "object" || schema === null) return [];
  const children = [
    ...Object.values(schema.properties ?? {}),
    ...Object.values(schema.$defs ?? {}),
    ...(schema.anyOf ?? []),
    ...(schema.allOf ?? []),
    schema.items,
  ];
  return [schema, ...children.flatMap(subschemas)];
}

export const isOpenObject = (schema: any) =>
  schema.type === "object" && schema.additionalProperties !== false;
