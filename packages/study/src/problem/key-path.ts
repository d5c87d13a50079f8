import { InputError, MemoryError } from "@proj/runtime";

/** The keys and list indices that lead to a value. */
export type KeyPath = readonly (string | number)[];

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The entry of a list or a mapping, and never something inherited. */
export function childOf(parent: unknown, key: string | number): unknown {
  const owned = typeof parent === "object" && parent !== null && Object.hasOwn(parent, key);
  return owned ? (parent as Record<string, unknown>)[key] : undefined;
}

/** Whether `inner` is `outer`, or lies within it. */
export function covers(outer: KeyPath, inner: KeyPath): boolean {
  return outer.every((key, i) => key === inner[i]);
}

/** "outputs.probes[2]" */
export function formatPath(path: KeyPath): string {
  return path.map((key, i) => (typeof key === "number" ? `[${key}]` : i > 0 ? `.${key}` : key)).join("");
}

/** Reads "a.b[2]" or "a.b.2". A name that contains dots is recognised if `data` has it. */
export function parsePath(text: string, data: unknown): KeyPath {
  const words = text.replace(/\[(\d+)\]/g, ".$1").split(".");
  const path: (string | number)[] = [];
  for (let parent = data; words.length > 0; parent = childOf(parent, path[path.length - 1])) {
    let length = words.length;
    while (length > 1 && childOf(parent, words.slice(0, length).join(".")) === undefined) length--;
    const key = words.splice(0, length).join(".");
    path.push(Array.isArray(parent) && /^\d+$/.test(key) ? Number(key) : key);
  }
  return path;
}

/** The same error at another place. */
export function placed(error: InputError, where: string | undefined): InputError {
  return new (error instanceof MemoryError ? MemoryError : InputError)(error.problem, error.remedy, where);
}

/** Does `work`, and gives `key` as the place of an `InputError` from it that has none. */
export function atKey<T>(key: string | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError && !error.where ? placed(error, key) : error;
  }
}
