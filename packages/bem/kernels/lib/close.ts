// Flat panels that are too close for cutting them up: across a narrow gap, or with a sliver. The inner integral is in
// closed form. That leaves a function that is smooth but near the inner panel's edges, so the outer panel is swept by
// lines that cross those edges, with graded rules. The cost grows as the logarithm of the ratio, and then no further.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { mulAdd, sumOfPair, zero } from "../../../runtime/kernels/lib/simd";
import { CORNERS, DIAMETER, ENTRY, JACOBIAN, NORMAL } from "../../src/layout";
import { accumulate, splat } from "./batch";
import { CLOSED_FORM_BYTES, CORNER, describeEdges, EDGE, potentials, SIDE, TANGENT } from "./closed-form";
import { gradedRule } from "./graded";
import { timesWavenumberSquared } from "./green";
import { ADJOINT, DOUBLE, SINGLE } from "./integrand";
import { MARGIN } from "./piece";

/** Grading ends at these shares of the outer panel's height: along a line, and from line to line, where all is smoother. */
const FINEST_ALONG: f64 = 1e-4;
const FINEST_ACROSS: f64 = 0.01;
/** Panels that are closer than this share of their size lie on each other. */
const CONTACT: f64 = 1e-6;
const DIRECTIONS = 12;

// Bytes into the scratch space. The outer panel's corners and normal, and all points, are in the inner panel's frame.
const EDGES: usize = 0;
const OUTER: usize = 192;
const OUTER_NORMAL: usize = OUTER + 72;
/** The hat functions of the outer panel at both ends of a line, and those ends. */
const END_HATS: usize = 320;
const ENDS: usize = END_HATS + 48;
/** For each corner of the outer panel, its coordinate across the lines. */
const LEVELS: usize = 448;
const PLACES_ALONG: usize = 512;
const PLACES_ACROSS: usize = 704;
const VALUES: usize = 1088;
const SUMS: usize = VALUES + 288;
const WORK: usize = SUMS + 864;
const RULES: usize = WORK + CLOSED_FORM_BYTES;

let base: usize = 0;
let jacobian: f64 = 0;
let contact: f64 = 0;

// @inline
function outerAt(corner: i32, c: i32): f64 {
  return get<f64>(base + OUTER, 3 * corner + c);
}

// @inline
function edgeAt(edge: i32, index: i32): f64 {
  return get<f64>(base + EDGES, EDGE * edge + index);
}

/** Writes a vector, less `origin` unless that is 0, in the frame whose x runs along the first edge of `panel`. */
function toFrame(panel: usize, vector: usize, origin: usize, to: usize): void {
  let x: f64 = 0;
  let y: f64 = 0;
  let z: f64 = 0;
  let square: f64 = 0;
  for (let c = 0; c < 3; c++) {
    const value = get<f64>(vector, c) - (origin ? get<f64>(origin, c) : 0.0);
    const p = (c + 1) % 3;
    const q = (c + 2) % 3;
    x += value * firstEdge(panel, c);
    y +=
      value * (get<f64>(panel, NORMAL + p) * firstEdge(panel, q) - get<f64>(panel, NORMAL + q) * firstEdge(panel, p));
    z += value * get<f64>(panel, NORMAL + c);
    square += firstEdge(panel, c) * firstEdge(panel, c);
  }
  set<f64>(to, 0, x / sqrt(square));
  set<f64>(to, 1, y / sqrt(square));
  set<f64>(to, 2, z);
}

// @inline
function firstEdge(panel: usize, c: i32): f64 {
  return get<f64>(panel, CORNERS + 3 + c) - get<f64>(panel, CORNERS + c);
}

/**
 * Appends to `places` where the segment from `p` to `q` passes the inner panel's corners and edges, in a coordinate that
 * runs along it from `from` to `to`. Returns their end.
 */
function listPlaces(p: usize, q: usize, from: f64, to: f64, finest: f64, places: usize): usize {
  const ux = get<f64>(q, 0) - get<f64>(p, 0);
  const uy = get<f64>(q, 1) - get<f64>(p, 1);
  const uz = get<f64>(q, 2) - get<f64>(p, 2);
  const square = ux * ux + uy * uy + uz * uz;
  for (let k = 0; k < 6; k++) {
    const e = k >> 1;
    // At a corner all of the way counts, and at an edge only the part across it.
    const tx = k & 1 ? edgeAt(e, TANGENT) : 0.0;
    const ty = k & 1 ? edgeAt(e, TANGENT + 1) : 0.0;
    const wx = edgeAt(e, CORNER) - get<f64>(p, 0);
    const wy = edgeAt(e, CORNER + 1) - get<f64>(p, 1);
    const wz = -get<f64>(p, 2);
    const ut = ux * tx + uy * ty;
    const wt = wx * tx + wy * ty;
    const speed = square - ut * ut;
    if (!(speed > 1e-12 * square)) continue;
    const t = (ux * wx + uy * wy + uz * wz - ut * wt) / speed;
    const along = t * ut - wt;
    if (k & 1 && (along < 0 || along > edgeAt(e, SIDE))) continue;
    const dx = t * ux - wx - along * tx;
    const dy = t * uy - wy - along * ty;
    const dz = t * uz - wz;
    set<f64>(places, 0, from + t * (to - from));
    set<f64>(places, 1, max(finest, abs(to - from) * sqrt((dx * dx + dy * dy + dz * dz) / speed)));
    places += 16;
  }
  return places;
}

