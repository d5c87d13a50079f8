import type { ResidualBound } from "../residual/flux";

/** |forcing(z)| <= energy a(z, z)^(1/2) + l2 |z| + mixed (|z| a(z, z)^(1/2))^(1/2). */
export interface ForcingBound extends ResidualBound {
  readonly mixed?: number;
}

/** Bounds on |e| and on a(e, e)^(1/2). */
export interface Response {
  readonly l2: number;
  readonly energy: number;
}

export const NO_RESPONSE: Response = { l2: 0, energy: 0 };

/** A product in which nothing times an unbounded factor is nothing. */
export const times = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

export const plus = (...terms: Response[]): Response =>
  terms.reduce((a, b) => ({ l2: a.l2 + b.l2, energy: a.energy + b.energy }), NO_RESPONSE);

/** The better of two bounds on one thing. */
export const smaller = (a: Response, b: Response): Response => ({
  l2: Math.min(a.l2, b.l2),
  energy: Math.min(a.energy, b.energy),
});

/** A bound on |residual(e)|. */
export const pair = (residual: ResidualBound, e: Response): number =>
  times(residual.energy, e.energy) + times(residual.l2, e.l2);

/**
 * How much the inverse of A = a - i frequency (capacity ., .) can amplify. With x = a(e, e) / |e|^2 >= least,
 * |A(e, e)| / |e|^2 is at least hypot(x, damping) and at least floor. The bounds hold at all higher frequencies too,
 * and for A plus anything positive semidefinite.
 */
export class Gains {
  constructor(
    private readonly least: number,
    private readonly damping: number,
    private readonly floor: number = 0,
  ) {}

  /** Bounds the e with A e = forcing, by testing with e. */
  respond({ l2, energy, mixed = 0 }: ForcingBound): Response {
    return {
      l2: times(l2, this.gain(0)) + times(mixed, this.gain(1 / 4)) + times(energy, this.gain(1 / 2)),
      energy: times(l2, this.gain(1 / 2)) + times(mixed, this.gain(3 / 4)) + energy,
    };
  }

  /** The residual's norm against the energy alone. */
  dualNorm({ l2, energy }: ResidualBound): number {
    return energy + times(l2, 1 / Math.sqrt(this.least));
  }

  /** The supremum of x^p |e|^2 / |A(e, e)|, for 0 <= p < 1. */
  private gain(p: number): number {
    const x = Math.max(this.least, this.damping * Math.sqrt(p / (1 - p)));
    const size = Math.hypot(x, this.damping);
    return Math.min(size > 0 ? x ** p / size : Infinity, this.floor ** (p - 1));
  }
}

/** Of a connected body with no fixed facet. */
export interface BodyConstants {
  readonly measure: number;
  /** |z - its mean| <= poincare a(z, z)^(1/2). */
  readonly poincare: number;
  /** The integrals of the transfer and of the capacity, and what each can make of z less its mean, per a(z, z)^(1/2). */
  readonly transfer: number;
  readonly capacity: number;
  readonly transferSpread: number;
  readonly capacitySpread: number;
}

/**
 * A body that loses heat slowly has a large Friedrichs constant, owing to its mean alone. But a residual nearly vanishes
 * on constants, and testing A e = residual with 1 then pins the mean of e.
 */
export function withMeanPinned(
  e: Response,
  { l2, offset = 0 }: ResidualBound,
  frequency: number,
  body?: BodyConstants,
): Response {
  const hold = body ? Math.hypot(body.transfer, frequency * body.capacity) : 0;
  if (!body || hold === 0) return e;
  const root = Math.sqrt(body.measure);
  const mean = (l2 * root + offset + times(body.transferSpread + frequency * body.capacitySpread, e.energy)) / hold;
  return { ...e, l2: Math.min(e.l2, Math.hypot(root * mean, body.poincare * e.energy)) };
}
