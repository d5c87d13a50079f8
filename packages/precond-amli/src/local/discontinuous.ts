// The local constants of Georgiev, Kraus and Margenov (2008), from the same kernels that build the preconditioner.
import { discontinuous, interiorPenalty, lameParameters, planeStrain, rotatedBilinear, vectorSpace } from "@proj/fem";
import { symmetricEigen } from "@proj/linalg";
import { grid } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { macroMatrix } from "../generated/discontinuous";
import { type FaceForm, faceGrid, requireInterpolation } from "../geometric/discontinuous";
import { couplingOf } from "../geometric/lines";
import { coarseGrid, coarsenGrid, type Interpolation, type SuperelementGrid } from "../geometric/superelements";
import { localCbs, unitVectors } from "./cbs";

export interface SuperelementOptions {
  /** The alpha of `interiorPenalty` or `planeStrain`. The default is 10. */
  readonly penalty?: number;
  /** Poisson's ratio, which makes the problem plane strain. Without it the problem is diffusion. */
  readonly poisson?: number;
  /** The default is "rotated", the rotated bilinear element. */
  readonly element?: "rotated" | "bilinear";
  /** The default is "harmonic". */
  readonly interpolation?: Interpolation;
}

/** The macro superelement is the middle of 5 by 5 cells, out of reach of the boundary. */
const SIDE = 5;
const KEPT = Int32Array.of(0, 1, 3, 4);
const CELLS = [6, 7, 8, 11, 12, 13, 16, 17, 18];
const CORNERS = [0, 2, 6, 8];
const COARSE_CELLS = [5, 6, 9, 10];

/** The form with this diffusivity or Young's modulus in each of the nine cells. */
function formOf(
  { penalty = 10, poisson, element }: SuperelementOptions,
  nine: readonly number[],
  scope: Scope,
): FaceForm {
  const mesh = grid({ min: [0, 0], max: [SIDE, SIDE], cells: SIDE });
  const scalar = scope.own(element === "bilinear" ? discontinuous(mesh) : rotatedBilinear(mesh));
  const times = (factor: number): Float64Array =>
    new Float64Array(mesh.cellCount).map((_, cell) => factor * (nine[CELLS.indexOf(cell)] ?? 1));
  const common = { penalty, checkPenalty: false };
  if (poisson === undefined) return scope.own(interiorPenalty(scalar, { ...common, diffusivity: times(1) }));
  const { lambda, mu } = lameParameters({ young: 1, poisson });
  return scope.own(planeStrain(scope.own(vectorSpace(scalar)), { ...common, lambda: times(lambda), mu: times(mu) }));
}

/** gamma^2 of the middle macro superelement, and its coarse matrix, cleared of rounding on its kernel. */
function middle(level: SuperelementGrid, interpolation: Interpolation, kernelSize: number): [number, Float64Array] {
  using scope = new Scope();
  const { b } = level;
  const { rows, coarse } = coarsenGrid(level, [KEPT, KEPT], interpolation, scope);
  const P = scope.own(rows.toMatrix(b * KEPT.length ** 2));
  const matrix = new Float64Array(81 * b * b);
  macroMatrix({ ...level, i: 1, j: 1, places: new Int32Array(9), out: matrix });
  const unknowns = (cells: number[]): number[] =>
    cells.flatMap((cell) => Array.from({ length: b }, (_, k) => b * cell + k));

  const n = 4 * b;
  const superelement = coarse.matrices.slice(4 * n * n, 5 * n * n);
  const { values, vectors } = symmetricEigen(superelement);
  const kernel = Array.from({ length: kernelSize }, (_, k) => vectors.subarray(k * n, (k + 1) * n));
  const { gammaSquared } = localCbs({
    matrix,
    fine: unitVectors(9 * b).filter((_, k) => !CORNERS.includes(Math.floor(k / b))),
    coarse: unknowns(COARSE_CELLS).map((column) => unknowns(CELLS).map((row) => couplingOf(P, row, column))),
    kernel,
  });
  const drift = (k: number): number =>
    kernel.reduce((sum, v, i) => sum + values[i] * v[Math.floor(k / n)] * v[k % n], 0);
  return [gammaSquared, superelement.map((entry, k) => entry - drift(k))];
}

/**
 * gamma^2 of the discontinuous splitting on each level of an endless grid of squares, the finest first. `coefficients`
 * are the diffusivities or Young's moduli of the nine cells of the first macro superelement, which the others repeat.
 */
export function discontinuousCbs(
  options: SuperelementOptions & { readonly levels?: number; readonly coefficients?: readonly number[] } = {},
): number[] {
  const { levels = 1, interpolation = "harmonic", coefficients = Array(9).fill(1) } = options;
  if (coefficients.length !== 9 || !(Number.isInteger(levels) && levels >= 1)) {
    throw new InputError(
      `There is no study of ${levels} levels with ${coefficients.length} coefficients.`,
      "Give one level or more, and nine coefficients.",
    );
  }
  using scope = new Scope();
  const form = formOf(options, coefficients, scope);
  requireInterpolation(form.space, interpolation);
  let level = faceGrid(form, scope);
  return Array.from({ length: levels }, () => {
    const [cbs, superelement] = middle(level, interpolation, options.poisson === undefined ? 1 : 3);
    const tiled = new Float64Array((SIDE - 1) ** 2 * superelement.length);
    for (let at = 0; at < tiled.length; at += superelement.length) tiled.set(superelement, at);
    level = coarseGrid(SIDE, SIDE, level.b, tiled);
    return cbs;
  });
}

export interface CbsStatistics {
  readonly mean: number;
  readonly deviation: number;
  readonly least: number;
  readonly greatest: number;
}

/** gamma^2 of the first level, for nine coefficients drawn uniformly from (0, 1). One seed gives one sample. */
export function randomDiscontinuousCbs(
  options: SuperelementOptions & { readonly draws: number; readonly seed?: number },
): CbsStatistics {
  const { draws, seed = 1 } = options;
  if (!(Number.isInteger(draws) && draws >= 2 && Number.isInteger(seed)))
    throw new InputError(
      `There is no sample of ${draws} draws with the seed ${seed}.`,
      "Give whole numbers, and two draws or more.",
    );
  // The minimal standard generator of Park and Miller, from a scrambled seed.
  let state = 1 + ((Math.imul(seed, 0x9e3779b1) >>> 0) % 2147483646);
  const uniform = (): number => {
    state = (48271 * state) % 2147483647;
    return state / 2147483647;
  };
  const sample = Array.from(
    { length: draws },
    () => discontinuousCbs({ ...options, levels: 1, coefficients: Array.from({ length: 9 }, uniform) })[0],
  ).sort((a, b) => a - b);
  const mean = sample.reduce((sum, value) => sum + value) / draws;
  const deviation = Math.sqrt(sample.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (draws - 1));
  return { mean, deviation, least: sample[0], greatest: sample[draws - 1] };
}
