import { InputError } from "@proj/runtime";
import type * as z from "zod";
import { Expression } from "../expression/expression";
import { mayCallSignals } from "../expression/syntax";
import { LIMITS, requireLength } from "../limits";
import type { Signals } from "../signals/signal";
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
const WITH_UNIT = /^[-−+\d\s.,*/^()]*[\d.)]\s*(?!(e|pi|and|or)\b|\w+\s*\()[\p{L}°%]/u;

function isQuantity(text: string): boolean {
  if (text.length > LIMITS.quantityLength) return false;
  if (/^[-−+]?\d+,\d+(e[-+]?\d+)?$/i.test(text)) return true;
  return WITH_UNIT.test(text.replace(/(?<=[\d.])[eE][-+]?\d/g, "0")) && !/\b[xyzt]\b/.test(text);
}

const waiting = /* @__PURE__ */ new WeakMap<Expression, (signals: Signals) => Expression>();

/** Finishes an expression that the schema could not parse before the signals were read. Any other is returned as it is. */
export function withSignals(parsed: Expression, signals: Signals): Expression {
  return waiting.get(parsed)?.(signals) ?? parsed;
}

/** A function of x, y, z and t, or a constant with a unit, parsed to an `Expression` that knows its key. */
export function expression({ measure = "any", time = true }: ExpressionOptions = {}): z.ZodType<Expression> {
  const read = (text: string, signals?: Signals): Expression => {
    const parsed = Expression.parse(isQuantity(text) ? String(parseQuantity(text, measure)) : text, undefined, signals);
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
  const readOrWait = (written: number | string): Expression => {
    const text = String(written).trim();
    requireLength(text, LIMITS.expressionLength, "expression");
    if (isQuantity(text) || !mayCallSignals(text)) return read(text);
    const unbound = Expression.unbound(text);
    waiting.set(unbound, (signals) => read(text, signals));
    return unbound;
  };
  const title = `a number or an expression in ${time ? "x, y, z and t" : "x, y and z"}`;
  return numberOrText().transform(checked(readOrWait)).meta({ title });
}
