/** The remainder with the sign of the divisor. */
function mod(a: number, b: number): number {
  const remainder = a % b;
  return remainder !== 0 && remainder < 0 !== b < 0 ? remainder + b : remainder;
}

const { abs, sqrt, cbrt, exp, expm1, log, log1p, log2, log10, sin, cos, tan, asin, acos, atan } = Math;
const { sinh, cosh, tanh, asinh, acosh, atanh, sign, floor, ceil, trunc } = Math;

/** Halves go away from zero. */
const round = (a: number): number => sign(a) * Math.round(abs(a));

/** The functions that a user may call with one argument. */
export const UNARY = {
  ...{ abs, sqrt, cbrt, exp, expm1, log, log1p, log2, log10, sign, floor, ceil, trunc, round },
  ...{ sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh },
};

/** Those with two. */
export const BINARY = { min: Math.min, max: Math.max, hypot: Math.hypot, atan2: Math.atan2, pow: Math.pow, mod };

const OPERATORS = {
  neg: (a: number) => -a,
  add: (a: number, b: number) => a + b,
  sub: (a: number, b: number) => a - b,
  mul: (a: number, b: number) => a * b,
  div: (a: number, b: number) => a / b,
  less: (a: number, b: number) => Number(a < b),
  lessEqual: (a: number, b: number) => Number(a <= b),
  equal: (a: number, b: number) => Number(a === b),
  notEqual: (a: number, b: number) => Number(a !== b),
  select: (condition: number, a: number, b: number) => (condition !== 0 ? a : b),
  finite: (a: number) => (Number.isFinite(a) ? a : 1),
};

export type Operation = keyof typeof UNARY | keyof typeof BINARY | keyof typeof OPERATORS;

/** What each operation means, on single numbers. The kernels do the same on many. */
export const OPERATIONS: Record<Operation, (...args: number[]) => number> = { ...UNARY, ...BINARY, ...OPERATORS };

export function isRounding(op: string): boolean {
  return ["sign", "floor", "ceil", "trunc", "round"].includes(op);
}

export function isComparison(op: string): boolean {
  return op === "less" || op === "lessEqual" || op === "equal" || op === "notEqual";
}
