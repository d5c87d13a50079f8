// The steps of a multigrid cycle, in single or double precision. A row of a level's vectors is `length` real parts
// and, for complex shifts, as many imaginary parts. With shifts they fill whole SIMD vectors.
import { at, type Float, get, type In, type Out, set } from "../../runtime/kernels/lib/memory";
import { mulAdd, mulSub, zero } from "../../runtime/kernels/lib/simd";

// The matrix: A alone, A + z B with real z, or with complex z.
const PLAIN = 0;
const REAL_SHIFT = 1;
const COMPLEX_SHIFT = 2;

// What a pass does. The first two need half of each row, as its entries are sorted by the order of the sweep.
/** A forward Gauss-Seidel sweep from x = 0. */
const FIRST_SWEEP = 0;
/** The residual after that sweep. */
const FIRST_RESIDUAL = 1;
const FORWARD = 2;
const BACKWARD = 3;
// Any other pass is the residual of a general x.

// @inline
function passOverRows<T>(
  kind: i32,
  pass: i32,
  firstRow: i32,
  lastRow: i32,
  rowStart: usize,
  diagonalAt: usize,
  columns: usize,
  a: usize,
  b: usize,
  length: i32,
  z: usize,
  rhs: usize,
  x: usize,
  out: usize,
): void {
  const half = (length as usize) << alignof<T>();
  const stride = kind === COMPLEX_SHIFT ? 2 * half : half;
  const solves = pass === FIRST_SWEEP || pass === FORWARD || pass === BACKWARD;
  for (let i = firstRow; i < lastRow; i++) {
    const row = pass === BACKWARD ? firstRow + lastRow - 1 - i : i;
    const middle = get<i32>(diagonalAt, row);
    const first = pass === FIRST_RESIDUAL ? middle + 1 : get<i32>(rowStart, row);
    const last = pass === FIRST_SWEEP ? middle : get<i32>(rowStart, row + 1);
    for (let c: usize = 0; c + 16 <= half; c += 16) {
      let ar = zero();
      let ai = zero();
      let br = zero();
      let bi = zero();
      for (let k = first; k < last; k++) {
        const source = x + c + (get<i32>(columns, k) as usize) * stride;
        const aValue = v128.load_splat<T>(at<T>(a, k));
        const xr = v128.load(source);
        ar = mulAdd<T>(aValue, xr, ar);
        if (kind !== PLAIN) {
          const bValue = v128.load_splat<T>(at<T>(b, k));
          br = mulAdd<T>(bValue, xr, br);
          if (kind === COMPLEX_SHIFT) {
            const xi = v128.load(source + half);
            ai = mulAdd<T>(aValue, xi, ai);
            bi = mulAdd<T>(bValue, xi, bi);
          }
        }
      }

      const place = (row as usize) * stride + c;
      let re = v128.sub<T>(pass === FIRST_RESIDUAL ? zero() : v128.load(rhs + place), ar);
      let dr = v128.load_splat<T>(at<T>(a, middle));
      const zr = kind === PLAIN ? zero() : v128.load(z + c);
      if (kind !== PLAIN) {
        re = mulSub<T>(zr, br, re);
        dr = mulAdd<T>(zr, v128.load_splat<T>(at<T>(b, middle)), dr);
      }
      if (kind === COMPLEX_SHIFT) {
        const zi = v128.load(z + c + half);
        re = mulAdd<T>(zi, bi, re);
        let im = v128.sub<T>(pass === FIRST_RESIDUAL ? zero() : v128.load(rhs + place + half), ai);
        im = mulSub<T>(zi, br, mulSub<T>(zr, bi, im));
        if (solves) {
          const di = v128.mul<T>(zi, v128.load_splat<T>(at<T>(b, middle)));
          const inverse = v128.div<T>(v128.splat<T>(1 as T), mulAdd<T>(dr, dr, v128.mul<T>(di, di)));
          const p = v128.mul<T>(dr, inverse);
          const q = v128.mul<T>(di, inverse);
          const quotient = mulAdd<T>(im, q, v128.mul<T>(re, p));
          im = mulSub<T>(re, q, v128.mul<T>(im, p));
          re = quotient;
        }
        v128.store(
          out + place + half,
          pass === FORWARD || pass === BACKWARD ? v128.add<T>(im, v128.load(x + place + half)) : im,
        );
      } else if (solves) re = v128.mul<T>(re, v128.div<T>(v128.splat<T>(1 as T), dr));
      v128.store(out + place, pass === FORWARD || pass === BACKWARD ? v128.add<T>(re, v128.load(x + place)) : re);
    }
  }
}

