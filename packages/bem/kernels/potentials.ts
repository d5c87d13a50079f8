// The potential S single + D double of two densities, with its gradient, off the surface and infinitely far from it.
import { lastCosine, sinCos } from "../../runtime/kernels/lib/elementary";
import { at, get, type In, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, sumOfPair, zero } from "../../runtime/kernels/lib/simd";
import { BATCH, DEEPEST, PIECE } from "../src/layout";
import { accumulate, column, dot, minor, read, splat, square, write } from "./lib/batch";
import { G, GREEN_COLUMNS, green, H, SQUARE, useWavenumber, WEIGHT } from "./lib/green";
import {
  bisect,
  distanceSquared,
  faceOf,
  MARGIN,
  middleOf,
  pointOf,
  radiusOf,
  shareOf,
  simplicesOf,
  WHOLE,
} from "./lib/piece";
import {
  AREA,
  AREA_NORMAL,
  BASIS,
  POSITION,
  panelOf,
  sample,
  sampleColumns,
  size,
  useSurface,
  XI,
} from "./lib/surface";

// The columns of one real density: the single layer's times the Jacobian, the double layer's, and the curl of that.
const SINGLE = 0;
const DOUBLE = 1;
const CURL = 2;
const DENSITY_COLUMNS = 5;

// Scratch space: the columns of `green`, a sample, the densities (real parts first), pieces and sums.
let batch: usize = 0;
let densities: usize = 0;
let pieces: usize = 0;
let sums: usize = 0;
let pending: i32 = 0;
let rule: usize = 0;
let ruleEnd: usize = 0;
let lanes: i32 = 0;
let wavenumber: f64 = 0;
let singles: usize = 0;
let doubles: usize = 0;
let cellNodes: usize = 0;

// @inline
function sampled(to: usize): usize {
  return column(to, GREEN_COLUMNS);
}

function prepare(
  points: usize,
  count: i32,
  k: f64,
  vectors: i32,
  nodes: usize,
  single: usize,
  double: usize,
  scratch: usize,
): void {
  rule = points;
  ruleEnd = at<f64>(points, 4 * count);
  wavenumber = k;
  useWavenumber(k, 0);
  lanes = vectors;
  cellNodes = nodes;
  singles = single;
  doubles = double;
  batch = scratch;
  densities = column(sampled(batch), sampleColumns());
  pieces = column(densities, 2 * lanes * DENSITY_COLUMNS);
  sums = pieces + (DEEPEST + 1) * PIECE;
  pending = 0;
}

function queue(piece: usize, simplex: i32): void {
  const share = shareOf(piece, simplex);
  for (let p = rule; p < ruleEnd; p += 32) {
    const to = at<f64>(batch, pending++);
    // Writing both lanes leaves a valid point of no weight after the last.
    const point = pointOf(piece, simplex, p);
    write(sampled(to), XI, v128.shuffle<f64>(point, point, 0, 0));
    write(sampled(to), XI + 1, v128.shuffle<f64>(point, point, 1, 1));
    write(to, WEIGHT, f64x2.replace_lane(zero(), 0, share * get<f64>(p, 3)));
  }
}

function sampleDensities(cell: i32): void {
  sample(panelOf(cell), sampled(batch), pending);
  for (let part = 0; part < 2 * lanes; part++) {
    for (let q: usize = 0; q < ((8 * pending) as usize); q += 16) {
      let single = zero();
      let double = zero();
      let x = zero();
      let y = zero();
      let z = zero();
      for (let i = 0; i < size; i++) {
        const index = 2 * lanes * get<i32>(cellNodes, cell * size + i) + part;
        const own = column(sampled(batch + q), BASIS + 4 * i);
        const coefficient = splat(doubles, index);
        single = mulAdd<f64>(splat(singles, index), read(own, 0), single);
        double = mulAdd<f64>(coefficient, read(own, 0), double);
        x = mulAdd<f64>(coefficient, read(own, 1), x);
        y = mulAdd<f64>(coefficient, read(own, 2), y);
        z = mulAdd<f64>(coefficient, read(own, 3), z);
      }
      const to = column(densities + q, part * DENSITY_COLUMNS);
      write(to, SINGLE, f64x2.mul(single, read(sampled(batch + q), AREA)));
      write(to, DOUBLE, double);
      write(to, CURL, x);
      write(to, CURL + 1, y);
      write(to, CURL + 2, z);
    }
  }
}

