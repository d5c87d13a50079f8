import type { RealCoefficient } from "@proj/fem";
import { diagonalMatrix } from "@proj/linalg";
import { cellMeasures } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type { CochainComplex, Degree } from "../cochains/kind";
import { localSimplices } from "../topology/local";
import { dualParts } from "./dual-cells";
import { simplexMeasures } from "./geometry";
import { type ToDual, toDual } from "./hodge";

export type CellWeight = RealCoefficient | { readonly re: RealCoefficient; readonly im: RealCoefficient };

/** The simplices, ascending, whose entries have a real part that is not positive. */
export interface StarReport {
  /** Both lists are empty. Only then is the star an inner product. */
  readonly positive: boolean;
  readonly zero: Int32Array;
  readonly negative: Int32Array;
}

export type CircumcentricStar<K extends Degree> = ToDual<K> & { readonly report: StarReport };

/** Circumcentres coincide in every grid. A dual cell below this share of its usual size is taken for such a one. */
const VANISHING = 1e-11;

/** The weight of each cell. */
export function cellWeights(weight: unknown, cellCount: number): Float64Array {
  const values = typeof weight === "number" ? new Float64Array(cellCount).fill(weight) : weight;
  if (values instanceof Float64Array && values.length === cellCount && values.every(Number.isFinite)) return values;
  throw new InputError(
    `A weight is neither a finite number nor a Float64Array with one for each of the ${cellCount} cells.`,
    "Give one of these. A circumcentric star takes no tensor; `hodgeStar` does.",
  );
}

/**
 * The signed measure of the circumcentric cell dual to each simplex, cut off at the boundary of the mesh. The part in
 * each cell of the mesh counts with that cell's weight.
 */
export function dualMeasures(complex: CochainComplex, degree: Degree, weight: RealCoefficient = 1): Float64Array {
  const { mesh } = complex;
  const { corners, numbers } = localSimplices(complex, degree);
  const weights = cellWeights(weight, mesh.cellCount);
  const [volumes, primal] = [cellMeasures(mesh), simplexMeasures(mesh, degree)];
  const partsIn = dualParts(mesh, degree);
  const [sums, around] = [new Float64Array(primal.length), new Float64Array(primal.length)];
  for (let cell = 0, slot = 0; cell < mesh.cellCount; cell++) {
    const parts = partsIn(cell);
    for (let i = 0; i < corners.length; i++, slot++) {
      sums[numbers[slot]] += weights[cell] * parts[i];
      around[numbers[slot]] += Math.abs(weights[cell]) * volumes[cell];
    }
  }
  return sums.map((sum, i) => (Math.abs(sum) * primal[i] > VANISHING * around[i] ? sum : 0));
}

/** The diagonal Hodge star: the weighted measure of each dual cell over that of its simplex. */
export function circumcentricStar<K extends Degree>(
  complex: CochainComplex,
  degree: K,
  weight: CellWeight = 1,
): CircumcentricStar<K> {
  const parts = typeof weight === "object" && "re" in weight ? [weight.re, weight.im] : [weight];
  const duals = parts.map((part) => dualMeasures(complex, degree, part));
  const primal = simplexMeasures(complex.mesh, degree);
  const [re, im] = duals.map((dual) => dual.map((measure, i) => measure / primal[i]));
  const all = new Int32Array(re.length).map((_, i) => i);
  const [zero, negative] = [all.filter((i) => re[i] === 0), all.filter((i) => re[i] < 0)];
  const report = { positive: zero.length + negative.length === 0, zero, negative };
  return Object.assign(toDual(complex, degree, diagonalMatrix(re, im)), { report });
}
