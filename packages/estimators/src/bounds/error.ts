import type { Vectors } from "@proj/linalg";
import { bubbleWitnesses, type Witness } from "../residual/bubbles";
import type { ResidualBound } from "../residual/flux";
import { addIndicators, Estimation, spreadOver } from "./estimation";
import { times } from "./gains";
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
  /** Of the upper bound. The first two add in squares, unless a transfer varies in time. */
  readonly parts: WidthParts;
}

/**
 * Bounds on the error of any continuous, piecewise linear state, given by its amplitudes at the vertices. On a floating
 * component the data's mean must balance.
 */
export function errorBounds(problem: PeriodicProblem, state: Vectors, options: BoundOptions = {}): ErrorBounds {
  using estimation = new Estimation(problem, state, options);
  const kept: { bound: ResidualBound; witness: Witness }[] = [];
  const indicators = new Float64Array(problem.mesh.cellCount);
  const overPeriod = (norms: readonly number[]): number =>
    Math.sqrt(norms.reduce((sum, norm, k) => sum + estimation.weight(k) * norm ** 2, 0));

  estimation.forEachBatch((batch) => {
    const residual = batch.stateResidual(batch.take(state), undefined, batch.scope);
    const witnesses = bubbleWitnesses(residual);
    const measured = estimation.measure(
      residual,
      batch,
      overPeriod(kept.map(({ bound }) => bound.energy)) ** 2,
      batch.scope,
    );
    addIndicators(
      indicators,
      measured.indicators,
      batch.members.map((k) => estimation.weight(k)),
    );
    kept.push(...measured.bounds.map((bound, lane) => ({ bound, witness: witnesses[lane] })));
  });

  const boundary = estimation.defect("kept").energy;
  const parts = {
    mesh: overPeriod(kept.map(({ bound }, k) => estimation.gains(k).respond(bound).energy)) + boundary,
    truncation: tailResponse(estimation).energy,
    data: errorResponse(estimation).energy,
  };
  // Where harmonics mix, the parts are not orthogonal, and any one harmonic may have the whole error.
  const upper =
    (estimation.mixes ? parts.mesh + parts.truncation : Math.hypot(parts.mesh, parts.truncation)) + parts.data;

  const harmonics = kept.map(({ bound, witness: z }, k) => {
    const gains = estimation.gains(k);
    const e = gains.respond(estimation.mixes ? { l2: 0, energy: upper / Math.sqrt(estimation.weight(k)) } : bound);
    // residual(z) = a(e, z) - i frequency (capacity e, z), and frequency (capacity e, e) is at most half the squared dual norm.
    const frequency = estimation.frequency(k);
    const byNorm = times(Math.sqrt(frequency * estimation.capacity.most), e.l2);
    const stored = estimation.mixes ? byNorm : Math.min(gains.dualNorm(bound) / Math.SQRT2, byNorm);
    const seen = z.residual - times(stored, Math.sqrt(frequency) * z.stored);
    return { lower: seen > 0 ? seen / z.energy : 0, upper: e.energy };
  });
  const unseen = boundary + parts.data + (estimation.mixes ? estimation.defect("tail").energy : 0);
  spreadOver(indicators, problem.boundaryDefect?.indicators, boundary ** 2);
  return {
    lower: Math.max(0, overPeriod(harmonics.map(({ lower }) => lower)) - unseen),
    upper,
    harmonics,
    indicators,
    parts,
  };
}
