// Limits on each entry of a block of amplitudes. An entry's side is one of these, or 3 if it is held at zero.
import { get, type In, type Out, set } from "../../runtime/kernels/lib/memory";

const INACTIVE: u8 = 0;
const LOWER: u8 = 1;
const UPPER: u8 = 2;

/** out = diag(weights) x on the inactive entries, and zero on the others. */
export function keepInactive(
  begin: i32,
  end: i32,
  width: i32,
  sides: In<u8>,
  weights: In<f64>,
  x: In<f64>,
  out: Out<f64>,
): void {
  for (let row = begin; row < end; row++) {
    const weight = get<f64>(weights, row);
    for (let i = row * width; i < (row + 1) * width; i++) {
      set<f64>(out, i, get<u8>(sides, i) === INACTIVE ? weight * get<f64>(x, i) : 0);
    }
  }
}

/** out = the limit of each active entry, and x on the inactive ones. */
export function placeLimits(
  begin: i32,
  end: i32,
  sides: In<u8>,
  least: f64,
  most: f64,
  x: In<f64>,
  out: Out<f64>,
): void {
  for (let i = begin; i < end; i++) {
    const side = get<u8>(sides, i);
    set<f64>(out, i, side === INACTIVE ? get<f64>(x, i) : side === LOWER ? least : side === UPPER ? most : 0);
  }
}

/**
 * The next active sets, from u + weight * force. An entry within `slack` of a limit stays as it is, so that rounding
 * cannot move it to and fro. Each chunk gives its number of changes and a hash of its sets.
 */
export function chooseSides(
  begin: i32,
  end: i32,
  grain: i32,
  width: i32,
  least: f64,
  most: f64,
  slack: f64,
  weights: In<f64>,
  u: In<f64>,
  force: In<f64>,
  sides: Out<u8>,
  partials: Out<i32>,
): void {
  let changes = 0;
  let hash = 0;
  for (let row = begin; row < end; row++) {
    for (let i = row * width; i < (row + 1) * width; i++) {
      const old = get<u8>(sides, i);
      if (old > UPPER) continue;
      const trial = get<f64>(u, i) + get<f64>(weights, row) * get<f64>(force, i);
      const above = trial > most + (old === UPPER ? -slack : slack);
      const below = trial < least + (old === LOWER ? slack : -slack);
      const side = above ? UPPER : below ? LOWER : INACTIVE;
      set<u8>(sides, i, side);
      if (side !== old) changes++;
      hash = rotl<i32>((hash ^ (side as i32)) * 0x2545f491, 13) + 1;
    }
  }
  set<i32>(partials, 2 * (begin / grain), changes);
  set<i32>(partials, 2 * (begin / grain) + 1, hash);
}

export function clamp(begin: i32, end: i32, least: f64, most: f64, x: Out<f64>): void {
  for (let i = begin; i < end; i++) set<f64>(x, i, min(most, max(least, get<f64>(x, i))));
}
