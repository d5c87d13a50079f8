import { type Complex, complex } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { Graph, type Term } from "../expression/graph";
import { parseExpression } from "../expression/syntax";
import { LIMITS, requireLength } from "../limits";
import { DIMENSIONS, describeMeasure, dimensionsOf, type Measure } from "./dimensions";
import { plainSigns, withDecimalPoints } from "./typed";
import { convert, ONE, parseUnit, sameDimension } from "./units";

/** A function from numbers in the unit `text` to numbers in the measure's own. */
export function converter(text: string, measure: Measure): (value: number) => number {
  const give = `Give ${describeMeasure(measure)}.`;
  if (/^(°\s*[CF]|℃|deg[CF])$/.test(text)) {
    const remedy = "Write kelvin, or leave the unit out of every temperature to work in degrees throughout.";
    throw new InputError(`A temperature in ${text} is not a multiple of one in kelvin.`, remedy);
  }
  let unit = ONE;
  try {
    unit = parseUnit(text);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.problem, `${error.remedy} ${give}`.trim()) : error;
  }
  const targets = dimensionsOf(measure).map((dimension) => parseUnit(dimension.unit));
  const target = measure === "any" ? ONE : targets.find((each) => sameDimension(each, unit));
  if (target) return (value) => convert(value, unit, target);
  const found = Object.values(DIMENSIONS).find((dimension) => sameDimension(parseUnit(dimension.unit), unit));
  throw new InputError(`The unit "${text}" ${found ? `is for ${found.noun}, and ` : ""}does not fit here.`, give);
}

/** The longest start of `text` that is an expression, and the rest, which is taken for a unit. */
function split(text: string, variables: readonly string[]): { term: Term; unit: string } {
  const ends = [...text.matchAll(/(?<=[\d.)]|\bpi|\b[ij])(?=\s*[\p{L}°℃%/]|\s+1\/|\s+\()/gu)].map(({ index }) => index);
  let first: unknown;
  for (const end of [text.length, ...ends.reverse()]) {
    const unit = text.slice(end).trim();
    try {
      return { term: parseExpression(text.slice(0, end), new Graph(), variables), unit };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      first ??= error;
    }
  }
  throw first;
}

function evaluateComplex(term: Term, text: string): Complex {
  const [a, b] = term.args.map((arg) => evaluateComplex(arg, text));
  const { op } = term;
  if (op === "constant") return [term.value, 0];
  if (op === "variable") return [0, 1];
  if (op === "add" || op === "sub" || op === "mul" || op === "div") return complex[op](a, b);
  if (op === "neg" || op === "exp" || op === "sqrt") return complex[op](a);
  throw new InputError(
    `"${text}" cannot be worked out.`,
    "Use only + - * /, whole powers, exp and sqrt on complex numbers.",
  );
}

function read(original: string, text: string, measure: Measure, variables: readonly string[]): Complex {
  const give = `Give ${describeMeasure(measure)}`;
  let parts: ReturnType<typeof split>;
  try {
    parts = split(text.trim(), variables);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const other = variables.length > 0 ? "a complex number such as 4+0.5i" : "an expression of constants such as 2*pi";
    throw new InputError(`"${original}" is not a number.`, `${give}, or ${other}.`);
  }
  const toOwnUnit = parts.unit ? converter(parts.unit, measure) : (value: number) => value;
  // Adding zero turns -0 into 0, which keeps a square root on the principal branch.
  const [re, im] = evaluateComplex(parts.term, original).map((part) => toOwnUnit(part) + 0);
  if (Number.isFinite(re) && Number.isFinite(im)) return [re, im];
  throw new InputError(`"${original}" is not finite.`, `${give}.`);
}

function asTyped(text: string): string {
  requireLength(text, LIMITS.quantityLength, "number");
  return withDecimalPoints(plainSigns(text));
}

/** Reads "2.4 GHz", "2,4 GHz", "2*pi" or "1e-3". */
export function parseQuantity(text: string, measure: Measure): number {
  return read(text, asTyped(text), measure, [])[0];
}

/** Reads "4+0.5i", "2j", "4 - j0.5" or "exp(i*pi/4) mV/m". */
export function parseComplex(text: string, measure: Measure): Complex {
  const products = asTyped(text)
    .replace(/((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*[ij]\b/gi, (whole, digits) =>
      /[ij]$/.test(whole) ? `(${digits}*i)` : whole,
    )
    .replace(/\b[ij](?=[\d.])/g, "i*");
  return read(text, products, measure, ["i", "j"]);
}
