// Interval arithmetic. Rounding is monotone, so without directed rounding it encloses the values as they are computed.
import { isComparison, OPERATIONS, type Operation } from "./operations";

/** The values of a term on a box. It is overwritten from box to box. Both ends are NaN if every value is. */
export class Interval {
  low = NaN;
  high = NaN;
  /** Whether some values may be NaN. The ends bound the others. */
  gaps = false;

  set(low: number, high: number, gaps = false): this {
    this.low = low;
    this.high = high;
    this.gaps = gaps;
    return this;
  }

  get isEmpty(): boolean {
    return Number.isNaN(this.low);
  }

  get isSingle(): boolean {
    return this.isEmpty || (this.low === this.high && !this.gaps);
  }

  get isFinite(): boolean {
    return this.low > -Infinity && this.high < Infinity && !this.gaps;
  }

  get hasZero(): boolean {
    return this.low <= 0 && this.high >= 0;
  }
}

/** Sets `out` from the arguments. An operation with fewer than three is given its last one again. */
export type Rule = (out: Interval, a: Interval, b: Interval, c: Interval) => void;

const DOMAINS: Partial<Record<Operation, readonly [number, number]>> = {
  ...{ sqrt: [0, Infinity], log: [0, Infinity], log2: [0, Infinity], log10: [0, Infinity], log1p: [-1, Infinity] },
  ...{ asin: [-1, 1], acos: [-1, 1], atanh: [-1, 1], acosh: [1, Infinity] },
};

/** Whether the operation has poles, or is undefined for some finite arguments. */
export function isPartial(op: string): boolean {
  return op in DOMAINS || ["div", "mod", "pow", "tan"].includes(op);
}

const [first, second] = [new Interval(), new Interval()];

function hull(out: Interval, p: number, q: number, r = p, s = p): void {
  const low = Math.min(p, q, r, s);
  if (Number.isNaN(low)) out.set(-Infinity, Infinity, true);
  else out.set(low, Math.max(p, q, r, s));
}

/** For a function that is monotone in each argument. */
function corners(f: (a: number, b: number) => number, out: Interval, a: Interval, b: Interval): void {
  hull(out, f(a.low, b.low), f(a.low, b.high), f(a.high, b.low), f(a.high, b.high));
}

function magnitude(out: Interval, a: Interval): Interval {
  return out.set(Math.max(0, a.low, -a.high), Math.max(-a.low, a.high));
}

function reaches(a: Interval, phase: number, period: number): boolean {
  return Math.ceil((a.low - phase) / period) <= (a.high - phase) / period;
}

function monotone(f: (a: number) => number, out: Interval, a: Interval, from = -Infinity, to = Infinity): void {
  if (a.high < from || a.low > to) out.set(NaN, NaN, true);
  else {
    hull(out, f(Math.max(a.low, from)), f(Math.min(a.high, to)));
    out.gaps ||= a.low < from || a.high > to;
  }
}

function wave(f: (a: number) => number, crest: number): Rule {
  return (out, a) => {
    hull(out, f(a.low), f(a.high));
    if (reaches(a, crest + Math.PI, 2 * Math.PI)) out.low = -1;
    if (reaches(a, crest, 2 * Math.PI)) out.high = 1;
  };
}

function remainder(out: Interval, a: Interval, b: Interval): void {
  const { mod, div } = OPERATIONS;
  corners(div, out, a, b);
  const onePiece = Math.floor(out.low) === Math.floor(out.high) && mod(a.low, b.low) <= mod(a.high, b.low);
  if (onePiece && !b.hasZero) corners(mod, out, a, b);
  else out.set(Math.min(0, b.low), Math.max(0, b.high), b.hasZero || !a.isFinite);
}

