import { InputError } from "@proj/runtime";
import * as z from "zod";
import { LIMITS } from "../limits";
import type { Measure } from "../units/dimensions";
import { checked } from "./checked";
import { integer, type Limits, quantity } from "./numbers";

interface Span {
  readonly from: number;
  readonly to: number;
  readonly points: number;
  readonly scale: "linear" | "log";
}

export function spread({ from, to, points, scale }: Span): number[] {
  if (scale === "log" && Math.sign(from) * Math.sign(to) <= 0) {
    throw new InputError("A logarithmic scale cannot reach or cross zero.", 'Give "from" and "to" of one sign.');
  }
  if (points === 1 && from !== to) {
    throw new InputError('One point cannot be both "from" and "to".', "Give at least 2, or a single number.", "points");
  }
  const steps = points - 1;
  const inner = (i: number): number =>
    scale === "log" ? from * (to / from) ** (i / steps) : (from * (steps - i) + to * i) / steps;
  // The ends are exact, and a point meant to be 0.3 or 1000 is not printed with a tail of rounding error.
  return Array.from({ length: points }, (_, i) =>
    i === 0 ? from : i === steps ? to : Number(inner(i).toPrecision(15)),
  );
}

/** One value or a list of them, parsed to a list. */
export function oneOrMany<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.union([item.transform((value) => [value]), z.array(item).min(1)]);
}

/** One quantity, a list of them, or `{from, to, points, scale}`, parsed to a list. */
export function quantityList(measure: Measure = "number", limits: Limits = {}): z.ZodType<number[]> {
  const item = quantity(measure, limits);
  const span = z.strictObject({
    from: item,
    to: item,
    points: integer({ min: 1, max: LIMITS.listPoints }),
    scale: z.enum(["linear", "log"]).default("linear"),
  });
  return z.union([oneOrMany(item), span.transform(checked(spread))]);
}

/** A list of two or three components, or of exactly `length`. */
export function vector<T>(component: z.ZodType<T>, length?: number): z.ZodType<T[]> {
  const list = z.array(component);
  return (length === undefined ? list.min(2).max(3) : list.length(length)).meta({
    title: `a list of ${length ?? "2 or 3"} components`,
  });
}

/** The name or the tag number of a region or a boundary, parsed to text. */
export function groupName(): z.ZodType<string> {
  return z.union([z.string(), z.int()]).transform(String).meta({ title: "a name or a tag number" });
}
