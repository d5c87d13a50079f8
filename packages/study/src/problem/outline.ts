// What a problem may contain at each key. It is read off the JSON Schema, so messages and editors say the same.
import * as z from "zod";
import { childOf, isRecord, type KeyPath } from "./key-path";

export type JsonSchema = z.core.JSONSchema.JSONSchema;

/** @param common keys that every alternative has besides its own */
export function jsonSchemaOf(schema: z.ZodType, common: JsonSchema["properties"] = {}): JsonSchema {
  const root = z.toJSONSchema(schema, { io: "input", unrepresentable: "any", target: "draft-7" });
  for (const { properties } of alternatives(root))
    if (properties) Object.assign(properties, common, { $schema: { type: "string" } });
  return root;
}

function alternatives(schema: JsonSchema): JsonSchema[] {
  const branches = schema.anyOf ?? schema.oneOf ?? schema.allOf;
  return branches ? branches.flatMap(alternatives) : [schema];
}

/** The alternatives, less those that a key such as `kind` or `shape` rules out. */
function candidates(schemas: readonly JsonSchema[], value: unknown): JsonSchema[] {
  const all = schemas.flatMap(alternatives);
  const selected = all.filter(({ properties = {} }) =>
    Object.entries(properties).some(
      ([key, entry]) => isRecord(entry) && entry.const !== undefined && entry.const === childOf(value, key),
    ),
  );
  return selected.length > 0 ? selected : all;
}

function entrySchemas(schemas: readonly JsonSchema[], parent: unknown, key: string | number): JsonSchema[] {
  return candidates(schemas, parent).flatMap(({ items, properties, additionalProperties }) => {
    const item = Array.isArray(items) ? items[Number(key)] : items;
    const entry = typeof key === "number" ? item : (childOf(properties, key) ?? additionalProperties);
    return isRecord(entry) ? [entry] : [];
  });
}

/** The schemas that may apply to the value at `path`. */
export function schemasAt(root: JsonSchema, data: unknown, path: KeyPath): JsonSchema[] {
  let [schemas, value] = [[root], data];
  for (const key of path) [schemas, value] = [entrySchemas(schemas, value, key), childOf(value, key)];
  return schemas;
}

function keysOf({ properties = {} }: JsonSchema): string[] {
  return Object.keys(properties).filter((key) => key !== "$schema");
}

/** The first key that no alternative has, and the keys that they do have. */
export function findUnknownKey(
  schemas: readonly JsonSchema[],
  value: unknown,
  path: KeyPath = [],
): { path: KeyPath; known: string[] } | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const mappings = candidates(schemas, value).filter(({ type }) => type === "object");
  const closed =
    isRecord(value) && mappings.length > 0 && mappings.every((each) => each.additionalProperties === false);
  const known = [...new Set(mappings.flatMap(keysOf))];
  for (const [name, entry] of Object.entries(value)) {
    const key = Array.isArray(value) ? Number(name) : name;
    if (closed && !known.includes(name)) return { path: [...path, key], known };
    const inner = findUnknownKey(entrySchemas(schemas, value, key), entry, [...path, key]);
    if (inner) return inner;
  }
  return undefined;
}

/** "a, b or c" */
export function listed(items: readonly string[], conjunction = "or"): string {
  return items.length > 1 ? `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}` : items.join("");
}

const TYPE_NAMES: Record<string, string> = {
  number: "a number",
  integer: "a whole number",
  string: "text",
  boolean: "true or false",
  array: "a list in brackets",
  object: "a mapping of names to values",
};

function forms(schema: JsonSchema): string[] {
  if (schema.title) return [schema.title];
  const branches = schema.anyOf ?? schema.oneOf ?? schema.allOf;
  if (branches) return branches.flatMap(forms);
  if (schema.properties) return [`{${keysOf(schema).join(", ")}}`];
  const values = schema.const === undefined ? schema.enum : [schema.const];
  return (
    values?.map((value) => JSON.stringify(value)) ??
    [schema.type].flat().map((type) => TYPE_NAMES[`${type}`] ?? "a value")
  );
}

/** What may be written, in words. A schema's `title` is a noun phrase for this purpose. */
export function describeSchemas(schemas: readonly JsonSchema[]): string {
  return listed([...new Set(schemas.flatMap(forms))]) || "a value";
}

/** The words that may be written, where the choice is among words. */
export function wordsOf(schemas: readonly JsonSchema[]): string[] {
  return schemas
    .flatMap(alternatives)
    .flatMap((schema) => schema.enum ?? [schema.const])
    .filter((word) => typeof word === "string");
}
