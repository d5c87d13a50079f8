// Interval arithmetic. Rounding is monotone, so without directed rounding it encloses the values as they are computed.
import { subterms, type Term, TIME_VARIABLE } from "./graph";
import { isComparison, OPERATIONS, type Operation } from "./operations";

/** Both ends are NaN if every value is. If only some may be, the interval is the whole line. */
export type Interval = readonly [low: number, high: number];

const WHOLE: Interval = [-Infinity, Infinity];
const UNDEFINED: Interval = [NaN, NaN];

/** The space and the time of any problem lie within these. */
export const ALL_SPACE: Interval = [-1e12, 1e12];
export const ALL_TIME: Interval = [0, 1e15];

export function isSingle([low, high]: Interval): boolean {
  return !(low < high);
}

function hull(...values: number[]): Interval {
  return values.some(Number.isNaN) ? WHOLE : [Math.min(...values), Math.max(...values)];
}

const hasZero = ([low, high]: Interval): boolean => low <= 0 && high >= 0;
const magnitude = (a: Interval): Interval => (hasZero(a) ? [0, Math.max(-a[0], a[1])] : hull(...a.map(Math.abs)));
const reaches = ([low, high]: Interval, phase: number, period: number): boolean =>
  Math.ceil((low - phase) / period) <= (high - phase) / period;

/** For a function that is monotone in each argument. */
function corners(op: Operation, a: Interval, b: Interval = a): Interval {
  const f = OPERATIONS[op];
  const values = [f(a[0], b[0]), f(a[0], b[1]), f(a[1], b[0]), f(a[1], b[1])];
  const straddlesDomain = (op === "asin" || op === "acos" || op === "atanh") && hasZero(a);
  return values.every(Number.isNaN) && !straddlesDomain ? UNDEFINED : hull(...values);
}

function wave(op: "sin" | "cos", a: Interval): Interval {
  const crest = op === "sin" ? Math.PI / 2 : 0;
  const [low, high] = corners(op, a);
  return [reaches(a, crest + Math.PI, 2 * Math.PI) ? -1 : low, reaches(a, crest, 2 * Math.PI) ? 1 : high];
}

function remainder(a: Interval, b: Interval): Interval {
  if (hasZero(b)) return WHOLE;
  const [first, last] = corners("div", a, b).map(Math.floor);
  const ordered = OPERATIONS.mod(a[0], b[0]) <= OPERATIONS.mod(a[1], b[0]);
  return first === last && ordered ? corners("mod", a, b) : hull(0, ...b);
}

function power(a: Interval, b: Interval): Interval {
  if (a[0] >= 0) return corners("pow", a, b);
  if (!isSingle(b)) return WHOLE;
  if (b[0] % 2 === 0) return corners("pow", magnitude(a), b);
  return b[0] < 0 && hasZero(a) ? WHOLE : corners("pow", a, b);
}

function enclose(op: Operation, args: readonly Interval[], isSquare: boolean): Interval {
  const [a, b, c] = args;
  if (op === "select") return isSingle(a) ? (a[0] !== 0 ? b : c) : hull(...b, ...c);
  if (args.every(isSingle) || args.some(([low]) => Number.isNaN(low))) {
    const value = OPERATIONS[op](...args.map(([low]) => low));
    return [value, value];
  }
  if (isComparison(op)) {
    const overlap = a[0] <= b[1] && b[0] <= a[1];
    return overlap && (op === "equal" || op === "notEqual") ? [0, 1] : corners(op, a, b);
  }
  if (op === "sin" || op === "cos") return wave(op, a);
  if (op === "abs" || op === "cosh" || op === "hypot" || isSquare) return corners(op, magnitude(a), magnitude(b ?? a));
  if (op === "mod") return remainder(a, b);
  if (op === "pow") return power(a, b);
  if ((op === "div" && hasZero(b)) || (op === "tan" && reaches(a, Math.PI / 2, Math.PI))) return WHOLE;
  if (op === "atan2" && hasZero(a) && b[0] <= 0) return [-Math.PI, Math.PI];
  return corners(op, a, b);
}

/** A function that bounds each subterm of `root`, the last being `root` itself, over a box of space and time. */
export function enclosures(root: Term): (space: readonly Interval[], time: Interval) => Interval[] {
  const terms = subterms(root);
  const places = new Map(terms.map((term, place) => [term, place]));
  const argPlaces = terms.map(({ args }) => args.map((arg) => places.get(arg) as number));
  return (space, time) => {
    const bounds: Interval[] = [];
    terms.forEach(({ op, args, value }, place) => {
      if (op === "constant") bounds.push([value, value]);
      else if (op === "variable") bounds.push(value === TIME_VARIABLE ? time : space[value]);
      else {
        const inputs = argPlaces[place].map((each) => bounds[each]);
        bounds.push(enclose(op, inputs, op === "mul" && args[0] === args[1]));
      }
    });
    return bounds;
  };
}

/** Bounds on each subterm of `root` for any problem. */
export function globalEnclosures(root: Term): Interval[] {
  return enclosures(root)([ALL_SPACE, ALL_SPACE, ALL_SPACE], ALL_TIME);
}

export function globalEnclosure(root: Term): Interval {
  return globalEnclosures(root).at(-1) ?? WHOLE;
}