/** Adds (re + i im) times part `part` of the densities to the sums of one output, which are laid out like those parts. */
// @inline
function addPart(output: i32, part: i32, re: v128, im: v128): void {
  const real = part < lanes;
  accumulate(at<v128>(sums, 2 * lanes * output + part), re);
  accumulate(at<v128>(sums, 2 * lanes * output + (real ? part + lanes : part - lanes)), real ? im : f64x2.neg(im));
}

/** Adds G g + H h. */
// @inline
function addTerm(output: i32, part: i32, from: usize, g: v128, h: v128): void {
  const re = mulAdd<f64>(read(from, G), g, f64x2.mul(read(from, H), h));
  addPart(output, part, re, mulAdd<f64>(read(from, G + 1), g, f64x2.mul(read(from, H + 1), h)));
}

// @inline
function offset(point: usize, from: usize, c: i32): v128 {
  return f64x2.sub(splat(point, c), read(sampled(from), POSITION + c));
}

/** The gradient of D u is taken as k^2 S (n u) + curl S (n x grad u), which is no more singular than that of S. */
function flush(cell: i32, point: usize): void {
  sampleDensities(cell);
  for (let to = batch; to < at<f64>(batch, pending); to += 16) {
    write(to, SQUARE, square(offset(point, to, 0), offset(point, to, 1), offset(point, to, 2)));
  }
  green(batch, pending);
  for (let from = batch; from < at<f64>(batch, pending); from += 16) {
    const x = offset(point, from, 0);
    const y = offset(point, from, 1);
    const z = offset(point, from, 2);
    const normal = column(sampled(from), AREA_NORMAL);
    const height = dot(x, y, z, normal, 0);
    for (let part = 0; part < 2 * lanes; part++) {
      const density = column(densities + (from - batch), part * DENSITY_COLUMNS);
      const single = read(density, SINGLE);
      const wave = f64x2.mul(f64x2.splat(wavenumber * wavenumber), read(density, DOUBLE));
      const cx = read(density, CURL);
      const cy = read(density, CURL + 1);
      const cz = read(density, CURL + 2);
      addTerm(0, part, from, single, f64x2.mul(height, read(density, DOUBLE)));
      addTerm(1, part, from, f64x2.mul(wave, read(normal, 0)), mulSub<f64>(x, single, minor(cy, z, cz, y)));
      addTerm(2, part, from, f64x2.mul(wave, read(normal, 1)), mulSub<f64>(y, single, minor(cz, x, cx, z)));
      addTerm(3, part, from, f64x2.mul(wave, read(normal, 2)), mulSub<f64>(z, single, minor(cx, y, cy, x)));
    }
  }
  pending = 0;
}

/** Queues the piece at `depth`, cut until `point` is `separation` radii from each part. Returns the deepest level. */
function subdivide(cell: i32, point: usize, separation: f64, depth: i32): i32 {
  const piece = pieces + depth * PIECE;
  const reach = separation * radiusOf(piece);
  if (MARGIN * distanceSquared(point, middleOf(piece)) >= reach * reach) {
    for (let simplex = 0; simplex < simplicesOf(piece); simplex++) {
      if (pending + (((ruleEnd - rule) / 32) as i32) > BATCH) flush(cell, point);
      queue(piece, simplex);
    }
    return depth;
  }
  let deepest = depth;
  for (let side = 0; side < 2 && deepest < DEEPEST; side++) {
    bisect(panelOf(cell), piece, side, piece + PIECE);
    deepest = max(deepest, subdivide(cell, point, separation, depth + 1));
  }
  return deepest;
}

