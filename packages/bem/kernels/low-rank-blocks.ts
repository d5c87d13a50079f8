// The low-rank blocks of compressed operators. src/compression/far-field.ts says how.
import { at, get, type In, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { mulAdd, sumOfPair, zero } from "../../runtime/kernels/lib/simd";
import {
  BEGIN,
  CELL_COUNT,
  CHANNELS,
  CLOUD,
  END,
  EXPANSION,
  FIRST_CELL,
  FUNCTION,
  FUNCTIONS_AT_ONCE,
  MOMENTS,
  PLANES,
  SAMPLE_FUNCTIONS,
  SAMPLE_NORMAL,
  SLOPE_X,
  SLOPE_Y,
  TEST_CLOUD,
  TRIAL_CLOUD,
  VALUE,
} from "../src/compression/layout";
import {
  COLUMN_STEP,
  COLUMNS,
  FIRST_COLUMN,
  FIRST_ROW,
  LENGTH,
  PLANE,
  RANK,
  RECORD,
  ROW_STEP,
  ROWS,
  START,
  TARGET,
} from "../src/hmatrix/layout";
import { BATCH } from "../src/layout";
import { step, useProbes } from "./hmatrix/cross";
import { addLine, onward } from "./hmatrix/lines";
import { bytesOf, clear, entryOf, planeOf, setEntry } from "./hmatrix/planar";
import { column, read, splat, square, write } from "./lib/batch";
import { G, GREEN_COLUMNS, green, H, SQUARE, useWavenumber, WEIGHT } from "./lib/green";
import { AREA, AREA_NORMAL, BASIS, POSITION, panelOf, sample, useSurface, XI } from "./lib/surface";
import { advance, cursor, playedGradient, playedValue, record as recordPoint, useTape } from "./lib/tape";

/** The samples of cells at the `points` points of a rule, which has xi, eta, a spare number and the weight for each. */
export function sampleCells(
  begin: i32,
  end: i32,
  panels: In<f64>,
  basis: In<f64>,
  functions: i32,
  degree: i32,
  rule: In<f64>,
  points: i32,
  samples: Out<f64>,
  scratch: Scratch,
): void {
  useSurface(panels, basis, functions, degree);
  for (let q = 0; q <= points; q++)
    for (let c = 0; c < 2; c++) set<f64>(column(scratch, XI + c), q, get<f64>(rule, 4 * min(q, points - 1) + c));
  for (let cell = begin; cell < end; cell++) {
    sample(panelOf(cell), scratch, points);
    for (let q = 0; q < points; q++) {
      const to = at<f64>(samples, (cell * points + q) * (SAMPLE_FUNCTIONS + 4 * functions));
      const area = get<f64>(column(scratch, AREA), q);
      for (let c = 0; c < 3; c++) {
        set<f64>(to, c, get<f64>(column(scratch, POSITION + c), q));
        set<f64>(to, SAMPLE_NORMAL + c, get<f64>(column(scratch, AREA_NORMAL + c), q) / area);
      }
      for (let e = 0; e < 4 * functions; e++) {
        const weight = get<f64>(rule, 4 * q + 3) * (e & 3 ? 1.0 : area);
        set<f64>(to, SAMPLE_FUNCTIONS + e, weight * get<f64>(column(scratch, BASIS + e), q));
      }
    }
  }
}

/** Fills the planes of clouds. Their padding repeats the last point. */
export function placeClouds(
  begin: i32,
  end: i32,
  clouds: In<i32>,
  cells: In<i32>,
  samples: In<f64>,
  points: i32,
  functions: i32,
  planes: Out<f64>,
): void {
  for (let cloud = at<i32>(clouds, CLOUD * begin); cloud < at<i32>(clouds, CLOUD * end); cloud += 4 * CLOUD) {
    const plane = planeOf(points * get<i32>(cloud, CELL_COUNT));
    const start = at<f64>(planes, get<i32>(cloud, PLANES));
    let to = start;
    for (let e = 0; e < get<i32>(cloud, CELL_COUNT); e++) {
      const cell = get<i32>(cells, get<i32>(cloud, FIRST_CELL) + e);
      for (let q = 0; q < points; q++, to += 8) {
        const from = at<f64>(samples, (cell * points + q) * (SAMPLE_FUNCTIONS + 4 * functions));
        for (let c = 0; c < 6; c++) store<f64>(to + plane * c, get<f64>(from, c));
      }
    }
    for (; to < start + plane; to += 8)
      for (let c = 0; c < 6; c++) store<f64>(to + plane * c, load<f64>(to - 8 + plane * c));
  }
}

// @inline
function planesOf(clouds: usize, planes: usize, cloud: i32): usize {
  return at<f64>(planes, get<i32>(clouds, CLOUD * cloud + PLANES));
}

// How a line walks through a cloud.
const FIXED = 0;
const IN_ORDER = 1;
const SCATTERED = 2;

/** Two coordinates from a plane: at `first` and, for a scattered walk, at `second`. */
// @inline
function twoOf(plane: usize, first: i32, second: i32, walk: i32): v128 {
  if (walk === IN_ORDER) return v128.load(at<f64>(plane, first));
  return walk === FIXED ? splat(plane, first) : v128.load64_lane(at<f64>(plane, second), splat(plane, first), 1);
}

// @inline
function fillLine(
  record: usize,
  x: usize,
  y: usize,
  kind: i32,
  data: usize,
  complex: bool,
  batch: usize,
  xWalk: i32,
  yWalk: i32,
): void {
  const rows = get<i32>(record, ROWS);
  const columns = get<i32>(record, COLUMNS);
  const stride = get<i32>(record, COLUMN_STEP);
  const xPlane = planeOf(rows);
  const yPlane = planeOf(columns);
  const plane = (get<i32>(record, PLANE) << 3) as usize;
  let i = get<i32>(record, FIRST_ROW);
  let j = get<i32>(record, FIRST_COLUMN);
  for (let done = 0; done < get<i32>(record, LENGTH); done += BATCH) {
    const count = min(BATCH, get<i32>(record, LENGTH) - done);
    for (let to = batch; to < at<f64>(batch, count); to += 16) {
      const i2 = xWalk === SCATTERED ? onward(i, 1, rows) : i;
      const j2 = yWalk === SCATTERED ? onward(j, stride, columns) : j;
      const dx = f64x2.sub(twoOf(x, i, i2, xWalk), twoOf(y, j, j2, yWalk));
      const dy = f64x2.sub(twoOf(x + xPlane, i, i2, xWalk), twoOf(y + yPlane, j, j2, yWalk));
      const dz = f64x2.sub(twoOf(x + 2 * xPlane, i, i2, xWalk), twoOf(y + 2 * yPlane, j, j2, yWalk));
      write(to, SQUARE, square(dx, dy, dz));
      let weight = f64x2.splat(1.0);
      if (kind === SLOPE_Y) {
        weight = mulAdd<f64>(
          dx,
          twoOf(y + 3 * yPlane, j, j2, yWalk),
          f64x2.mul(dy, twoOf(y + 4 * yPlane, j, j2, yWalk)),
        );
        weight = mulAdd<f64>(dz, twoOf(y + 5 * yPlane, j, j2, yWalk), weight);
      } else if (kind === SLOPE_X) {
        weight = mulAdd<f64>(
          dx,
          twoOf(x + 3 * xPlane, i, i2, xWalk),
          f64x2.mul(dy, twoOf(x + 4 * xPlane, i, i2, xWalk)),
        );
        weight = f64x2.neg(mulAdd<f64>(dz, twoOf(x + 5 * xPlane, i, i2, xWalk), weight));
      }
      write(to, WEIGHT, weight);
      i = xWalk === SCATTERED ? onward(i2, 1, rows) : xWalk === IN_ORDER ? i + 2 : i;
      j = yWalk === SCATTERED ? onward(j2, stride, columns) : yWalk === IN_ORDER ? j + 2 : j;
    }
    green(batch, count, kind !== VALUE);
    const values = column(batch, kind === VALUE ? G : H);
    const line = at<f64>(data, get<i32>(record, TARGET) + done);
    for (let offset: usize = 0; offset < ((8 * count) as usize); offset += 16) {
      v128.store(line + offset, read(values + offset, 0));
      if (complex) v128.store(line + offset + plane, read(values + offset, 1));
    }
  }
}

/** Takes the expansions of a built-in Green's function as far as their room allows. */
export function pursueGreen(
  begin: i32,
  end: i32,
  active: In<i32>,
  records: Out<i32>,
  bounds: Out<f64>,
  data: Out<f64>,
  complex: bool,
  mixes: bool,
  probes: i32,
  room: i32,
  expansions: In<i32>,
  clouds: In<i32>,
  planes: In<f64>,
  wavenumber: f64,
  damping: f64,
  scratch: Scratch,
): void {
  useWavenumber(wavenumber, damping);
  useProbes(mixes, probes);
  for (let a = begin; a < end; a++) {
    const record = at<i32>(records, RECORD * get<i32>(active, a));
    const expansion = at<i32>(expansions, EXPANSION * get<i32>(active, a));
    const x = planesOf(clouds, planes, get<i32>(expansion, TEST_CLOUD));
    const y = planesOf(clouds, planes, get<i32>(expansion, TRIAL_CLOUD));
    const kind = get<i32>(expansion, FUNCTION);
    while (step(get<i32>(active, a), records, bounds, data, complex, room, column(scratch, GREEN_COLUMNS))) {
      if (get<i32>(record, ROW_STEP) === 0) fillLine(record, x, y, kind, data, complex, scratch, FIXED, IN_ORDER);
      else if (get<i32>(record, COLUMN_STEP) === 0)
        fillLine(record, x, y, kind, data, complex, scratch, IN_ORDER, FIXED);
      else fillLine(record, x, y, kind, data, complex, scratch, SCATTERED, SCATTERED);
    }
  }
}

/** A normal derivative below this share of the gradient is the rounding of a zero, which has no low rank. */
const TANGENTIAL: f64 = 1e-11;

function playedSlope(inX: bool, normal: usize, plane: usize): v128 {
  let slope = zero();
  let squares = zero();
  for (let c = 0; c < 3; c++) {
    const component = playedGradient(inX, c);
    slope = mulAdd<f64>(component, v128.load64_splat(normal + plane * c), slope);
    squares = mulAdd<f64>(component, component, squares);
  }
  return sumOfPair(f64x2.mul(slope, slope)) > TANGENTIAL * TANGENTIAL * sumOfPair(squares) ? slope : zero();
}

/** The lines that expansions of a supplied Green's function wait for, through a tape (lib/tape.ts). Returns its length. */
export function suppliedLines(
  first: i32,
  last: i32,
  active: In<i32>,
  records: In<i32>,
  data: Out<f64>,
  complexLines: bool,
  expansions: In<i32>,
  clouds: In<i32>,
  planes: In<f64>,
  tape: Out<f64>,
  capacity: i32,
  complex: bool,
  play: bool,
): i32 {
  useTape(tape, capacity, complex, play);
  for (let a = first; a < last; a++) {
    const record = at<i32>(records, RECORD * get<i32>(active, a));
    const expansion = at<i32>(expansions, EXPANSION * get<i32>(active, a));
    const kind = get<i32>(expansion, FUNCTION);
    const xPlane = planeOf(get<i32>(record, ROWS));
    const yPlane = planeOf(get<i32>(record, COLUMNS));
    let i = get<i32>(record, FIRST_ROW);
    let j = get<i32>(record, FIRST_COLUMN);
    for (let e = 0; e < get<i32>(record, LENGTH); e++) {
      const x = at<f64>(planesOf(clouds, planes, get<i32>(expansion, TEST_CLOUD)), i);
      const y = at<f64>(planesOf(clouds, planes, get<i32>(expansion, TRIAL_CLOUD)), j);
      if (play) {
        let value = playedValue();
        if (kind === SLOPE_X) value = playedSlope(true, x + SAMPLE_NORMAL * xPlane, xPlane);
        if (kind === SLOPE_Y) value = playedSlope(false, y + SAMPLE_NORMAL * yPlane, yPlane);
        setEntry(at<f64>(data, get<i32>(record, TARGET)), get<i32>(record, PLANE) << 3, e, complexLines, value);
      } else for (let c = 0; c < 3; c++) recordPoint(c, load<f64>(x + xPlane * c), load<f64>(y + yPlane * c));
      advance();
      i = onward(i, get<i32>(record, ROW_STEP), get<i32>(record, ROWS));
      j = onward(j, get<i32>(record, COLUMN_STEP), get<i32>(record, COLUMNS));
    }
  }
  return cursor;
}

/**
 * The moments of one function, whose terms run from `first` to `last`. A term is four integers: the bytes to a point in
 * a factor, the address of the point's sample, that of the function's part of it, and a spare.
 */
// @inline
function takeMoments(
  first: usize,
  last: usize,
  factor: usize,
  plane: usize,
  scale: f64,
  to: usize,
  toPlane: usize,
  toChannel: usize,
  complex: bool,
  channels: i32,
): void {
  let value = zero();
  let curl0 = zero();
  let curl1 = zero();
  let curl2 = zero();
  let normal0 = zero();
  let normal1 = zero();
  let normal2 = zero();
  for (let term = first; term < last; term += 16) {
    const z = entryOf(factor + load<usize>(term), plane, 0, complex);
    const own = load<usize>(term, 8);
    const weighted = f64x2.mul(z, splat(own, 0));
    value = f64x2.add(value, weighted);
    if (channels > 1) {
      curl0 = mulAdd<f64>(z, v128.load64_splat(own, 8), curl0);
      curl1 = mulAdd<f64>(z, v128.load64_splat(own, 16), curl1);
      curl2 = mulAdd<f64>(z, v128.load64_splat(own, 24), curl2);
    }
    if (channels > 4) {
      const point = load<usize>(term, 4);
      normal0 = mulAdd<f64>(weighted, v128.load64_splat(point, 8 * SAMPLE_NORMAL), normal0);
      normal1 = mulAdd<f64>(weighted, v128.load64_splat(point, 8 * SAMPLE_NORMAL + 8), normal1);
      normal2 = mulAdd<f64>(weighted, v128.load64_splat(point, 8 * SAMPLE_NORMAL + 16), normal2);
    }
  }
  const s = f64x2.splat(scale);
  setEntry(to, toPlane, 0, complex, f64x2.mul(s, value));
  if (channels > 1) {
    setEntry(to + toChannel, toPlane, 0, complex, f64x2.mul(s, curl0));
    setEntry(to + 2 * toChannel, toPlane, 0, complex, f64x2.mul(s, curl1));
    setEntry(to + 3 * toChannel, toPlane, 0, complex, f64x2.mul(s, curl2));
  }
  if (channels > 4) {
    setEntry(to + 4 * toChannel, toPlane, 0, complex, f64x2.mul(s, normal0));
    setEntry(to + 5 * toChannel, toPlane, 0, complex, f64x2.mul(s, normal1));
    setEntry(to + 6 * toChannel, toPlane, 0, complex, f64x2.mul(s, normal2));
  }
}

/**
 * The moments [channel][cross] of the test factors of expansions, or of the trial factors, as planar vectors. The
 * function at position p is the sum of the `pieces` from `pieceStart[p]` on, each a cell times `functions` plus a number.
 */
export function integrateFactors(
  begin: i32,
  end: i32,
  trial: bool,
  records: In<i32>,
  data: In<f64>,
  complex: bool,
  expansions: In<i32>,
  clouds: In<i32>,
  cells: In<i32>,
  cellCount: i32,
  samples: In<f64>,
  points: i32,
  functions: i32,
  pieceStart: In<i32>,
  pieces: In<i32>,
  weights: In<f64>,
  moments: Out<f64>,
  scratch: Scratch,
): void {
  const terms = at<i32>(scratch, cellCount);
  for (let e = begin; e < end; e++) {
    const record = at<i32>(records, RECORD * e);
    const expansion = at<i32>(expansions, EXPANSION * e);
    const cloud = at<i32>(clouds, CLOUD * get<i32>(expansion, trial ? TRIAL_CLOUD : TEST_CLOUD));
    const channels = get<i32>(expansion, CHANNELS);
    const rank = get<i32>(record, RANK);
    if (rank === 0) continue;
    const toV = bytesOf(planeOf(get<i32>(record, ROWS)), complex);
    const stride = toV + bytesOf(planeOf(get<i32>(record, COLUMNS)), complex);
    const plane = planeOf(get<i32>(record, trial ? COLUMNS : ROWS));
    const factors = at<f64>(data, get<i32>(record, START)) + (trial ? toV : 0);
    const top = get<i32>(cloud, BEGIN);
    const bottom = get<i32>(cloud, END);
    const toPlane = planeOf(bottom - top);
    const vector = bytesOf(toPlane, complex);
    const out = at<f64>(moments, get<i32>(expansion, MOMENTS + (trial ? 1 : 0)));
    for (let to = out + toPlane; to <= out + vector * rank * channels; to += toPlane) clear(to - 32, 32);
    for (let c = 0; c < get<i32>(cloud, CELL_COUNT); c++)
      set<i32>(scratch, get<i32>(cells, get<i32>(cloud, FIRST_CELL) + c), c);

    for (let from = top; from < bottom; from += FUNCTIONS_AT_ONCE) {
      const upTo = min(bottom, from + FUNCTIONS_AT_ONCE);
      const firstPiece = get<i32>(pieceStart, from);
      for (let k = firstPiece, term = terms; k < get<i32>(pieceStart, upTo); k++) {
        const cell = get<i32>(pieces, k) / functions;
        for (let q = 0; q < points; q++, term += 16) {
          const point = at<f64>(samples, (cell * points + q) * (SAMPLE_FUNCTIONS + 4 * functions));
          store<i32>(term, 8 * (get<i32>(scratch, cell) * points + q));
          store<usize>(term, point, 4);
          store<usize>(term, at<f64>(point, SAMPLE_FUNCTIONS + 4 * (get<i32>(pieces, k) - cell * functions)), 8);
        }
      }
      for (let l = 0; l < rank; l++) {
        for (let p = from; p < upTo; p++) {
          const first = terms + 16 * points * (get<i32>(pieceStart, p) - firstPiece);
          const last = terms + 16 * points * (get<i32>(pieceStart, p + 1) - firstPiece);
          const factor = factors + stride * l;
          const scale = 1.0 / get<f64>(weights, p);
          const to = at<f64>(out + vector * l, p - top);
          if (channels === 1) takeMoments(first, last, factor, plane, scale, to, toPlane, vector * rank, complex, 1);
          else if (channels === 4)
            takeMoments(first, last, factor, plane, scale, to, toPlane, vector * rank, complex, 4);
          else takeMoments(first, last, factor, plane, scale, to, toPlane, vector * rank, complex, 7);
        }
      }
    }
  }
}

/**
 * Takes blocks that are sums of products of moments as far as their room allows. A term has three integers, which are
 * the starts of its two lists of vectors and their length, and a complex factor.
 */
export function pursueMoments(
  begin: i32,
  end: i32,
  active: In<i32>,
  records: Out<i32>,
  bounds: Out<f64>,
  data: Out<f64>,
  complex: bool,
  mixes: bool,
  probes: i32,
  room: i32,
  termStart: In<i32>,
  terms: In<i32>,
  factors: In<f64>,
  moments: In<f64>,
  scratch: Scratch,
): void {
  useProbes(mixes, probes);
  for (let a = begin; a < end; a++) {
    const block = get<i32>(active, a);
    const record = at<i32>(records, RECORD * block);
    const uStride = bytesOf(planeOf(get<i32>(record, ROWS)), complex);
    const vStride = bytesOf(planeOf(get<i32>(record, COLUMNS)), complex);
    while (step(block, records, bounds, data, complex, room, scratch)) {
      clear(at<f64>(data, get<i32>(record, TARGET)), bytesOf(get<i32>(record, PLANE) << 3, complex));
      for (let t = get<i32>(termStart, block); t < get<i32>(termStart, block + 1); t++) {
        const u = at<f64>(moments, get<i32>(terms, 3 * t));
        const v = at<f64>(moments, get<i32>(terms, 3 * t + 1));
        addLine(
          record,
          data,
          v128.load(at<v128>(factors, t)),
          u,
          uStride,
          v,
          vStride,
          get<i32>(terms, 3 * t + 2),
          complex,
          scratch,
        );
      }
    }
  }
}