/** Coordinate c of the unit vector of the outer plane that is turned from the first edge by the angle (cosine, sine). */
function turned(cosine: f64, sine: f64, c: i32): f64 {
  let square: f64 = 0;
  for (let d = 0; d < 3; d++) square += (outerAt(1, d) - outerAt(0, d)) * (outerAt(1, d) - outerAt(0, d));
  const p = (c + 1) % 3;
  const q = (c + 2) % 3;
  const normal = base + OUTER_NORMAL;
  const side =
    get<f64>(normal, p) * (outerAt(1, q) - outerAt(0, q)) - get<f64>(normal, q) * (outerAt(1, p) - outerAt(0, p));
  return (cosine * (outerAt(1, c) - outerAt(0, c)) + sine * side) / sqrt(square);
}

/** Picks the lines that are furthest from parallel to any inner edge, and lists the places across them. Returns their number. */
function chooseLines(finest: f64): i32 {
  let best: f64 = 2;
  let bestCosine: f64 = 1;
  let bestSine: f64 = 0;
  for (let d = 0, cosine: f64 = 1, sine: f64 = 0; d < DIRECTIONS; d++) {
    let worst: f64 = 0;
    for (let e = 0; e < 3; e++)
      worst = max(
        worst,
        abs(turned(cosine, sine, 0) * edgeAt(e, TANGENT) + turned(cosine, sine, 1) * edgeAt(e, TANGENT + 1)),
      );
    if (MARGIN * worst < best) {
      best = worst;
      bestCosine = cosine;
      bestSine = sine;
    }
    const before = cosine;
    cosine = 0.9659258262890683 * before - 0.25881904510252074 * sine;
    sine = 0.25881904510252074 * before + 0.9659258262890683 * sine;
  }
  const ax = turned(-bestSine, bestCosine, 0);
  const ay = turned(-bestSine, bestCosine, 1);
  const az = turned(-bestSine, bestCosine, 2);
  for (let i = 0; i < 3; i++) set<f64>(base + LEVELS, i, ax * outerAt(i, 0) + ay * outerAt(i, 1) + az * outerAt(i, 2));
  let places = base + PLACES_ACROSS;
  for (let i = 0; i < 3; i++) {
    const next = (i + 1) % 3;
    const from = get<f64>(base + LEVELS, i);
    const to = get<f64>(base + LEVELS, next);
    const start = places;
    const end = listPlaces(at<f64>(base + OUTER, 3 * i), at<f64>(base + OUTER, 3 * next), from, to, finest, start);
    // What lies beyond the ends of this edge is for the other edges to report.
    for (let place = start; place < end; place += 16) {
      const level = load<f64>(place);
      if (abs(2.0 * level - from - to) > 1.5 * abs(to - from) || abs(to - from) < finest) continue;
      v128.store(places, v128.load(place));
      places += 16;
    }
    let height: f64 = 0;
    for (let c = 0; c < 3; c++)
      height += get<f64>(base + OUTER_NORMAL, c) * ((c < 2 ? edgeAt(i, CORNER + c) : 0.0) - outerAt(0, c));
    set<f64>(places, 0, ax * edgeAt(i, CORNER) + ay * edgeAt(i, CORNER + 1));
    set<f64>(places, 1, max(finest, abs(height)));
    places += 16;
  }
  return ((places - base - PLACES_ACROSS) >> 4) as i32;
}

/** Makes end 0 or 1 of the line at `level` its point on the outer edge between two corners. */
function placeEnd(end: i32, level: f64, from: i32, to: i32): void {
  const share = (level - get<f64>(base + LEVELS, from)) / (get<f64>(base + LEVELS, to) - get<f64>(base + LEVELS, from));
  for (let c = 0; c < 3; c++) {
    set<f64>(base + ENDS, 3 * end + c, outerAt(from, c) + share * (outerAt(to, c) - outerAt(from, c)));
    set<f64>(base + END_HATS, 3 * end + c, c === from ? 1.0 - share : c === to ? share : 0.0);
  }
}

// @inline
function between(ends: usize, c: i32, t: v128): v128 {
  return mulAdd<f64>(t, f64x2.sub(splat(ends, 3 + c), splat(ends, c)), splat(ends, c));
}

