import type { Vectors } from "@proj/linalg";
import { bubbleWitnesses } from "../residual/bubbles";
import { addIndicators, Estimation, spreadOver } from "./estimation";
import { NO_RESPONSE, times } from "./gains";
import type { BoundOptions, PeriodicProblem, WidthParts } from "./problem";
import { errorResponse, tailResponse } from "./unresolved";

export interface ErrorBounds {
  /** Bounds on the root of the integral of (diffusivity grad e) . grad e over the mesh and one period. */
  readonly lower: number;
  readonly upper: number;
  /** The same for each kept amplitude, with no integral over time, and as if the data were exactly as represented. */
  readonly harmonics: readonly { readonly lower: number; readonly upper: number }[];
  /** Each cell's share of the squared upper bound. */
  readonly indicators: Float64Array;
  /** Of the upper bound. The first two add in squares. */
  readonly parts: WidthParts;
}

/**
 * Bounds on the error of any continuous, piecewise linear state, given by its amplitudes at the vertices. On a floating
 * component the data's mean must balance.
 */
export function errorBounds(problem: PeriodicProblem, state: Vectors, options: BoundOptions = {}): ErrorBounds {
  using estimation = new Estimation(problem, state, options);
  const harmonics: { lower: number; upper: number }[] = [];
  const indicators = new Float64Array(problem.mesh.cellCount);
  const squared = (bound: "lower" | "upper"): number =>
    harmonics.reduce((sum, each, k) => sum + estimation.weight(k) * each[bound] ** 2, 0);

  estimation.forEachBatch((batch) => {
    const residual = batch.stateResidual(batch.take(state), undefined, batch.scope);
    const witnesses = bubbleWitnesses(residual);
    const measured = estimation.measure(residual, batch, squared("upper"), batch.scope);
    addIndicators(
      indicators,
      measured.indicators,
      batch.members.map((k) => estimation.weight(k)),
    );
    batch.members.forEach((k, lane) => {
      const [gains, bound, z] = [estimation.gains(k), measured.bounds[lane], witnesses[lane]];
      const e = gains.respond(bound);
      // residual(z) = a(e, z) - i frequency (capacity e, z), and frequency (capacity e, e) is at most half the squared dual norm.
      const frequency = estimation.frequency(k);
      const stored = Math.min(
        gains.dualNorm(bound) / Math.SQRT2,
        times(Math.sqrt(frequency * estimation.capacity.most), e.l2),
      );
      const seen = z.residual - times(stored, Math.sqrt(frequency) * z.stored);
      harmonics.push({ lower: seen > 0 ? seen / z.energy : 0, upper: e.energy });
    });
  });

  const boundary = (problem.boundaryDefect?.kept ?? NO_RESPONSE).energy;
  const parts = {
    mesh: Math.sqrt(squared("upper")) + boundary,
    truncation: tailResponse(estimation).energy,
    data: errorResponse(estimation).energy,
  };
  spreadOver(indicators, problem.boundaryDefect?.indicators, boundary ** 2);
  return {
    lower: Math.max(0, Math.sqrt(squared("lower")) - boundary - parts.data),
    upper: Math.hypot(parts.mesh, parts.truncation) + parts.data,
    harmonics,
    indicators,
    parts,
  };
}
