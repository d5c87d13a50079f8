import type { Complex } from "@proj/linalg";

/** The factors of a sum of operators. */
export interface Factors {
  readonly identity: Complex;
  /** Those of V, K, K' and W. */
  readonly layers: readonly Complex[];
}

export const isZero = ([re, im]: Complex): boolean => re === 0 && im === 0;
