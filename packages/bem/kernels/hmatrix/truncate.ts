// Recompression of a sum of crosses: QR factors of both sides, and the singular values of the small core.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, sumOfPair, zero } from "../../../runtime/kernels/lib/simd";
import {
  addMultiples,
  bytesOf,
  clear,
  conjugate,
  copy,
  entryOf,
  innerProduct,
  pair,
  planeOf,
  realDot,
  scale,
  setEntry,
} from "./planar";

/**
 * Gram and Schmidt, in place. The columns of R go to `triangle`. One pass suffices, as pivoting has left the factors of
 * crosses far from dependent.
 */
function orthonormalize(
  basis: usize,
  plane: usize,
  stride: usize,
  rank: i32,
  complex: bool,
  triangle: usize,
  factors: usize,
): void {
  const small = planeOf(rank);
  clear(triangle, bytesOf(small, complex) * rank);
  for (let l = 0; l < rank; l++) {
    const vector = basis + stride * l;
    const column = triangle + bytesOf(small, complex) * l;
    for (let k = 0; k < l; k++) {
      const share = innerProduct(basis + stride * k, vector, plane, complex);
      setEntry(column, small, k, complex, share);
      v128.store(at<v128>(factors, k), f64x2.neg(share));
    }
    addMultiples(vector, plane, basis, stride, l, factors, complex);
    const norm = sqrt(realDot(vector, vector, bytesOf(plane, complex)));
    set<f64>(column, l, norm);
    if (norm > 0) scale(vector, plane, pair(1.0 / norm, 0), complex);
  }
}

/** (p, q) becomes (c p - conj(s) q, s p + c q). With a real c, vectors that are nearly real stay so. */
function rotate(p: usize, q: usize, plane: usize, cosine: f64, sine: v128, complex: bool): void {
  const c = f64x2.splat(cosine);
  const a = v128.shuffle<f64>(sine, sine, 0, 0);
  const b = v128.shuffle<f64>(sine, sine, 1, 1);
  for (const end = p + plane; p < end; p += 16, q += 16) {
    const px = v128.load(p);
    const qx = v128.load(q);
    const py = complex ? v128.load(p + plane) : zero();
    const qy = complex ? v128.load(q + plane) : zero();
    v128.store(p, mulSub<f64>(b, qy, mulSub<f64>(a, qx, f64x2.mul(c, px))));
    v128.store(q, mulSub<f64>(b, py, mulAdd<f64>(a, px, f64x2.mul(c, qx))));
    if (!complex) continue;
    v128.store(p + plane, mulAdd<f64>(b, qx, mulSub<f64>(a, qy, f64x2.mul(c, py))));
    v128.store(q + plane, mulAdd<f64>(b, px, mulAdd<f64>(a, py, f64x2.mul(c, qy))));
  }
}

/** Columns count as orthogonal below this squared cosine. That may cost rank but not accuracy: rotations are unitary. */
const ORTHOGONAL: f64 = 0.01;
const MOST_SWEEPS = 12;

/** Jacobi's one-sided method on the columns of `core`, with the same rotations of `turns`. Leaves squared norms. */
function diagonalize(core: usize, turns: usize, rank: i32, complex: bool, squares: usize): void {
  const plane = planeOf(rank);
  const bytes = bytesOf(plane, complex);
  for (let sweep = 0, settled = false; ; sweep++) {
    for (let p = 0; p < rank; p++) set<f64>(squares, p, realDot(core + bytes * p, core + bytes * p, bytes));
    if (settled || sweep === MOST_SWEEPS) return;
    settled = true;
    for (let p = 0; p < rank; p++) {
      for (let q = p + 1; q < rank; q++) {
        const product = innerProduct(core + bytes * p, core + bytes * q, plane, complex);
        const square = sumOfPair(f64x2.mul(product, product));
        const first = get<f64>(squares, p);
        const second = get<f64>(squares, q);
        if (!(square > ORTHOGONAL * abs(first * second))) continue;
        settled = false;
        const gap = 0.5 * (second - first);
        // The tangent of the angle, over the modulus of the product.
        const slope = 1.0 / (gap + copysign(sqrt(gap * gap + square), gap));
        const cosine = 1.0 / sqrt(1.0 + slope * slope * square);
        const sine = f64x2.mul(product, f64x2.splat(cosine * slope));
        rotate(core + bytes * p, core + bytes * q, plane, cosine, sine, complex);
        rotate(turns + bytes * p, turns + bytes * q, plane, cosine, sine, complex);
        set<f64>(squares, p, first - slope * square);
        set<f64>(squares, q, second + slope * square);
      }
    }
  }
}

