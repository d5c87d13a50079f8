// Arithmetic on single entries, real or complex. An entry is an address and the bytes to its imaginary part, 0 if it
// has none; its value is the pair (re, im).

// @inline
export function loadEntry(address: usize, im: usize): v128 {
  return f64x2(load<f64>(address), im ? load<f64>(address + im) : 0);
}

// @inline
export function storeEntry(address: usize, im: usize, z: v128): void {
  v128.store64_lane(address, z, 0);
  if (im) v128.store64_lane(address + im, z, 1);
}

// @inline
export function times(z: v128, w: v128): v128 {
  const turned = f64x2.mul(v128.shuffle<f64>(w, w, 1, 0), f64x2(-1, 1));
  return f64x2.add(f64x2.mul(v128.shuffle<f64>(z, z, 0, 0), w), f64x2.mul(v128.shuffle<f64>(z, z, 1, 1), turned));
}

/** |re| + |im|, which is within a factor sqrt(2) of the modulus and needs no root. */
// @inline
export function magnitude(z: v128): f64 {
  return abs(f64x2.extract_lane(z, 0)) + abs(f64x2.extract_lane(z, 1));
}

/** Scaled first, so that the square of the modulus cannot overflow or vanish. */
// @inline
export function reciprocal(z: v128): v128 {
  const size = magnitude(z);
  const unit = f64x2.div(z, f64x2.splat(size));
  const re = f64x2.extract_lane(unit, 0);
  const im = f64x2.extract_lane(unit, 1);
  return f64x2.div(f64x2(re, -im), f64x2.splat(size * (re * re + im * im)));
}

/** Multiplies `count` entries, `step` bytes apart, by z. */
// @inline
export function scaleEntries(count: i32, z: v128, x: usize, step: usize, im: usize): void {
  const re = f64x2.extract_lane(z, 0);
  if (im) for (let i = 0; i < count; i++, x += step) storeEntry(x, im, times(z, loadEntry(x, im)));
  else for (let i = 0; i < count; i++, x += step) store<f64>(x, re * load<f64>(x));
}

/** y -= z x for `count` entries of each, `step` bytes apart. */
// @inline
export function subtractMultiple(count: i32, z: v128, x: usize, y: usize, step: usize, im: usize): void {
  const re = f64x2.extract_lane(z, 0);
  for (let i = 0; i < count; i++, x += step, y += step) {
    if (im) storeEntry(y, im, f64x2.sub(loadEntry(y, im), times(z, loadEntry(x, im))));
    else store<f64>(y, load<f64>(y) - re * load<f64>(x));
  }
}

/** `memory.fill` leaves the compiled code, and on shared memory goes byte by byte. */
// @inline
export function clearDoubles(x: usize, count: i32): void {
  for (const end = x + 8 * (count & ~1); x < end; x += 16) v128.store(x, f64x2.splat(0));
  if (count & 1) store<f64>(x, 0);
}
