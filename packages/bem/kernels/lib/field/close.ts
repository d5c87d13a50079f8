// The field of a cell at a point close to it, by bisection, in coordinates whose origin is that point.
//
// The gradient of D u is taken as k^2 S (n u) + curl S (n x grad u), which is no more singular than that of S. The curl
// has a part along each edge at which u jumps, or beyond which the cells are integrated in another way.
import { at, get, increase } from "../../../../runtime/kernels/lib/memory";
import { mulAdd, zero } from "../../../../runtime/kernels/lib/simd";
import { BATCH, PIECE } from "../../../src/layout";
import { COARSE_RULE, EDGE_RULE, FINE_RULE, LEVELS } from "../../../src/potentials/layout";
import { accumulate, column, dot, minor, read, splat, square, total, write, writeComplex } from "../batch";
import { green, H, SQUARE, timesWavenumberSquared, WEIGHT } from "../green";
import {
  bisect,
  dimensionOf,
  faceOf,
  MARGIN,
  middleOf,
  pointOf,
  radiusOf,
  shareOf,
  simplicesOf,
  WHOLE,
} from "../piece";
import { AREA, AREA_NORMAL, BASIS, movePanel, POSITION, panelOf, sample, sampleAsEdge, size, XI } from "../surface";
import { advance, playedGradient, playedValue, playing, record, recording } from "../tape";
import {
  batch,
  CHARGE,
  cellDofs,
  DIPOLE,
  doubles,
  isClose,
  lanes,
  reach,
  rule,
  rulePoints,
  sampled,
  singles,
  spare,
  writeCharge,
} from "./state";

/** Pieces are cut until the point is this many of their radii away. */
const SEPARATION: f64 = 3.0;

/** For each function of the cell, the value and gradient of its single layer and of its double layer: 8 complex numbers. */
let integrals: usize = 0;
let panel: usize = 0;
let target: usize = 0;
let shift: usize = 0;
let pending: i32 = 0;
/** The edge at hand runs from this corner to the next; -1 stands for the face. */
let edge: i32 = -1;

// @inline
export function lengthSquared(p: usize): f64 {
  return get<f64>(p, 0) * get<f64>(p, 0) + get<f64>(p, 1) * get<f64>(p, 1) + get<f64>(p, 2) * get<f64>(p, 2);
}

function evaluateKernels(): void {
  for (let to = batch; to < at<f64>(batch, pending); to += 16) {
    const y = column(sampled(to), POSITION);
    write(to, SQUARE, square(read(y, 0), read(y, 1), read(y, 2)));
  }
  green(batch, pending);
  for (let to = batch; to < at<f64>(batch, pending); to += 16) {
    const y = column(sampled(to), POSITION);
    const height = f64x2.neg(dot(read(y, 0), read(y, 1), read(y, 2), sampled(to), AREA_NORMAL));
    writeCharge(to, read(y, 0), read(y, 1), read(y, 2));
    write(to, DIPOLE, f64x2.mul(read(to, H), height));
    write(to, DIPOLE + 1, f64x2.mul(read(to, H + 1), height));
  }
}

/** `evaluateKernels` for a supplied Green's function. */
function tapeKernels(): void {
  for (let to = batch; to < at<f64>(batch, pending); to += 8) {
    const weight = splat(column(to, WEIGHT), 0);
    let slope = zero();
    for (let c = 0; c < 3; c++) {
      const x = get<f64>(target, c) + get<f64>(shift, c);
      if (recording) record(c, x, x + load<f64>(column(sampled(to), POSITION + c)));
      else {
        writeComplex(to, CHARGE + 2 + 2 * c, f64x2.mul(weight, playedGradient(true, c)));
        slope = mulAdd<f64>(playedGradient(false, c), splat(column(sampled(to), AREA_NORMAL + c), 0), slope);
      }
    }
    if (playing) writeComplex(to, CHARGE, f64x2.mul(weight, playedValue()));
    writeComplex(to, DIPOLE, f64x2.mul(weight, slope));
    advance();
  }
  for (let c = CHARGE; c <= DIPOLE; c += 2) writeComplex(at<f64>(batch, pending), c, zero());
}

/** The sum over the batch of a complex column times two real ones of the sample. */
function weighted(kernel: i32, first: i32, second: i32): v128 {
  let re = zero();
  let im = zero();
  for (let from = batch; from < at<f64>(batch, pending); from += 16) {
    const factor = f64x2.mul(read(sampled(from), first), read(sampled(from), second));
    re = mulAdd<f64>(factor, read(from, kernel), re);
    im = mulAdd<f64>(factor, read(from, kernel + 1), im);
  }
  return total(re, im);
}