/** Adds up the two lanes of each of `count` sums. */
function collect(out: usize, count: i32): void {
  for (let e = 0; e < count; e++) set<f64>(out, e, sumOfPair(v128.load(at<v128>(sums, e))));
}

/** Fills four rows of `out` for each point: the value and the gradient. `depths` gets the bisections that it took. */
export function nearField(
  begin: i32,
  end: i32,
  panels: In<f64>,
  basis: In<f64>,
  functions: i32,
  degree: i32,
  cellCount: i32,
  nodes: In<i32>,
  rulePoints: In<f64>,
  ruleCount: i32,
  separation: f64,
  k: f64,
  vectors: i32,
  single: In<f64>,
  double: In<f64>,
  points: In<f64>,
  out: Out<f64>,
  depths: Out<i32>,
  scratch: Scratch,
): void {
  useSurface(panels, basis, functions, degree);
  prepare(rulePoints, ruleCount, k, vectors, nodes, single, double, scratch);
  for (let p = begin; p < end; p++) {
    memory.fill(sums, 0, 16 * 8 * lanes);
    let deepest = 0;
    for (let cell = 0; cell < cellCount; cell++) {
      faceOf(panelOf(cell), WHOLE, 3, pieces);
      deepest = max(deepest, subdivide(cell, at<f64>(points, 3 * p), separation, 0));
      flush(cell, at<f64>(points, 3 * p));
    }
    set<i32>(depths, p, deepest);
    collect(at<f64>(out, 8 * lanes * p), 8 * lanes);
  }
}

/** Adds the integral of exp(-i k s.y) (single - i k s.n double) over the sample to the sums of one output. */
function radiate(direction: usize, output: i32): void {
  const x = f64x2.splat(wavenumber * get<f64>(direction, 0));
  const y = f64x2.splat(wavenumber * get<f64>(direction, 1));
  const z = f64x2.splat(wavenumber * get<f64>(direction, 2));
  for (let from = batch; from < at<f64>(batch, pending); from += 16) {
    const weight = f64x2.mul(read(from, WEIGHT), f64x2.splat(0.25 / Math.PI));
    const im = f64x2.mul(sinCos(f64x2.neg(dot(x, y, z, sampled(from), POSITION))), weight);
    const re = f64x2.mul(lastCosine(), weight);
    const slope = dot(x, y, z, sampled(from), AREA_NORMAL);
    for (let part = 0; part < 2 * lanes; part++) {
      const density = column(densities + (from - batch), part * DENSITY_COLUMNS);
      const single = read(density, SINGLE);
      const double = f64x2.mul(slope, read(density, DOUBLE));
      addPart(output, part, mulAdd<f64>(re, single, f64x2.mul(im, double)), minor(im, single, re, double));
    }
  }
}

/** Fills one row of `out` for each unit direction. */
export function farField(
  begin: i32,
  end: i32,
  panels: In<f64>,
  basis: In<f64>,
  functions: i32,
  degree: i32,
  cellCount: i32,
  nodes: In<i32>,
  rulePoints: In<f64>,
  ruleCount: i32,
  k: f64,
  vectors: i32,
  single: In<f64>,
  double: In<f64>,
  directions: In<f64>,
  out: Out<f64>,
  scratch: Scratch,
): void {
  useSurface(panels, basis, functions, degree);
  prepare(rulePoints, ruleCount, k, vectors, nodes, single, double, scratch);
  memory.fill(sums, 0, 16 * 2 * lanes * (end - begin));
  for (let cell = 0; cell < cellCount; cell++) {
    faceOf(panelOf(cell), WHOLE, 3, pieces);
    queue(pieces, 0);
    sampleDensities(cell);
    for (let d = begin; d < end; d++) radiate(at<f64>(directions, 3 * d), d - begin);
    pending = 0;
  }
  collect(at<f64>(out, 2 * lanes * begin), 2 * lanes * (end - begin));
}
