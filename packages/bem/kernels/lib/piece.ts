// A piece is a point, a segment or a triangle within a panel: what adaptive quadrature cuts up.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { mulAdd } from "../../../runtime/kernels/lib/simd";
import { CORNERS, PIECE } from "../../src/layout";
import { splat } from "./batch";
import { mapPoint } from "./surface";

// In doubles. First come three corners, each with two reference and three space coordinates.
const MIDDLE = 15;
const RADIUS = 18;
const SHARE = 19;

/** Lengths that differ by less are equal, so that rounding cannot change the rule when a mesh is moved or turned. */
export const MARGIN: f64 = 1.000001;

// @inline
function corner(piece: usize, index: i32): usize {
  return at<f64>(piece, 5 * index);
}

// @inline
export function middleOf(piece: usize): usize {
  return at<f64>(piece, MIDDLE);
}

// @inline
export function radiusOf(piece: usize): f64 {
  return get<f64>(piece, RADIUS);
}

/** The measure of a piece over that of the face from which it was cut. */
// @inline
export function shareOf(piece: usize): f64 {
  return get<f64>(piece, SHARE);
}

// @inline
export function distanceSquared(p: usize, q: usize): f64 {
  const x = get<f64>(p, 0) - get<f64>(q, 0);
  const y = get<f64>(p, 1) - get<f64>(q, 1);
  const z = get<f64>(p, 2) - get<f64>(q, 2);
  return x * x + y * y + z * z;
}

/** The panel's reference coordinates, as one pair, of the point that has those at `local` within the piece. */
// @inline
export function pointOf(piece: usize, local: usize): v128 {
  const origin = v128.load(piece);
  const along = mulAdd<f64>(splat(local, 0), f64x2.sub(v128.load(corner(piece, 1)), origin), origin);
  return mulAdd<f64>(splat(local, 1), f64x2.sub(v128.load(corner(piece, 2)), origin), along);
}

function measure(piece: usize, dimension: i32): void {
  for (let c = 0; c < 3; c++) {
    let sum: f64 = 0;
    for (let i = 0; i <= dimension; i++) sum += get<f64>(corner(piece, i), 2 + c);
    set<f64>(piece, MIDDLE + c, sum / ((dimension + 1) as f64));
  }
  let largest: f64 = 0;
  for (let i = 0; i <= dimension; i++) largest = max(largest, distanceSquared(corner(piece, i) + 16, middleOf(piece)));
  set<f64>(piece, RADIUS, sqrt(largest));
}

/** Makes `piece` a face of a panel. `corners` lists the face's corners, two bits each, the first in the lowest. */
export function faceOf(panel: usize, corners: i32, dimension: i32, piece: usize): void {
  for (let i = 0; i < 3; i++) {
    const index = (corners >> (2 * min(i, dimension))) & 3;
    const to = corner(piece, i);
    set<f64>(to, 0, index === 1 ? 1.0 : 0.0);
    set<f64>(to, 1, index === 2 ? 1.0 : 0.0);
    for (let c = 0; c < 3; c++) set<f64>(to, 2 + c, get<f64>(panel, CORNERS + 3 * index + c));
  }
  set<f64>(piece, SHARE, 1.0);
  measure(piece, dimension);
}

/** The corners 0, 1 and 2, for `faceOf`. */
export const WHOLE = 0b100100;

/** Makes `half` side 0 or 1 of a piece that is cut across its longest edge. */
export function bisect(panel: usize, piece: usize, dimension: i32, side: i32, half: usize): void {
  let edge = 0;
  let longest: f64 = 0;
  for (let i = 0; i < 2 * dimension - 1; i++) {
    const length = distanceSquared(corner(piece, i) + 16, corner(piece, (i + 1) % 3) + 16);
    if (length <= MARGIN * longest) continue;
    longest = length;
    edge = i;
  }
  for (let offset: usize = 0; offset < (PIECE as usize); offset += 16)
    v128.store(half + offset, v128.load(piece + offset));
  const moved = corner(half, (edge + side) % 3);
  const ends = f64x2.add(v128.load(corner(piece, edge)), v128.load(corner(piece, (edge + 1) % 3)));
  v128.store(moved, f64x2.mul(ends, f64x2.splat(0.5)));
  mapPoint(panel, moved);
  set<f64>(half, SHARE, 0.5 * shareOf(piece));
  measure(half, dimension);
}
