// A piece is a point, a segment, a triangle or a trapezoid within a panel: what adaptive quadrature cuts up.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { mulAdd } from "../../../runtime/kernels/lib/simd";
import { CORNERS, PIECE } from "../../src/layout";
import { splat } from "./batch";
import { mapPoint } from "./surface";

// In doubles. First come four corners, each with two reference and three space coordinates.
const MIDDLE = 20;
const RADIUS = 23;
const COUNT = 24;

/** Lengths that differ by less are equal, so that rounding cannot change the rule when a mesh is moved or turned. */
export const MARGIN: f64 = 1.000001;
/** A triangle is a sliver if the square of its length over its height exceeds this. */
const SLIVER: f64 = 41.0;
/** The corners 0, 1 and 2, for `faceOf`. */
export const WHOLE = 0b100100;

// @inline
function corner(piece: usize, index: i32): usize {
  return at<f64>(piece, 5 * index);
}

// @inline
function cornerCount(piece: usize): i32 {
  return load<i32>(at<f64>(piece, COUNT));
}

// @inline
export function dimensionOf(piece: usize): i32 {
  return min(cornerCount(piece) - 1, 2);
}

/** Rules apply to simplices. A trapezoid is two, which meet along the diagonal from its first corner. */
// @inline
export function simplicesOf(piece: usize): i32 {
  return cornerCount(piece) === 4 ? 2 : 1;
}

// @inline
export function middleOf(piece: usize): usize {
  return at<f64>(piece, MIDDLE);
}

// @inline
export function radiusOf(piece: usize): f64 {
  return get<f64>(piece, RADIUS);
}

/** The measure of one simplex of a piece, over that of the face from which it was cut. */
export function shareOf(piece: usize, simplex: i32): f64 {
  const ux = get<f64>(corner(piece, simplex + 1), 0) - get<f64>(piece, 0);
  const uy = get<f64>(corner(piece, simplex + 1), 1) - get<f64>(piece, 1);
  if (dimensionOf(piece) < 2) return dimensionOf(piece) === 0 ? 1.0 : max(abs(ux), abs(uy));
  const last = corner(piece, simplex + 2);
  return abs(ux * (get<f64>(last, 1) - get<f64>(piece, 1)) - uy * (get<f64>(last, 0) - get<f64>(piece, 0)));
}

/** The panel's reference coordinates, as one pair, of the point that has those at `local` in a simplex of a piece. */
// @inline
export function pointOf(piece: usize, simplex: i32, local: usize): v128 {
  const origin = v128.load(piece);
  const along = mulAdd<f64>(splat(local, 0), f64x2.sub(v128.load(corner(piece, simplex + 1)), origin), origin);
  return mulAdd<f64>(splat(local, 1), f64x2.sub(v128.load(corner(piece, simplex + 2)), origin), along);
}

// @inline
export function distanceSquared(p: usize, q: usize): f64 {
  const x = get<f64>(p, 0) - get<f64>(q, 0);
  const y = get<f64>(p, 1) - get<f64>(q, 1);
  const z = get<f64>(p, 2) - get<f64>(q, 2);
  return x * x + y * y + z * z;
}

function chordSquared(piece: usize, i: i32, j: i32): f64 {
  return distanceSquared(corner(piece, i) + 16, corner(piece, j) + 16);
}

function measure(piece: usize, count: i32): void {
  store<i32>(at<f64>(piece, COUNT), count);
  for (let c = 0; c < 3; c++) {
    let sum: f64 = 0;
    for (let i = 0; i < count; i++) sum += get<f64>(corner(piece, i), 2 + c);
    set<f64>(piece, MIDDLE + c, sum / (count as f64));
  }
  let largest: f64 = 0;
  for (let i = 0; i < count; i++) largest = max(largest, distanceSquared(corner(piece, i) + 16, middleOf(piece)));
  set<f64>(piece, RADIUS, sqrt(largest));
}

/** Makes `piece` a face of a panel. `corners` lists the face's `count` corners, two bits each, the first in the lowest. */
export function faceOf(panel: usize, corners: i32, count: i32, piece: usize): void {
  for (let i = 0; i < 3; i++) {
    const index = (corners >> (2 * min(i, count - 1))) & 3;
    const to = corner(piece, i);
    set<f64>(to, 0, index === 1 ? 1.0 : 0.0);
    set<f64>(to, 1, index === 2 ? 1.0 : 0.0);
    for (let c = 0; c < 3; c++) set<f64>(to, 2 + c, get<f64>(panel, CORNERS + 3 * index + c));
  }
  measure(piece, count);
}

/** Puts the corner at `target` the share t of the way from corner i of a piece to its corner j. */
function place(panel: usize, piece: usize, i: i32, j: i32, t: f64, target: usize): void {
  const from = v128.load(corner(piece, i));
  v128.store(target, mulAdd<f64>(f64x2.splat(t), f64x2.sub(v128.load(corner(piece, j)), from), from));
  mapPoint(panel, target);
}

/**
 * Halving the longest edge of a sliver would lay ever more thin pieces side by side. So a sliver is first cut along its
 * height, and the needles that this leaves are cut across, into a tip and a trapezoid. Returns the half's corner count.
 */
function bisectTriangle(panel: usize, piece: usize, side: i32, half: usize): i32 {
  let a = 0;
  for (let i = 1; i < 3; i++)
    if (chordSquared(piece, i, (i + 1) % 3) > MARGIN * chordSquared(piece, a, (a + 1) % 3)) a = i;
  const b = (a + 1) % 3;
  const apex = (a + 2) % 3;
  const base = chordSquared(piece, a, b);
  const foot = 0.5 + (chordSquared(piece, a, apex) - chordSquared(piece, b, apex)) / (2.0 * base);
  const height = chordSquared(piece, a, apex) / base - foot * foot;
  const overhang = min(foot, 1.0 - foot);
  const sliver = SLIVER * height < 1.0;
  if (!sliver || (overhang > 1e-6 && overhang * overhang > 5.0 * MARGIN * height)) {
    place(panel, piece, a, b, sliver ? foot : 0.5, corner(half, side === 0 ? a : b));
    return 3;
  }
  const tip = foot < 0.5 ? b : a;
  const heel = a + b - tip;
  place(panel, piece, tip, heel, 0.5, corner(half, 0));
  place(panel, piece, tip, apex, 0.5, corner(half, 1));
  place(panel, piece, tip, apex, side as f64, corner(half, 2));
  if (side === 1) place(panel, piece, heel, heel, 0, corner(half, 3));
  return 3 + side;
}

/** Makes `half` side 0 or 1 of a piece that is cut in two across its length. */
export function bisect(panel: usize, piece: usize, side: i32, half: usize): void {
  for (let offset: usize = 0; offset < (PIECE as usize); offset += 16)
    v128.store(half + offset, v128.load(piece + offset));
  let count = cornerCount(piece);
  if (count === 2) place(panel, piece, 0, 1, 0.5, corner(half, side));
  else if (count === 3) count = bisectTriangle(panel, piece, side, half);
  else {
    const across = chordSquared(piece, 0, 1) + chordSquared(piece, 2, 3);
    const e = chordSquared(piece, 1, 2) + chordSquared(piece, 3, 0) > MARGIN * across ? 1 : 0;
    place(panel, piece, e, e + 1, 0.5, corner(half, e + side));
    place(panel, piece, e + 2, (e + 3) % 4, 0.5, corner(half, (e + 3 - side) % 4));
  }
  measure(half, count);
}