/** One column of a plain matrix's vectors, at which `rhs`, `x` and `out` point. */
// @inline
function passOverColumn<T extends number>(
  pass: i32,
  firstRow: i32,
  lastRow: i32,
  rowStart: usize,
  diagonalAt: usize,
  columns: usize,
  a: usize,
  length: i32,
  rhs: usize,
  x: usize,
  out: usize,
): void {
  for (let i = firstRow; i < lastRow; i++) {
    const row = pass === BACKWARD ? firstRow + lastRow - 1 - i : i;
    const middle = get<i32>(diagonalAt, row);
    const last = pass === FIRST_SWEEP ? middle : get<i32>(rowStart, row + 1);
    let k = pass === FIRST_RESIDUAL ? middle + 1 : get<i32>(rowStart, row);
    let sum = pass === FIRST_RESIDUAL ? (0 as T) : get<T>(rhs, row * length);
    for (; k + 1 < last; k += 2) {
      sum = sub<T>(sum, mul<T>(get<T>(a, k), get<T>(x, get<i32>(columns, k) * length)));
      sum = sub<T>(sum, mul<T>(get<T>(a, k + 1), get<T>(x, get<i32>(columns, k + 1) * length)));
    }
    if (k < last) sum = sub<T>(sum, mul<T>(get<T>(a, k), get<T>(x, get<i32>(columns, k) * length)));
    // The reciprocal does not wait for the sum, as a division would.
    if (pass === FIRST_SWEEP || pass === FORWARD || pass === BACKWARD)
      sum = mul<T>(sum, div<T>(1 as T, get<T>(a, middle)));
    set<T>(out, row * length, pass === FORWARD || pass === BACKWARD ? add<T>(sum, get<T>(x, row * length)) : sum);
  }
}

function passOfKind<T extends number>(
  kind: i32,
  pass: i32,
  first: i32,
  last: i32,
  rowStart: usize,
  diagonalAt: usize,
  columns: usize,
  a: usize,
  b: usize,
  length: i32,
  z: usize,
  rhs: usize,
  x: usize,
  out: usize,
): void {
  if (length === 1) {
    if (pass === FIRST_SWEEP)
      passOverColumn<T>(FIRST_SWEEP, first, last, rowStart, diagonalAt, columns, a, 1, rhs, x, out);
    else if (pass === FIRST_RESIDUAL)
      passOverColumn<T>(FIRST_RESIDUAL, first, last, rowStart, diagonalAt, columns, a, 1, rhs, x, out);
    else if (pass === BACKWARD)
      passOverColumn<T>(BACKWARD, first, last, rowStart, diagonalAt, columns, a, 1, rhs, x, out);
    else passOverColumn<T>(pass, first, last, rowStart, diagonalAt, columns, a, 1, rhs, x, out);
  } else if (kind === PLAIN) {
    passOverRows<T>(PLAIN, pass, first, last, rowStart, diagonalAt, columns, a, b, length, z, rhs, x, out);
    const c = at<T>(0, length - 1);
    if (length & 1)
      passOverColumn<T>(pass, first, last, rowStart, diagonalAt, columns, a, length, rhs + c, x + c, out + c);
  } else if (kind === REAL_SHIFT)
    passOverRows<T>(REAL_SHIFT, pass, first, last, rowStart, diagonalAt, columns, a, b, length, z, rhs, x, out);
  else passOverRows<T>(COMPLEX_SHIFT, pass, first, last, rowStart, diagonalAt, columns, a, b, length, z, rhs, x, out);
}

/** A sweep, for which `out` is x, or a residual, on the blocks of rows listed in `blocks`. */
export function smooth(
  begin: i32,
  end: i32,
  blocks: In<i32>,
  blockRows: i32,
  rows: i32,
  single: bool,
  kind: i32,
  pass: i32,
  rowStart: In<i32>,
  diagonalAt: In<i32>,
  columns: In<i32>,
  a: In<Float>,
  b: In<Float>,
  length: i32,
  z: In<Float>,
  rhs: In<Float>,
  x: In<Float>,
  out: Out<Float>,
): void {
  for (let i = begin; i < end; i++) {
    const first = get<i32>(blocks, i) * blockRows;
    const last = min(rows, first + blockRows);
    if (single) passOfKind<f32>(kind, pass, first, last, rowStart, diagonalAt, columns, a, b, length, z, rhs, x, out);
    else passOfKind<f64>(kind, pass, first, last, rowStart, diagonalAt, columns, a, b, length, z, rhs, x, out);
  }
}

