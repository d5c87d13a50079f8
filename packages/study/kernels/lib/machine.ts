// The register machine that evaluates expressions. The compiler and the kernel both read this file.

/** Values in a register. A dozen registers fit in the first-level cache. */
export const TILE = 256;
/** Values in a turn of an unrolled loop. A uniform operand is one such group, read again at each turn. */
export const GROUP = 8;
/** An operand is an offset in bytes, plus this bit if it is uniform. */
export const UNIFORM = 1;
/** An instruction is an opcode, a destination and three operands. */
export const INSTRUCTION_WORDS = 5;

export enum Opcode {
  /** Fills a uniform with the constant whose index is the first operand. */
  constant,
  /** Fills a register from the coordinate whose index is the first operand, or from the times. */
  variable,
  /** Fills a uniform with the present time's entry of a register. */
  broadcast,
  /** Interpolates the table that starts at the constant whose index is the second operand. */
  signal,
  /** a b + c */
  mulAdd,
  /** (a - b)^2 */
  squaredDifference,
  /** (a - b)^2 + c */
  squaredDifferenceAdd,
  add,
  sub,
  mul,
  div,
  neg,
  abs,
  sqrt,
  min,
  max,
  less,
  lessEqual,
  equal,
  notEqual,
  select,
  /** Replaces what is not finite by 1. */
  finite,
  exp,
  sin,
  cos,
  tan,
  log,
  log1p,
  log2,
  log10,
  expm1,
  pow,
  cbrt,
  hypot,
  asin,
  acos,
  atan,
  atan2,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  sign,
  floor,
  ceil,
  trunc,
  round,
  mod,
}