function power(out: Interval, a: Interval, b: Interval): void {
  const exponent = b.low;
  if (a.low >= 0) corners(Math.pow, out, a, b);
  else if (exponent !== b.high) out.set(-Infinity, Infinity, true);
  else if (exponent % 2 === 0) corners(Math.pow, out, magnitude(first, a), b);
  else if (Number.isInteger(exponent)) {
    if (exponent < 0 && a.hasZero) out.set(-Infinity, Infinity);
    else corners(Math.pow, out, a, b);
  } else if (a.high < 0) out.set(NaN, NaN);
  else {
    corners(Math.pow, out, first.set(0, a.high), b);
    out.gaps = true;
  }
}

function equality(ifApart: number): Rule {
  return (out, a, b) => {
    if (a.low <= b.high && b.low <= a.high) out.set(0, 1);
    else out.set(ifApart, ifApart);
  };
}

/** For arguments that are numbers. Any other operation is a monotone function of one argument. */
const RULES: Partial<Record<Operation | "square", Rule>> = {
  add: (out, a, b) => hull(out, a.low + b.low, a.high + b.high),
  sub: (out, a, b) => hull(out, a.low - b.high, a.high - b.low),
  mul: (out, a, b) => hull(out, a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high),
  div: (out, a, b) =>
    b.hasZero
      ? out.set(-Infinity, Infinity, a.hasZero)
      : hull(out, a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high),
  square: (out, a) => magnitude(out, a).set(out.low * out.low, out.high * out.high),
  abs: magnitude,
  min: (out, a, b) => out.set(Math.min(a.low, b.low), Math.min(a.high, b.high)),
  max: (out, a, b) => out.set(Math.max(a.low, b.low), Math.max(a.high, b.high)),
  less: (out, a, b) => out.set(Number(a.high < b.low), Number(a.low < b.high)),
  lessEqual: (out, a, b) => out.set(Number(a.high <= b.low), Number(a.low <= b.high)),
  equal: equality(0),
  notEqual: equality(1),
  sin: wave(Math.sin, Math.PI / 2),
  cos: wave(Math.cos, 0),
  tan: (out, a) => (reaches(a, Math.PI / 2, Math.PI) ? out.set(-Infinity, Infinity) : monotone(Math.tan, out, a)),
  cosh: (out, a) => monotone(Math.cosh, out, magnitude(first, a)),
  hypot: (out, a, b) => corners(Math.hypot, out, magnitude(first, a), magnitude(second, b)),
  atan2: (out, a, b) => (a.hasZero && b.low <= 0 ? out.set(-Math.PI, Math.PI) : corners(Math.atan2, out, a, b)),
  mod: remainder,
  pow: power,
  finite: (out, a) => (a.isFinite ? out.set(a.low, a.high) : out.set(Math.min(a.low, 1), Math.max(a.high, 1))),
};

const select: Rule = (out, condition, b, c) => {
  if (condition.isSingle) {
    const { low, high, gaps } = condition.low !== 0 ? b : c;
    out.set(low, high, gaps);
  } else if (b.isEmpty) out.set(c.low, c.high, true);
  else if (c.isEmpty) out.set(b.low, b.high, true);
  else out.set(Math.min(b.low, c.low), Math.max(b.high, c.high), b.gaps || c.gaps);
};

/** `isSquare` says that a product has the same term twice. */
export function ruleOf(op: Operation, isSquare: boolean): Rule {
  if (op === "select") return select;
  const f = OPERATIONS[op];
  const [from, to] = DOMAINS[op] ?? [];
  const onNumbers: Rule = RULES[isSquare ? "square" : op] ?? ((out, a) => monotone(f, out, a, from, to));
  const ofNaN = isComparison(op) || op === "finite" ? f(NaN, NaN) : undefined;
  return (out, a, b, c) => {
    if (a.low < a.high ? b.isEmpty : a.isEmpty || !(b.low < b.high)) {
      const value = f(a.low, b.low);
      out.set(value, value, Number.isNaN(value));
    } else onNumbers(out, a, b, c);
    if (!a.gaps && !b.gaps) return;
    if (ofNaN === undefined) out.gaps = true;
    else out.set(Math.min(out.low, ofNaN), Math.max(out.high, ofNaN));
  };
}