function transferRows<T extends number>(
  begin: i32,
  end: i32,
  rowStart: usize,
  columnIndex: usize,
  values: usize,
  stride: usize,
  accumulate: bool,
  x: usize,
  out: usize,
): void {
  for (let row = begin; row < end; row++) {
    const first = get<i32>(rowStart, row);
    const last = get<i32>(rowStart, row + 1);
    if (stride < 16) {
      let sum = accumulate ? get<T>(out, row) : (0 as T);
      for (let k = first; k < last; k++)
        sum = add<T>(sum, mul<T>(get<T>(values, k), get<T>(x, get<i32>(columnIndex, k))));
      set<T>(out, row, sum);
      continue;
    }
    for (let c: usize = 0; c < stride; c += 32) {
      const two = c + 16 < stride;
      const target = out + (row as usize) * stride + c;
      let s0 = accumulate ? v128.load(target) : zero();
      let s1 = accumulate && two ? v128.load(target, 16) : zero();
      for (let k = first; k < last; k++) {
        const weight = v128.load_splat<T>(at<T>(values, k));
        const source = x + (get<i32>(columnIndex, k) as usize) * stride + c;
        s0 = mulAdd<T>(weight, v128.load(source), s0);
        if (two) s1 = mulAdd<T>(weight, v128.load(source, 16), s1);
      }
      v128.store(target, s0);
      if (two) v128.store(target, s1, 16);
    }
  }
}

/** out = T x, or out += T x, for a prolongation or restriction T and rows of `stride` bytes. */
export function transfer(
  begin: i32,
  end: i32,
  single: bool,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<Float>,
  stride: i32,
  accumulate: bool,
  x: In<Float>,
  out: Out<Float>,
): void {
  if (single) transferRows<f32>(begin, end, rowStart, columnIndex, values, stride, accumulate, x, out);
  else transferRows<f64>(begin, end, rowStart, columnIndex, values, stride, accumulate, x, out);
}

/** Scales `parts` runs of `length` doubles in each row into a level's rows, where each run is padded to `padded`. */
export function pack(
  begin: i32,
  end: i32,
  single: bool,
  parts: i32,
  length: i32,
  padded: i32,
  factors: In<f64>,
  x: In<f64>,
  out: Out<Float>,
): void {
  if (padded === 1) {
    for (let row = begin; row < end; row++) {
      const value = load<f64>(factors) * get<f64>(x, row);
      if (single) set<f32>(out, row, value as f32);
      else set<f64>(out, row, value);
    }
    return;
  }
  for (let run = begin * parts; run < end * parts; run++) {
    for (let i = 0; i < length; i += 2) {
      const source = at<f64>(x, run * length + i);
      const pair = f64x2.mul(
        v128.load(at<f64>(factors, i)),
        i + 1 < length ? v128.load(source) : v128.load64_zero(source),
      );
      if (single) v128.store64_lane(at<f32>(out, run * padded + i), f32x4.demote_f64x2_zero(pair), 0);
      else v128.store(at<f64>(out, run * padded + i), pair);
    }
  }
}

export function unpack(
  begin: i32,
  end: i32,
  single: bool,
  parts: i32,
  length: i32,
  padded: i32,
  factors: In<f64>,
  x: In<Float>,
  out: Out<f64>,
): void {
  for (let run = begin * parts; run < end * parts; run++) {
    for (let i = 0; i < length; i += 2) {
      const source = single
        ? f64x2.promote_low_f32x4(v128.load64_zero(at<f32>(x, run * padded + i)))
        : v128.load(at<f64>(x, run * padded + i));
      const pair = f64x2.mul(v128.load(at<f64>(factors, i)), source);
      if (i + 1 < length) v128.store(at<f64>(out, run * length + i), pair);
      else set<f64>(out, run * length + i, f64x2.extract_lane(pair, 0));
    }
  }
}
