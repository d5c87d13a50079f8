import type { Complex } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import * as z from "zod";
import { describeMeasure, type Measure } from "../units/dimensions";
import { parseComplex, parseQuantity } from "../units/quantity";
import { checked } from "./checked";

export interface Limits {
  /** Greater than zero. */
  readonly positive?: boolean;
  readonly min?: number;
  readonly max?: number;
}

function withinLimits(
  value: number,
  written: number | string,
  { positive, min = -Infinity, max = Infinity }: Limits,
): number {
  if (positive && value <= 0) {
    throw new InputError(`It must be positive, but is ${written}.`, "Give a value greater than 0.");
  }
  if (value < min) {
    throw new InputError(`${written} is ${min === 0 ? "negative" : "too small"}.`, `Give at least ${min}.`);
  }
  if (value > max) throw new InputError(`${written} is too large.`, `Give at most ${max}.`);
  return value;
}

export const numberOrText = (): z.ZodType<number | string> => z.union([z.number(), z.string()]);

function readNumber(written: number | string, measure: Measure): number {
  return typeof written === "number" ? written : parseQuantity(written, measure);
}

/** A number, an expression of constants, or either with a unit. It is parsed to SI, except that angles are degrees. */
export function quantity(measure: Measure = "number", limits: Limits = {}): z.ZodType<number> {
  return numberOrText()
    .transform(checked((written) => withinLimits(readNumber(written, measure), written, limits)))
    .meta({ title: describeMeasure(measure) });
}

/** A whole number, which may be written as an expression: `2^6`. */
export function integer(limits: Limits = {}): z.ZodType<number> {
  const read = (written: number | string): number => {
    const value = readNumber(written, "number");
    if (!Number.isSafeInteger(value)) {
      throw new InputError(
        `${written} is ${Number.isInteger(value) ? "too large" : "not a whole number"}.`,
        "Give a count, such as 8.",
      );
    }
    return withinLimits(value, written, limits);
  };
  return numberOrText().transform(checked(read)).meta({ title: "a whole number" });
}

/** A number, `[re, im]` or `4+0.5i`, parsed to `[re, im]`. */
export function complexQuantity(measure: Measure = "number"): z.ZodType<Complex> {
  const read = (written: number | string): Complex =>
    typeof written === "number" ? [written, 0] : parseComplex(written, measure);
  return z
    .union([numberOrText().transform(checked(read)), z.tuple([quantity(measure), quantity(measure)])])
    .meta({ title: "a real or complex number (such as 4, 4+0.5i or [4, 0.5])" });
}
