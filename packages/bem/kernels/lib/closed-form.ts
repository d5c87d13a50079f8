// The potentials of the hat functions of a flat triangle in closed form (as in Wilton et al., 1984), at two points at
// once, for the two terms of G that are least smooth: (1 / r - k^2 r / 2) / (4 pi).
//
// All is in the triangle's own frame, in which it lies in the plane z = 0. Gauss's theorem in that plane turns each
// integral over the triangle into the solid angle and the integrals L_q of r^q along the edges.
import { atan2 } from "../../../runtime/kernels/lib/angles";
import { log } from "../../../runtime/kernels/lib/logarithms";
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, zero } from "../../../runtime/kernels/lib/simd";
import { splat } from "./batch";

// The record of corner e and of the edge from it to the next, in doubles: the corner, the edge's unit tangent and its
// length, and the gradient of the corner's hat function.
export const CORNER = 0;
export const TANGENT = 2;
export const SIDE = 4;
const GRADIENT = 5;
export const EDGE = 8;

/** Completes the records of three corners, which go anticlockwise. */
export function describeEdges(edges: usize, jacobian: f64): void {
  for (let e = 0; e < 3; e++) {
    const edge = at<f64>(edges, EDGE * e);
    const next = at<f64>(edges, EDGE * ((e + 1) % 3));
    const opposite = at<f64>(edges, EDGE * ((e + 2) % 3));
    const x = get<f64>(next, CORNER) - get<f64>(edge, CORNER);
    const y = get<f64>(next, CORNER + 1) - get<f64>(edge, CORNER + 1);
    const length = sqrt(x * x + y * y);
    set<f64>(edge, TANGENT, x / length);
    set<f64>(edge, TANGENT + 1, y / length);
    set<f64>(edge, SIDE, length);
    set<f64>(opposite, GRADIENT, -y / jacobian);
    set<f64>(opposite, GRADIENT + 1, x / jacobian);
  }
}

// What is kept of each edge, in vectors: the way to its corner and that corner's distance, the distance of its line
// within the plane, L_-1, L_1 and L_3.
const WAY = 0;
const RANGE = 2;
const OFFSET = 3;
const LINE = 4;
const KEPT = 7;
export const CLOSED_FORM_BYTES = 16 * 3 * KEPT;

// @inline
function kept(work: usize, edge: i32, index: i32): v128 {
  return v128.load(at<v128>(work, KEPT * edge + index));
}

// @inline
function keep(work: usize, edge: i32, index: i32, value: v128): void {
  v128.store(at<v128>(work, KEPT * edge + index), value);
}

/** r + s, where r^2 = s^2 + square, without cancellation. */
// @inline
function stableSum(r: v128, s: v128, square: v128): v128 {
  const sum = f64x2.add(r, f64x2.abs(s));
  return v128.bitselect(sum, f64x2.div(square, sum), f64x2.gt(s, zero()));
}

// @inline
function following(edge: i32): i32 {
  return edge === 2 ? 0 : edge + 1;
}

/** Fills `work` for the points (x, y, z), and returns the solid angle, which has the sign of z. */
function measureEdges(edges: usize, jacobian: f64, x: v128, y: v128, z: v128, work: usize): v128 {
  const height = f64x2.mul(z, z);
  for (let e = 0; e < 3; e++) {
    const dx = f64x2.sub(splat(edges, EDGE * e + CORNER), x);
    const dy = f64x2.sub(splat(edges, EDGE * e + CORNER + 1), y);
    keep(work, e, WAY, dx);
    keep(work, e, WAY + 1, dy);
    keep(work, e, RANGE, f64x2.sqrt(mulAdd<f64>(dx, dx, mulAdd<f64>(dy, dy, height))));
  }
  // The denominator of van Oosterom and Strackee (1983).
  let below = f64x2.mul(f64x2.mul(kept(work, 0, RANGE), kept(work, 1, RANGE)), kept(work, 2, RANGE));
  for (let e = 0; e < 3; e++) {
    const next = following(e);
    const dx = kept(work, e, WAY);
    const dy = kept(work, e, WAY + 1);
    const tx = splat(edges, EDGE * e + TANGENT);
    const ty = splat(edges, EDGE * e + TANGENT + 1);
    const length = splat(edges, EDGE * e + SIDE);
    const product = mulAdd<f64>(dx, kept(work, next, WAY), mulAdd<f64>(dy, kept(work, next, WAY + 1), height));
    below = mulAdd<f64>(product, kept(work, following(next), RANGE), below);
    const offset = mulSub<f64>(dy, tx, f64x2.mul(dx, ty));
    const square = mulAdd<f64>(offset, offset, height);
    const s0 = mulAdd<f64>(dx, tx, f64x2.mul(dy, ty));
    const s1 = f64x2.add(s0, length);
    const r0 = kept(work, e, RANGE);
    const r1 = kept(work, next, RANGE);
    const excess = f64x2.add(stableSum(r0, s0, square), stableSum(r1, f64x2.neg(s1), square));
    const least = f64x2.mul(length, f64x2.splat(1e-30));
    const first = log(f64x2.div(f64x2.add(f64x2.add(r0, r1), length), f64x2.pmax(excess, least)));
    const a0 = f64x2.mul(s0, r0);
    const a1 = f64x2.mul(s1, r1);
    const second = f64x2.mul(f64x2.splat(0.5), mulAdd<f64>(square, first, f64x2.sub(a1, a0)));
    const ends = mulSub<f64>(a0, f64x2.mul(r0, r0), f64x2.mul(a1, f64x2.mul(r1, r1)));
    keep(work, e, OFFSET, offset);
    keep(work, e, LINE, first);
    keep(work, e, LINE + 1, second);
    keep(
      work,
      e,
      LINE + 2,
      mulAdd<f64>(f64x2.splat(0.75), f64x2.mul(square, second), f64x2.mul(f64x2.splat(0.25), ends)),
    );
  }
  const half = atan2(f64x2.mul(z, f64x2.splat(jacobian)), below);
  return f64x2.add(half, half);
}

