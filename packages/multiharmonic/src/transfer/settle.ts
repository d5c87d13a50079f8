import { combine, dots, type Vectors, widthOf, zeros } from "@proj/linalg";
import { parsevalWeight, type Spectrum } from "../time/series";
import { Anderson } from "./anderson";
import type { VaryingTransfer } from "./varying";

/** What a solve with steady coefficients adds to its data, for the transfer that they leave out. */
export interface TransferTerms {
  /** To the forcing's loads. */
  readonly source: Vectors;
  /** In a control problem, to the target's loads and to its squared norm. */
  readonly target?: { readonly loads: Vectors; readonly squaredNorm: number };
}

interface Solution {
  readonly state: Vectors;
  readonly adjoint?: Vectors;
  dispose(): void;
}

export interface SettleOptions {
  readonly spectrum: Spectrum;
  /** Each with the steady coefficient that stands for it in the solves. The middle of its range is best. */
  readonly transfers: readonly { readonly transfer: VaryingTransfer; readonly level: number }[];
  /** For the relative change of the fluxes on their facets. */
  readonly tolerance: number;
  readonly maxSteps?: number;
}

/**
 * Solves with transfer coefficients that vary in time, by solves with steady ones. What those leave out is a flux on the
 * boundary, for the state and for the adjoint, and it is iterated to its fixed point.
 */
export function settleTransfer<S extends Solution>(
  solve: (terms: TransferTerms | undefined, guess: S | undefined) => S,
  { spectrum, transfers, tolerance, maxSteps = 200 }: SettleOptions,
): { solution: S; converged: boolean; steps: number } {
  const fluxOf = (field: Vectors, sign: number): Vectors => {
    const sum = zeros(field);
    for (const { transfer, level } of transfers) combine(sign, transfer.loads(field, level), 1, sum);
    return sum;
  };
  const acceleration = new Anderson(80);
  let solution = solve(undefined, undefined);
  const width = widthOf(solution.state);
  const rows = [...new Set(transfers.flatMap(({ transfer }) => [...transfer.vertices]))];
  const size = rows.length * width;
  const slot = (i: number): number => rows[Math.floor((i % size) / width)] * width + (i % width);
  let given: Float64Array | undefined;
  let scales: number[] | undefined;
  try {
    for (let steps = 1; ; steps++) {
      const { state, adjoint } = solution;
      const fluxes = adjoint ? [fluxOf(state, 1), fluxOf(adjoint, -1)] : [fluxOf(state, 1)];
      const image = new Float64Array(fluxes.length * size).map((_, i) => fluxes[Math.floor(i / size)].data[slot(i)]);
      const sizes = fluxes.map(
        (_, part) =>
          Math.sqrt(image.subarray(part * size, (part + 1) * size).reduce((sum, value) => sum + value * value, 0)) || 1,
      );
      const change = image.map((value, i) => value - (given?.[i] ?? 0));
      const converged =
        change.reduce((sum, value, i) => sum + (value / sizes[Math.floor(i / size)]) ** 2, 0) <= tolerance ** 2;
      if (converged || steps >= maxSteps) return { solution, converged, steps };

      scales ??= sizes;
      const weights = scales;
      given = acceleration.next(
        image,
        change.map((value, i) => value / weights[Math.floor(i / size)]),
      );
      for (let i = 0; i < given.length; i++) fluxes[Math.floor(i / size)].data[slot(i)] = given[i];
      const [source, loads] = fluxes;
      // The cost counts the target's loads against the state. These are no part of it, which the norm makes up for.
      const squaredNorm =
        loads && dots(loads, state).reduce((sum, [paired], k) => sum + 2 * parsevalWeight(spectrum, k) * paired, 0);
      const next = solve({ source, target: loads && { loads, squaredNorm } }, solution);
      solution.dispose();
      solution = next;
    }
  } catch (error) {
    solution.dispose();
    throw error;
  }
}
