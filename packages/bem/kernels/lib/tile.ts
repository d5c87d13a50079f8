// A tile holds the entries of all four operators between two patches of panels, among the patches' own nodes.
import { at, get } from "../../../runtime/kernels/lib/memory";
import { mulAdd, zero } from "../../../runtime/kernels/lib/simd";
import { CENTRE, DIAMETER, ENTRY } from "../../src/layout";
import { accumulate } from "./batch";
import { addDistant, evaluateDistant, placeTrial } from "./distant";
import { ADJOINT, DOUBLE, HYPER, SINGLE } from "./integrand";
import { integratePair, local } from "./pair";
import { distanceSquared, MARGIN } from "./piece";
import { panelOf, size } from "./surface";

let farRatio: f64 = 0;
let oneBasis: bool = false;
let fast: bool = false;
/** Whether every pair will be added once more, as its mirror image. */
let mirrored: bool = false;
let distant: usize = 0;

/** The fast case takes `DISTANT_COLUMNS` columns of `scratch`. */
export function useTiles(ratio: f64, maySwap: bool, isFast: bool, isMirrored: bool, scratch: usize): void {
  farRatio = ratio;
  oneBasis = maySwap;
  fast = isFast;
  mirrored = isMirrored;
  distant = scratch;
}

/** Adds `factor` times the last pair to a tile. If its panels were swapped, so are its indices, and K and K'. */
function addLocal(rows: usize, columns: usize, swapped: bool, factor: f64): void {
  const scale = f64x2.splat(factor);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) {
      const from = local + (((swapped ? j * size + i : i * size + j) * ENTRY) as usize);
      const to = get<usize>(rows, i) + (get<i32>(columns, j) as usize);
      accumulate(to + SINGLE, f64x2.mul(scale, v128.load(from + SINGLE)));
      accumulate(to + DOUBLE, f64x2.mul(scale, v128.load(from + (swapped ? ADJOINT : DOUBLE))));
      accumulate(to + ADJOINT, f64x2.mul(scale, v128.load(from + (swapped ? DOUBLE : ADJOINT))));
      accumulate(to + HYPER, f64x2.mul(scale, v128.load(from + HYPER)));
    }
  }
}

/** Prepares for pairs with this list of cells. */
export function placeTrials(others: usize, count: i32): void {
  if (fast) for (let t = 0; t <= count; t++) placeTrial(panelOf(get<i32>(others, min(t, count - 1))), distant, t);
}

/** Adds the pairs of one cell with a list of cells to a tile. Returns the area that could not be resolved. */
export function addPairs(cell: i32, others: usize, count: i32, rows: usize, columns: usize): f64 {
  const test = panelOf(cell);
  let unresolved: f64 = 0;
  if (fast) evaluateDistant(test, distant, count);
  for (let t = 0; t < count; t++) {
    const other = get<i32>(others, t);
    const trial = panelOf(other);
    const own = at<i32>(columns, t * size);
    const reach = farRatio * max(get<f64>(test, DIAMETER), get<f64>(trial, DIAMETER));
    const far = MARGIN * distanceSquared(at<f64>(test, CENTRE), at<f64>(trial, CENTRE)) >= reach * reach;
    if (far && fast) {
      addDistant(test, trial, distant, t, rows, own);
      continue;
    }
    // The cells' numbers say which is which, so that the result does not depend on how the patches fell.
    const swapped = oneBasis && !far && other > cell;
    unresolved += integratePair(swapped ? trial : test, swapped ? test : trial, far);
    addLocal(rows, own, swapped, mirrored && other === cell ? 0.5 : 1.0);
  }
  return unresolved;
}

/** sum + c z, for complex numbers. `factor` holds (re c, re c, -im c, im c). */
// @inline
function addProduct(sum: v128, factor: usize, z: v128): v128 {
  return mulAdd<f64>(v128.load(factor, 16), v128.shuffle<f64>(z, z, 1, 0), mulAdd<f64>(v128.load(factor), z, sum));
}

/** The sum of the four operators in an entry times their `factors`, or that sum for the entry's mirror image. */
// @inline
export function combination(entry: usize, factors: usize, mirror: bool): v128 {
  const single = addProduct(zero(), factors, v128.load(entry + SINGLE));
  const symmetric = addProduct(single, factors + 96, v128.load(entry + HYPER));
  const double = addProduct(symmetric, factors + 32, v128.load(entry + (mirror ? ADJOINT : DOUBLE)));
  return addProduct(double, factors + 64, v128.load(entry + (mirror ? DOUBLE : ADJOINT)));
}
