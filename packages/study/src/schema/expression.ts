import { InputError } from "@proj/runtime";
import type * as z from "zod";
import { Expression } from "../expression/expression";
import type { Measure } from "../units/dimensions";
import { parseQuantity } from "../units/quantity";
import { checked } from "./checked";
import { numberOrText } from "./numbers";

export interface ExpressionOptions {
  /** What a constant with a unit must measure. The default is "any". */
  readonly measure?: Measure;
  /** False refuses `t`, for a stationary problem. */
  readonly time?: boolean;
}

/** A number and then a word that is not part of the language: "5 kW/m^3", but not "2 pi" or "2 sin(1)". */
const WITH_UNIT = /^[-+\d\s.*/^()]*[\d.)]\s*(?!(e|pi|and|or)\b|\w+\s*\()[\p{L}°%]/u;

/** A function of x, y, z and t, or a constant with a unit, parsed to an `Expression` that knows its key. */
export function expression({ measure = "any", time = true }: ExpressionOptions = {}): z.ZodType<Expression> {
  const read = (written: number | string): Expression => {
    const text = String(written).trim();
    const isQuantity = WITH_UNIT.test(text.replace(/(?<=[\d.])[eE][-+]?\d/g, "0")) && !/\b[xyzt]\b/.test(text);
    const parsed = Expression.parse(isQuantity ? String(parseQuantity(text, measure)) : text);
    if (!Number.isFinite(parsed.constant ?? 0)) {
      throw new InputError(
        `"${text}" is not finite.`,
        "Look for a division by zero, or a root or logarithm out of range.",
      );
    }
    if (!time && parsed.dependsOnTime) {
      throw new InputError(`"${text}" depends on t, but nothing here varies in time.`, "Use x, y and z only.");
    }
    return parsed;
  };
  const title = `a number or an expression in ${time ? "x, y, z and t" : "x, y and z"}`;
  return numberOrText().transform(checked(read)).meta({ title });
}