/** Marks with -1 the smallest of `squares` whose sum is within the allowance. */
function discard(squares: usize, rank: i32, allowance: f64): void {
  for (let count = 0; count < rank; count++) {
    let least = -1;
    for (let l = 0; l < rank; l++)
      if (get<f64>(squares, l) >= 0 && (least < 0 || get<f64>(squares, l) < get<f64>(squares, least))) least = l;
    if (least < 0) return;
    allowance -= get<f64>(squares, least);
    if (allowance < 0) return;
    set<f64>(squares, least, -1);
  }
}

/**
 * Replaces crosses by the fewest whose sum differs by `tolerance` of its Frobenius norm, or by `floor`, and returns
 * their number. The new v are orthonormal.
 */
export function truncate(
  crosses: usize,
  uPlane: usize,
  vPlane: usize,
  rank: i32,
  complex: bool,
  tolerance: f64,
  floor: f64,
  scratch: usize,
): i32 {
  const toV = bytesOf(uPlane, complex);
  const stride = toV + bytesOf(vPlane, complex);
  const small = planeOf(rank);
  const bytes = bytesOf(small, complex);
  const factors = scratch;
  const squares = factors + 2 * small;
  const left = squares + small;
  const right = left + bytes * rank;
  const core = right + bytes * rank;
  const result = core + bytes * rank;
  orthonormalize(crosses, uPlane, stride, rank, complex, left, factors);
  orthonormalize(crosses + toV, vPlane, stride, rank, complex, right, factors);
  clear(core, bytes * rank);
  for (let j = 0; j < rank; j++) {
    for (let l = j; l < rank; l++) v128.store(at<v128>(factors, l - j), entryOf(right + bytes * l, small, j, complex));
    addMultiples(core + bytes * j, small, left + bytes * j, bytes, rank - j, factors, complex);
  }
  const norm = sqrt(realDot(core, core, bytes * rank));
  if (norm <= floor) return 0;
  // Fourth powers of the entries must stay in range.
  scale(core, bytes * rank, pair(1.0 / norm, 0), false);
  const turns = right;
  clear(turns, bytes * rank);
  for (let l = 0; l < rank; l++) set<f64>(turns + bytes * l, l, 1);
  diagonalize(core, turns, rank, complex, squares);
  const allowed = max(tolerance, floor / norm);
  discard(squares, rank, allowed * allowed);

  let kept = 0;
  for (let k = 0; k < rank; k++) {
    if (get<f64>(squares, k) < 0) continue;
    const cross = result + stride * kept++;
    clear(cross, stride);
    for (let l = 0; l < rank; l++)
      v128.store(at<v128>(factors, l), f64x2.mul(f64x2.splat(norm), entryOf(core + bytes * k, small, l, complex)));
    addMultiples(cross, uPlane, crosses, stride, rank, factors, complex);
    for (let l = 0; l < rank; l++)
      v128.store(at<v128>(factors, l), conjugate(entryOf(turns + bytes * k, small, l, complex)));
    addMultiples(cross + toV, vPlane, crosses + toV, stride, rank, factors, complex);
  }
  copy(crosses, result, stride * kept);
  return kept;
}
