// The blocked matrix product behind all dense work.
//
// A block of a matrix is an address, the bytes from row to row (`aRow`), and the bytes from a real part to its
// imaginary part (`aIm`), which are 0 in a real matrix.
import { loadPair, mulAdd, storePair, zero } from "../../../runtime/kernels/lib/simd";
import { COLUMNS, DEPTH, PACKED_A_BYTES, ROWS } from "../../src/dense/blocking";

/** Packs up to four rows of A, column after column. A missing row repeats the last; its results are dropped. */
function packRows(rows: i32, depth: i32, a: usize, aRow: usize, aColumn: usize, out: usize): void {
  const second = aRow * min(1, rows - 1);
  const third = aRow * min(2, rows - 1);
  const fourth = aRow * min(3, rows - 1);
  for (const end = out + 32 * depth; out < end; out += 32, a += aColumn) {
    store<f64>(out, load<f64>(a));
    store<f64>(out, load<f64>(a + second), 8);
    store<f64>(out, load<f64>(a + third), 16);
    store<f64>(out, load<f64>(a + fourth), 24);
  }
}

/** Packs factor B into slivers of four columns, `sliver` bytes apart, padded with zeros. */
function packColumns(depth: i32, columns: i32, factor: f64, b: usize, bRow: usize, out: usize, sliver: usize): void {
  const scale = f64x2.splat(factor);
  const rest = columns & 3;
  for (let k = 0; k < depth; k++, b += bRow, out += 32) {
    let from = b;
    let to = out;
    for (const end = b + 8 * (columns - rest); from < end; from += 32, to += sliver) {
      v128.store(to, f64x2.mul(scale, v128.load(from)));
      v128.store(to, f64x2.mul(scale, v128.load(from, 16)), 16);
    }
    if (rest === 0) continue;
    v128.store(to, f64x2.mul(scale, loadPair(from, rest > 1)));
    v128.store(to, rest > 2 ? f64x2.mul(scale, loadPair(from + 16, false)) : zero(), 16);
  }
}

// @inline
function putPair(c: usize, sum: v128, accumulate: bool, both: bool): void {
  storePair(c, accumulate ? f64x2.add(sum, loadPair(c, both)) : sum, both);
}

// @inline
function putRow(c: usize, left: v128, right: v128, columns: i32, accumulate: bool): void {
  putPair(c, left, accumulate, columns > 1);
  if (columns > 2) putPair(c + 16, right, accumulate, columns > 3);
}

/** Up to four rows of C, in tiles of 4 by 4. Eight sums and six operands fill the sixteen registers of x64. */
function multiplyTiles(
  rows: i32,
  columns: i32,
  depth: i32,
  packedA: usize,
  packedB: usize,
  sliver: usize,
  c: usize,
  cRow: usize,
  accumulate: bool,
): void {
  const end = packedA + 32 * depth;
  for (; columns > 0; columns -= 4, packedB += sliver, c += 32) {
    let left0 = zero();
    let left1 = zero();
    let left2 = zero();
    let left3 = zero();
    let right0 = zero();
    let right1 = zero();
    let right2 = zero();
    let right3 = zero();
    let a = packedA;
    let b = packedB;
    do {
      const left = v128.load(b);
      const right = v128.load(b, 16);
      const a0 = v128.load64_splat(a);
      left0 = mulAdd<f64>(a0, left, left0);
      right0 = mulAdd<f64>(a0, right, right0);
      const a1 = v128.load64_splat(a, 8);
      left1 = mulAdd<f64>(a1, left, left1);
      right1 = mulAdd<f64>(a1, right, right1);
      const a2 = v128.load64_splat(a, 16);
      left2 = mulAdd<f64>(a2, left, left2);
      right2 = mulAdd<f64>(a2, right, right2);
      const a3 = v128.load64_splat(a, 24);
      left3 = mulAdd<f64>(a3, left, left3);
      right3 = mulAdd<f64>(a3, right, right3);
      a += 32;
      b += 32;
    } while (a !== end);
    if (rows >= 4 && columns >= 4 && accumulate) {
      putRow(c, left0, right0, 4, true);
      putRow(c + cRow, left1, right1, 4, true);
      putRow(c + 2 * cRow, left2, right2, 4, true);
      putRow(c + 3 * cRow, left3, right3, 4, true);
    } else {
      putRow(c, left0, right0, columns, accumulate);
      if (rows > 1) putRow(c + cRow, left1, right1, columns, accumulate);
      if (rows > 2) putRow(c + 2 * cRow, left2, right2, columns, accumulate);
      if (rows > 3) putRow(c + 3 * cRow, left3, right3, columns, accumulate);
    }
  }
}

/**
 * C = factor A B, or C += factor A B, all real or all complex, with `inner` > 0. A may be a transpose, through
 * `aColumn`. With `upper`, tiles below the diagonal of C are skipped.
 *
 * A complex product is two real ones of twice the depth. A is packed as [Re, Im] and B as [Im; Re; -Im], so the first
 * two thirds of B give the imaginary part of C, and the last two thirds its real part.
 */
export function multiplyBlocks(
  rows: i32,
  columns: i32,
  inner: i32,
  factor: f64,
  a: usize,
  aRow: usize,
  aColumn: usize,
  aIm: usize,
  b: usize,
  bRow: usize,
  bIm: usize,
  c: usize,
  cRow: usize,
  cIm: usize,
  accumulate: bool,
  upper: bool,
  scratch: usize,
): void {
  const complex = cIm !== 0;
  const packedB = scratch + PACKED_A_BYTES;
  const step = complex ? DEPTH / 2 : DEPTH;
  for (let k = 0; k < inner; k += step) {
    const depth = min(step, inner - k);
    const part = (32 * depth) as usize;
    const sliverA = complex ? 2 * part : part;
    const sliverB = complex ? 3 * part : part;
    const add = accumulate || k > 0;
    for (let top = 0; top < rows; top += ROWS) {
      const bottom = min(rows, top + ROWS);
      for (let i = top, out = scratch; i < bottom; i += 4, out += sliverA) {
        const from = a + aRow * i + aColumn * k;
        packRows(bottom - i, depth, from, aRow, aColumn, out);
        if (complex) packRows(bottom - i, depth, from + aIm, aRow, aColumn, out + part);
      }
      for (let left = upper ? top : 0; left < columns; left += COLUMNS) {
        const width = min(COLUMNS, columns - left);
        const from = b + bRow * k + 8 * left;
        packColumns(depth, width, factor, from + bIm, bRow, packedB, sliverB);
        if (complex) {
          packColumns(depth, width, factor, from, bRow, packedB + part, sliverB);
          packColumns(depth, width, -factor, from + bIm, bRow, packedB + 2 * part, sliverB);
        }
        for (let i = top, packedA = scratch; i < bottom; i += 4, packedA += sliverA) {
          const skip = upper ? max(0, i - left) : 0;
          if (skip >= width) break;
          const first = packedB + sliverB * (skip >> 2);
          const out = c + cRow * i + 8 * (left + skip);
          const length = complex ? 2 * depth : depth;
          multiplyTiles(bottom - i, width - skip, length, packedA, first, sliverB, out + cIm, cRow, add);
          if (complex) multiplyTiles(bottom - i, width - skip, length, packedA, first + part, sliverB, out, cRow, add);
        }
      }
    }
  }
}