/**
 * For each hat function, and for 1 / r and then r, writes three vectors to `out`: the integral of the function times the
 * kernel, times the kernel's derivative along the triangle's normal at y, and along `normal` at the points. Returns
 * the solid angle.
 */
export function potentials(
  edges: usize,
  jacobian: f64,
  x: v128,
  y: v128,
  z: v128,
  normal: usize,
  work: usize,
  out: usize,
): v128 {
  const angle = measureEdges(edges, jacobian, x, y, z, work);
  // The integrals of 1 / r and of r over the triangle.
  let inverse = f64x2.neg(f64x2.mul(z, angle));
  let direct = zero();
  for (let e = 0; e < 3; e++) {
    inverse = mulAdd<f64>(kept(work, e, OFFSET), kept(work, e, LINE), inverse);
    direct = mulAdd<f64>(kept(work, e, OFFSET), kept(work, e, LINE + 1), direct);
  }
  const third = f64x2.splat(1.0 / 3.0);
  direct = f64x2.mul(third, mulAdd<f64>(f64x2.mul(z, z), inverse, direct));
  for (let j = 0; j < 3; j++, out += 96) {
    const gx = get<f64>(edges, EDGE * j + GRADIENT);
    const gy = get<f64>(edges, EDGE * j + GRADIENT + 1);
    // The hat function vanishes at the next corner.
    const hat = mulSub<f64>(
      f64x2.splat(gx),
      kept(work, following(j), WAY),
      f64x2.mul(f64x2.splat(-gy), kept(work, following(j), WAY + 1)),
    );
    const rise = f64x2.splat(gx * get<f64>(normal, 0) + gy * get<f64>(normal, 1));
    let single = f64x2.mul(hat, inverse);
    let smooth = f64x2.mul(hat, direct);
    let double = f64x2.mul(hat, angle);
    let slope = f64x2.mul(rise, inverse);
    let smoothSlope = f64x2.mul(rise, direct);
    for (let e = 0; e < 3; e++) {
      const tx = get<f64>(edges, EDGE * e + TANGENT);
      const ty = get<f64>(edges, EDGE * e + TANGENT + 1);
      const across = f64x2.splat(gx * ty - gy * tx);
      const along = f64x2.splat(gx * tx + gy * ty);
      const outward = f64x2.splat(get<f64>(normal, 0) * ty - get<f64>(normal, 1) * tx);
      const r0 = kept(work, e, RANGE);
      const r1 = kept(work, following(e), RANGE);
      const foot = mulAdd<f64>(across, kept(work, e, OFFSET), hat);
      single = mulAdd<f64>(across, kept(work, e, LINE + 1), single);
      smooth = mulAdd<f64>(f64x2.mul(across, third), kept(work, e, LINE + 2), smooth);
      double = mulSub<f64>(f64x2.mul(across, z), kept(work, e, LINE), double);
      slope = mulSub<f64>(outward, mulAdd<f64>(foot, kept(work, e, LINE), f64x2.mul(along, f64x2.sub(r1, r0))), slope);
      const cubes = mulSub<f64>(r0, f64x2.mul(r0, r0), f64x2.mul(r1, f64x2.mul(r1, r1)));
      const line = mulAdd<f64>(foot, kept(work, e, LINE + 1), f64x2.mul(f64x2.mul(along, third), cubes));
      smoothSlope = mulSub<f64>(outward, line, smoothSlope);
    }
    const smoothDouble = f64x2.neg(f64x2.mul(z, single));
    v128.store(out, single);
    v128.store(out, double, 16);
    v128.store(out, mulSub<f64>(splat(normal, 2), double, slope), 32);
    v128.store(out, smooth, 48);
    v128.store(out, smoothDouble, 64);
    v128.store(out, mulSub<f64>(splat(normal, 2), smoothDouble, smoothSlope), 80);
  }
  return angle;
}
