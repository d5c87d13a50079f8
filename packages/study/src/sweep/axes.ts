// The key `sweep`: which keys vary, and over what.
import { InputError } from "@proj/runtime";
import * as z from "zod";
import { LIMITS } from "../limits";
import { covers, formatPath, isRecord, type KeyPath, parsePath, placed } from "../problem/key-path";
import { validate } from "../problem/validate";
import { counted } from "../results/summary";
import { spread } from "../schema/lists";
import { integer, numberOrText, quantity } from "../schema/numbers";
import { parseQuantity } from "../units/quantity";

export interface Axis {
  /** As written: "materials.core.permittivity". */
  readonly key: string;
  readonly path: KeyPath;
  readonly values: readonly unknown[];
}

/** The number that the problem would have at `path` if `written` stood there, where the schema makes one of it. */
export type NumberReader = (path: KeyPath, written: string) => number | undefined;

const span = () =>
  z.strictObject({
    from: numberOrText(),
    to: numberOrText(),
    points: integer({ min: 1 }),
    scale: z.enum(["linear", "log"]).default("linear"),
  });

export const interpolateSchema = () =>
  z
    .strictObject({
      tolerance: quantity("number", { min: 1e-6, max: 0.5 }).default(1e-3).describe("The relative error to aim at."),
    })
    .describe("Solves only some of the frequencies, and interpolates the others rationally.");

/** The keys that every problem may have, for editors. */
export const studyKeys = () => ({
  sweep: z
    .record(z.string(), z.union([z.array(z.unknown()).min(1), span(), z.record(z.string(), z.unknown())]))
    .describe(
      "The values of each key to vary, by its path. Every combination is solved, the last key varying fastest.",
    ),
  interpolate: z.union([z.boolean(), interpolateSchema()]),
});

/** Validates one of those keys, or a part of it. */
export function parseAt<T>(key: string, schema: z.ZodType<T>, value: unknown): T {
  try {
    return validate(schema, value as Record<string, unknown>);
  } catch (error) {
    throw error instanceof InputError ? placed(error, error.where ? `${key}.${error.where}` : key) : error;
  }
}

export function requirePointCount(count: number, where: string): void {
  if (count <= LIMITS.sweepPoints) return;
  const amount = count < 1e15 ? counted(count, "point") : "more than 1e15 points";
  const problem = `The sweep has ${amount}, and the limit is ${counted(LIMITS.sweepPoints, "point")}.`;
  throw new InputError(problem, "Give fewer values, or divide it among several problem files.", where);
}

const isSpan = (value: unknown): boolean => isRecord(value) && ("from" in value || "to" in value);

/** Keys may be nested, as `--set sweep.mesh.cells=[8, 16]` leaves them. */
function entriesOf(mapping: Record<string, unknown>, prefix = ""): [key: string, values: unknown][] {
  return Object.entries(mapping).flatMap(([name, value]): [string, unknown][] =>
    isRecord(value) && !isSpan(value) && Object.keys(value).length > 0
      ? entriesOf(value, `${prefix}${name}.`)
      : [[prefix + name, value]],
  );
}

/** A written axis. A span stays unspread until the size of the sweep is known to be within the limit. */
export interface WrittenAxis extends Omit<Axis, "values"> {
  readonly first: unknown;
  readonly size: number;
  values(read: NumberReader): readonly unknown[];
}

function axisOf(key: string, written: unknown, data: unknown): WrittenAxis {
  const where = `sweep.${key}`;
  const path = parsePath(key, data);
  if (path.includes("") || path.includes("__proto__"))
    throw new InputError(`"${key}" is not the path of a key.`, "Write it as in solver.tolerance.", where);
  if (["kind", "sweep", "interpolate"].includes(`${path[0]}`))
    throw new InputError(`"${path[0]}" cannot be swept.`, "Write a problem file for each.", where);
  if (Array.isArray(written) && written.length > 0)
    return { key, path, first: written[0], size: written.length, values: () => written };
  if (!isSpan(written))
    throw new InputError(
      "There are no values to sweep over.",
      "Give a list in brackets, or {from, to, points}.",
      where,
    );
  const { from, to, points, scale } = parseAt(where, span(), written);
  const values = (read: NumberReader): number[] => {
    const number = (end: number | string): number =>
      typeof end === "number" ? end : (read(path, end) ?? parseQuantity(end, "any"));
    try {
      return spread({ from: number(from), to: number(to), points, scale });
    } catch (error) {
      throw error instanceof InputError ? placed(error, where) : error;
    }
  };
  return { key, path, first: from, size: points, values };
}

/** The axes of a problem's sweep, less those whose key is `pinned` by `--set`. */
export function writtenAxes(data: Record<string, unknown>, pinned: readonly KeyPath[]): WrittenAxis[] {
  const sweep = data.sweep ?? {};
  if (!isRecord(sweep))
    throw new InputError("This is not a mapping of keys to values.", "Write it as {path.to.key: [1, 2, 3]}.", "sweep");
  const entries = entriesOf(sweep);
  if (entries.length > LIMITS.sweepKeys)
    throw new InputError(`The sweep has ${entries.length} keys.`, `Give at most ${LIMITS.sweepKeys}.`, "sweep");
  const axes = entries
    .map(([key, written]) => axisOf(key, written, data))
    .filter(({ path }) => !pinned.some((set) => set.length === path.length && covers(set, path)));
  axes.forEach(({ key, path }, i) => {
    const lost = pinned.find((set) => covers(path, set));
    if (lost) {
      const problem = `These values would overwrite what --set gives to ${formatPath(lost)}.`;
      throw new InputError(problem, `Set ${key} as a whole, or change the sweep.`, `sweep.${key}`);
    }
    const earlier = axes.slice(0, i).find((other) => covers(path, other.path));
    if (earlier)
      throw new InputError(
        `This key overwrites the swept key "${earlier.key}".`,
        "Put it first, or leave one out.",
        `sweep.${key}`,
      );
  });
  requirePointCount(
    axes.reduce((product, { size }) => product * size, 1),
    "sweep",
  );
  return axes;
}
