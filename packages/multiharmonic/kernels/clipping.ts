// A control that is clipped at equally spaced times. A row of amplitudes has `width` doubles, which is even. The tables
// have such a row for each time: `synthesis` gives the value there, and `analysis` its share in the amplitudes.
import { at, get, type In, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { mulAdd, sumOfPair, zero } from "../../runtime/kernels/lib/simd";

// @inline
function dot(a: usize, b: usize, bytes: usize): f64 {
  let sum = zero();
  for (let c: usize = 0; c < bytes; c += 16) sum = mulAdd<f64>(v128.load(a + c), v128.load(b + c), sum);
  return sumOfPair(sum);
}

// @inline
function addMultiple(factor: f64, x: usize, out: usize, bytes: usize): void {
  const a = f64x2.splat(factor);
  for (let c: usize = 0; c < bytes; c += 16) v128.store(out + c, mulAdd<f64>(a, v128.load(x + c), v128.load(out + c)));
}

/** Starts a row as x or as zero. */
// @inline
function start(asCopy: bool, x: usize, out: usize, bytes: usize): void {
  for (let c: usize = 0; c < bytes; c += 16) v128.store(out + c, asCopy ? v128.load(x + c) : zero());
}

/**
 * For the listed rows: the amplitudes of the clipped signal, a flag for each time at which no limit acts, and how many
 * those are. Where limits act at few times, only the excess is analysed.
 */
export function clip(
  begin: i32,
  end: i32,
  rows: In<i32>,
  width: i32,
  times: i32,
  synthesis: In<f64>,
  analysis: In<f64>,
  least: f64,
  most: f64,
  x: In<f64>,
  out: Out<f64>,
  flags: Out<u8>,
  counts: Out<i32>,
  samples: Scratch,
): void {
  const bytes = (8 * width) as usize;
  for (let i = begin; i < end; i++) {
    const offset = (get<i32>(rows, i) as usize) * bytes;
    const own = flags + (i as usize) * (times as usize);
    let count = 0;
    for (let j = 0; j < times; j++) {
      const value = dot(at<f64>(synthesis, j * width), x + offset, bytes);
      const within = value >= least && value <= most ? 1 : 0;
      set<f64>(samples, j, value);
      set<u8>(own, j, within as u8);
      count += within;
    }
    set<i32>(counts, i, count);
    const byExcess = 2 * count > times;
    start(byExcess, x + offset, out + offset, bytes);
    // Measured from its first value, a signal that stays at one limit has no harmonics at all.
    const base = byExcess ? 0 : min(most, max(least, get<f64>(samples, 0)));
    set<f64>(out + offset, 0, get<f64>(out + offset, 0) + base);
    for (let j = 0; j < times; j++) {
      const value = get<f64>(samples, j);
      const change = min(most, max(least, value)) - (byExcess ? value : base);
      if (change !== 0) addMultiple(change, at<f64>(analysis, j * width), out + offset, bytes);
    }
  }
}

/** The derivative of `clip` in the direction x, from its flags and counts. */
export function clipDerivative(
  begin: i32,
  end: i32,
  rows: In<i32>,
  width: i32,
  times: i32,
  synthesis: In<f64>,
  analysis: In<f64>,
  flags: In<u8>,
  counts: In<i32>,
  x: In<f64>,
  out: Out<f64>,
): void {
  const bytes = (8 * width) as usize;
  for (let i = begin; i < end; i++) {
    const offset = (get<i32>(rows, i) as usize) * bytes;
    const own = flags + (i as usize) * (times as usize);
    const count = get<i32>(counts, i);
    const byExcess = 2 * count > times;
    start(byExcess, x + offset, out + offset, bytes);
    if (count === 0 || count === times) continue;
    for (let j = 0; j < times; j++) {
      if ((get<u8>(own, j) !== 0) === byExcess) continue;
      const value = dot(at<f64>(synthesis, j * width), x + offset, bytes);
      addMultiple(byExcess ? -value : value, at<f64>(analysis, j * width), out + offset, bytes);
    }
  }
}

/**
 * The mean square of the piecewise linear signal through `samples`, less its kept harmonics `amplitudes`. It has two
 * orthogonal parts: the aliases of the kept harmonics, and the signal through what they leave of the samples.
 */
function tail(samples: usize, amplitudes: usize, width: i32, times: i32, synthesis: usize, aliases: usize): f64 {
  const bytes = (8 * width) as usize;
  let previous = get<f64>(samples, times - 1) - dot(at<f64>(synthesis, (times - 1) * width), amplitudes, bytes);
  let sum: f64 = 0;
  for (let j = 0; j < times; j++) {
    const rest = get<f64>(samples, j) - dot(at<f64>(synthesis, j * width), amplitudes, bytes);
    sum += previous * previous + previous * rest + rest * rest;
    previous = rest;
  }
  sum /= (3 * times) as f64;
  for (let c = 0; c < width; c++) sum += get<f64>(aliases, c) * get<f64>(amplitudes, c) * get<f64>(amplitudes, c);
  return sum;
}

/**
 * With v the clipped signal, whose amplitudes are `clipped`, and e = v - x at the times: adds the amplitudes of e to
 * `excess`, and gives each chunk's sums of mass times the means of v e, of v's tail squared and of e's tail squared.
 * Where e is not zero, v is at the limit that goes with its sign.
 */
export function clippingSums(
  begin: i32,
  end: i32,
  grain: i32,
  rows: In<i32>,
  masses: In<f64>,
  width: i32,
  times: i32,
  synthesis: In<f64>,
  analysis: In<f64>,
  aliases: In<f64>,
  least: f64,
  most: f64,
  x: In<f64>,
  clipped: In<f64>,
  excess: Out<f64>,
  partials: Out<f64>,
  samples: Scratch,
): void {
  const bytes = (8 * width) as usize;
  const excesses = at<f64>(samples, times);
  let support: f64 = 0;
  let clippedTail: f64 = 0;
  let excessTail: f64 = 0;
  for (let i = begin; i < end; i++) {
    const row = get<i32>(rows, i);
    const offset = (row as usize) * bytes;
    let products: f64 = 0;
    for (let j = 0; j < times; j++) {
      const value = dot(at<f64>(synthesis, j * width), x + offset, bytes);
      const v = min(most, max(least, value));
      set<f64>(samples, j, v);
      set<f64>(excesses, j, v - value);
      products += v * (v - value);
      if (v !== value) addMultiple(v - value, at<f64>(analysis, j * width), excess + offset, bytes);
    }
    const mass = get<f64>(masses, row);
    support += (mass * products) / (times as f64);
    clippedTail += mass * tail(samples, clipped + offset, width, times, synthesis, aliases);
    excessTail += mass * tail(excesses, excess + offset, width, times, synthesis, aliases);
  }
  const chunk = 3 * (begin / grain);
  set<f64>(partials, chunk, support);
  set<f64>(partials, chunk + 1, clippedTail);
  set<f64>(partials, chunk + 2, excessTail);
}

/** The clipped signal of the listed rows at any instants: each lies `fractions` of the way from time `steps` to the next. */
export function clippedValues(
  begin: i32,
  end: i32,
  rows: In<i32>,
  masses: In<f64>,
  width: i32,
  times: i32,
  synthesis: In<f64>,
  least: f64,
  most: f64,
  instants: i32,
  steps: In<i32>,
  fractions: In<f64>,
  x: In<f64>,
  out: Out<f64>,
): void {
  const bytes = (8 * width) as usize;
  for (let i = begin; i < end; i++) {
    const row = get<i32>(rows, i);
    if (get<f64>(masses, row) === 0) continue;
    const own = x + (row as usize) * bytes;
    for (let t = 0; t < instants; t++) {
      const j = get<i32>(steps, t);
      const before = min(most, max(least, dot(at<f64>(synthesis, j * width), own, bytes)));
      const after = min(most, max(least, dot(at<f64>(synthesis, ((j + 1) % times) * width), own, bytes)));
      set<f64>(out, i * instants + t, min(most, max(least, before + get<f64>(fractions, t) * (after - before))));
    }
  }
}
