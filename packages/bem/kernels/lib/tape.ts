// A kernel cannot call a Green's function that the user supplies. So it runs twice: first it records the points at
// which it needs the function, and then it plays back what the caller found there.
import { get, set } from "../../../runtime/kernels/lib/memory";
import { zero } from "../../../runtime/kernels/lib/simd";
import { TAPE_GRADIENT_X, TAPE_GRADIENT_Y, TAPE_VALUE, TAPE_Y } from "../../src/layout";

export let recording: bool = false;
export let playing: bool = false;
/** The pairs of points so far. Those beyond the capacity are counted, but not recorded. */
export let cursor: i32 = 0;
let tape: usize = 0;
let capacity: i32 = 0;
let complex: bool = false;

/** With a capacity of 0 there is no tape. */
export function useTape(data: usize, pairs: i32, isComplex: bool, play: bool): void {
  tape = data;
  capacity = pairs;
  complex = isComplex;
  recording = pairs > 0 && !play;
  playing = pairs > 0 && play;
  cursor = 0;
}

/** Records coordinate c of the pair at the cursor. */
// @inline
export function record(c: i32, x: f64, y: f64): void {
  if (cursor >= capacity) return;
  set<f64>(tape, 3 * cursor + c, x);
  set<f64>(tape, TAPE_Y * capacity + 3 * cursor + c, y);
}

// @inline
export function advance(): void {
  cursor++;
}

// @inline
function entry(part: i32, index: i32): v128 {
  const start = part * capacity;
  if (!complex) return f64x2.replace_lane(zero(), 0, get<f64>(tape, start + index));
  return v128.load(tape + ((8 * (start + 2 * index)) as usize));
}

/** G at the cursor, as a complex number. */
// @inline
export function playedValue(): v128 {
  return entry(TAPE_VALUE, cursor);
}

/** Component c of its gradient in x, or else in y. */
// @inline
export function playedGradient(inX: bool, c: i32): v128 {
  return entry(inX ? TAPE_GRADIENT_X : TAPE_GRADIENT_Y, 3 * cursor + c);
}