/** Adds the line between the two ends to the sums. Returns the area over which it lies on the inner panel. */
function addLine(width: f64, finest: f64, rule: usize): f64 {
  const ends = base + ENDS;
  let square: f64 = 0;
  for (let c = 0; c < 3; c++)
    square += (get<f64>(ends, 3 + c) - get<f64>(ends, c)) * (get<f64>(ends, 3 + c) - get<f64>(ends, c));
  if (!(square > 0)) return 0;
  const places = base + PLACES_ALONG;
  const count = ((listPlaces(ends, ends + 24, 0, 1, max(1e-6, finest / sqrt(square)), places) - places) >> 4) as i32;
  let covered = zero();
  for (let end = gradedRule(0, 1, places, count, rule); rule < end; rule += 32) {
    const t = v128.shuffle<f64>(v128.load(rule), v128.load(rule, 16), 0, 2);
    const weight = f64x2.mul(
      v128.shuffle<f64>(v128.load(rule), v128.load(rule, 16), 1, 3),
      f64x2.splat(width * sqrt(square)),
    );
    const z = between(ends, 2, t);
    const values = base + VALUES;
    const angle = potentials(
      base + EDGES,
      jacobian,
      between(ends, 0, t),
      between(ends, 1, t),
      z,
      base + OUTER_NORMAL,
      base + WORK,
      values,
    );
    const touches = v128.and(
      f64x2.lt(f64x2.abs(z), f64x2.splat(contact)),
      f64x2.gt(f64x2.abs(angle), f64x2.splat(6.0)),
    );
    covered = f64x2.add(covered, v128.and(touches, weight));
    for (let i = 0; i < 3; i++) {
      const factor = f64x2.mul(weight, between(base + END_HATS, i, t));
      for (let offset: usize = 0; offset < 288; offset += 16)
        accumulate(base + SUMS + 288 * i + offset, f64x2.mul(factor, v128.load(values + offset)));
    }
  }
  return sumOfPair(covered);
}

/**
 * Adds V, K and K' for the two terms of G that `potentials` has to the entries `local`. Returns the share of the smaller
 * panel that lies on the other.
 */
export function addClosedForm(test: usize, trial: usize, local: usize, scratch: usize): f64 {
  // The error is a share of the outer panel's area.
  const swapped = MARGIN * get<f64>(trial, JACOBIAN) < get<f64>(test, JACOBIAN);
  const outer = swapped ? trial : test;
  const inner = swapped ? test : trial;
  base = scratch;
  jacobian = get<f64>(inner, JACOBIAN);
  contact = CONTACT * get<f64>(outer, DIAMETER);
  const origin = at<f64>(inner, CORNERS);
  for (let i = 0; i < 3; i++) {
    toFrame(inner, at<f64>(inner, CORNERS + 3 * i), origin, at<f64>(base + EDGES, EDGE * i + CORNER));
    toFrame(inner, at<f64>(outer, CORNERS + 3 * i), origin, at<f64>(base + OUTER, 3 * i));
  }
  toFrame(inner, at<f64>(outer, NORMAL), 0, base + OUTER_NORMAL);
  describeEdges(base + EDGES, jacobian);
  memory.fill(base + SUMS, 0, 864);

  const height = max(get<f64>(outer, JACOBIAN) / get<f64>(outer, DIAMETER), 1e-4 * get<f64>(outer, DIAMETER));
  const places = chooseLines(FINEST_ACROSS * height);
  const levels = base + LEVELS;
  let low = 0;
  for (let i = 1; i < 3; i++) if (get<f64>(levels, i) < get<f64>(levels, low)) low = i;
  const high = get<f64>(levels, (low + 1) % 3) > get<f64>(levels, (low + 2) % 3) ? (low + 1) % 3 : (low + 2) % 3;
  const middle = 3 - low - high;
  let covered: f64 = 0;
  for (let half = 0; half < 2; half++) {
    const from = half === 0 ? low : middle;
    const to = half === 0 ? middle : high;
    if (!(get<f64>(levels, to) > get<f64>(levels, from))) continue;
    const end = gradedRule(get<f64>(levels, from), get<f64>(levels, to), base + PLACES_ACROSS, places, base + RULES);
    for (let point = base + RULES; point < end; point += 16) {
      placeEnd(0, load<f64>(point), low, high);
      placeEnd(1, load<f64>(point), from, to);
      covered += addLine(load<f64>(point, 8), FINEST_ALONG * height, end);
    }
  }

  for (let e = 0; e < 27; e++) {
    const operator = e % 3;
    const sums = base + SUMS + 96 * (e / 3) + 16 * operator;
    const first = f64x2.replace_lane(zero(), 0, sumOfPair(v128.load(sums)));
    const second = f64x2.replace_lane(zero(), 0, -0.5 * sumOfPair(v128.load(sums, 48)));
    const entry = local + ENTRY * (swapped ? 3 * ((e / 3) % 3) + e / 9 : e / 3);
    const part = operator === 0 ? SINGLE : (operator === 1) !== swapped ? DOUBLE : ADJOINT;
    accumulate(entry + part, f64x2.mul(f64x2.add(first, timesWavenumberSquared(second)), f64x2.splat(0.25 / Math.PI)));
  }
  return (2.0 * covered) / get<f64>(outer, JACOBIAN);
}