/** Adds the integrals of the function in column `own` of the sample. */
function addFunction(own: i32, sums: usize): void {
  for (let row = 0; row < 4; row++) accumulate(at<v128>(sums, row), weighted(CHARGE + 2 * row, own, AREA));
  accumulate(at<v128>(sums, 4), weighted(DIPOLE, own, XI));
  for (let c = 0; c < 3; c++) {
    const next = (c + 1) % 3;
    const last = (c + 2) % 3;
    let re = zero();
    let im = zero();
    for (let from = batch; from < at<f64>(batch, pending); from += 16) {
      const a = read(sampled(from), own + 1 + last);
      const b = read(sampled(from), own + 1 + next);
      re = f64x2.add(re, minor(read(from, CHARGE + 2 + 2 * next), a, read(from, CHARGE + 2 + 2 * last), b));
      im = f64x2.add(im, minor(read(from, CHARGE + 3 + 2 * next), a, read(from, CHARGE + 3 + 2 * last), b));
    }
    accumulate(
      at<v128>(sums, 5 + c),
      f64x2.add(total(re, im), timesWavenumberSquared(weighted(CHARGE, own, AREA_NORMAL + c))),
    );
  }
}

function flush(): void {
  sample(panel, sampled(batch), pending);
  if (edge >= 0) sampleAsEdge(panel, sampled(batch), pending, edge === 2 ? 0 : 1 - 2 * edge, edge === 2 ? -1 : edge);
  if (recording || playing) tapeKernels();
  else evaluateKernels();
  // The reference coordinates have served, and make room for a column of ones.
  for (let to = batch; to < at<f64>(batch, pending); to += 16) write(sampled(to), XI, f64x2.splat(1.0));
  if (!recording) for (let i = 0; i < size; i++) addFunction(BASIS + 4 * i, at<v128>(integrals, 8 * i));
  pending = 0;
}

function queue(piece: usize, simplex: i32, index: i32): void {
  if (pending + rulePoints(index) > BATCH) flush();
  const share = shareOf(piece, simplex);
  for (let p = rule(index); p < rule(index + 1); p += 32) {
    const to = at<f64>(batch, pending++);
    // Writing both lanes leaves a valid point of no weight after the last.
    const point = pointOf(piece, simplex, p);
    write(sampled(to), XI, v128.shuffle<f64>(point, point, 0, 0));
    write(sampled(to), XI + 1, v128.shuffle<f64>(point, point, 1, 1));
    write(to, WEIGHT, f64x2.replace_lane(zero(), 0, share * get<f64>(p, 3)));
  }
}

function subdivide(piece: usize, depth: i32): void {
  const radii = (MARGIN * sqrt(lengthSquared(middleOf(piece)))) / radiusOf(piece);
  if (radii >= SEPARATION || depth === LEVELS) {
    const index = dimensionOf(piece) === 1 ? EDGE_RULE : radii >= 2.0 * reach ? COARSE_RULE : FINE_RULE;
    for (let simplex = 0; simplex < simplicesOf(piece); simplex++) queue(piece, simplex, index);
    return;
  }
  for (let side = 0; side < 2; side++) {
    bisect(panel, piece, side, piece + PIECE);
    subdivide(piece + PIECE, depth + 1);
  }
}

function integrate(which: i32): void {
  edge = which;
  memory.fill(integrals, 0, 128 * size);
  if (edge < 0) faceOf(panel, WHOLE, 3, spare);
  else faceOf(panel, edge | (((edge + 1) % 3) << 2), 2, spare);
  subdivide(spare, 0);
  flush();
}

/** Adds the integrals times the densities. With a dof `across` the edge, this cell takes half of the jump to it. */
function addIntegrals(cell: i32, across: i32, out: usize): void {
  for (let i = 0; i < size; i++) {
    const own = 2 * lanes * get<i32>(cellDofs, cell * size + i);
    for (let layer = 0; layer < 2; layer++) {
      const density = layer === 0 ? singles : doubles;
      for (let lane = 0; lane < lanes; lane++) {
        let a = get<f64>(density, own + lane);
        let b = get<f64>(density, own + lanes + lane);
        if (across >= 0) {
          a = 0.5 * (a - get<f64>(density, 2 * lanes * across + lane));
          b = 0.5 * (b - get<f64>(density, 2 * lanes * across + lanes + lane));
        }
        for (let row = 0; row < 4; row++) {
          const z = at<v128>(integrals, 8 * i + 4 * layer + row);
          increase<f64>(out, 2 * lanes * row + lane, get<f64>(z, 0) * a - get<f64>(z, 1) * b);
          increase<f64>(out, 2 * lanes * row + lanes + lane, get<f64>(z, 0) * b + get<f64>(z, 1) * a);
        }
      }
    }
  }
}

/** Adds the field of a cell at `point` plus `offset`. `neighbours` has the cell across each edge of each, or -1. */
export function addCloseCell(
  cell: i32,
  neighbours: usize,
  constant: bool,
  point: usize,
  offset: usize,
  out: usize,
): void {
  integrals = spare + (LEVELS + 1) * PIECE;
  panel = at<v128>(integrals, 8 * size);
  target = point;
  shift = offset;
  pending = 0;
  movePanel(panelOf(cell), point, offset, panel);
  for (let e = -1; e < 3; e++) {
    const other = e < 0 ? -1 : get<i32>(neighbours, 3 * cell + e);
    const joined = other >= 0 && isClose(other, point);
    if (joined && !constant) continue;
    integrate(e);
    if (!recording) addIntegrals(cell, joined ? get<i32>(cellDofs, other * size) : -1, out);
  }
}
