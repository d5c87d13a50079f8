// The exact elimination of the edges inside macroelements.
import { at, get, type In, increase, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";
import { clear, solveInPlace } from "./lib/small";

/** Where `value` is among the first `count` of a list, or `count`. */
// @inline
function find(list: usize, count: i32, value: i32): i32 {
  let k = 0;
  while (k < count && get<i32>(list, k) !== value) k++;
  return k;
}

/** Appends `value` unless the list has it, and returns the new count. */
// @inline
function include(list: usize, count: i32, value: i32): i32 {
  if (value < 0 || find(list, count, value) < count) return count;
  set<i32>(list, count, value);
  return count + 1;
}

/** Writes `count` numbers as a short row. */
function writeRow(row: i32, width: i32, index: usize, weights: usize, count: i32, columns: usize, values: usize): void {
  for (let k = 0; k < count; k++) {
    set<i32>(index, row * width + k, get<i32>(columns, k));
    set<f64>(weights, row * width + k, get<f64>(values, k));
  }
}

/**
 * Fills the interior rows of P and Z with the extension of least energy, and those of W with the inverse of the
 * interior block, for A with its diagonal times `boost`. All three are short rows. The blocks may be nearly singular, so
 * the extension is solved for: a product with the inverse would spread its rounding errors over all directions.
 */
export function condense(
  begin: i32,
  end: i32,
  sides: i32,
  perMacro: i32,
  children: In<i32>,
  rowOf: In<i32>,
  outer: In<u8>,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
  boost: f64,
  pWidth: i32,
  pIndex: Out<i32>,
  pWeights: Out<f64>,
  zWidth: i32,
  zIndex: Out<i32>,
  zWeights: Out<f64>,
  wWidth: i32,
  wIndex: Out<i32>,
  wWeights: Out<f64>,
  fault: Out<i32>,
  scratch: Scratch,
): void {
  const M = scratch;
  const inner = at<f64>(M, wWidth * (2 * wWidth + pWidth + zWidth));
  const pColumns = at<i32>(inner, wWidth);
  const zColumns = at<i32>(pColumns, pWidth);
  for (let macro = begin; macro < end; macro++) {
    let n = 0;
    let np = 0;
    let nz = 0;
    for (let child = macro * perMacro; child < (macro + 1) * perMacro; child++) {
      const cell = get<i32>(children, child);
      for (let slot = sides * cell; cell >= 0 && slot < sides * (cell + 1); slot++) {
        const row = get<i32>(rowOf, slot);
        if (row < 0) continue;
        if (get<u8>(outer, row)) {
          np = include(pColumns, np, get<i32>(pIndex, row * pWidth));
          for (let k = 0; k < 2; k++) nz = include(zColumns, nz, get<i32>(zIndex, row * zWidth + k));
        } else n = include(inner, n, row);
      }
    }
    const width = 2 * n + np + nz;
    clear(M, n * width);
    for (let i = 0; i < n; i++) {
      const row = get<i32>(inner, i);
      const line = at<f64>(M, i * width);
      set<f64>(line, n + np + nz + i, 1);
      for (let entry = get<i32>(rowStart, row); entry < get<i32>(rowStart, row + 1); entry++) {
        const column = get<i32>(columnIndex, entry);
        const value = get<f64>(values, entry);
        const isOuter = get<u8>(outer, column) !== 0;
        const j = isOuter ? find(pColumns, np, get<i32>(pIndex, column * pWidth)) : find(inner, n, column);
        if (j === (isOuter ? np : n)) {
          if (value !== 0) set<i32>(fault, 1, 1);
        } else if (isOuter) {
          increase<f64>(line, n + j, -value * get<f64>(pWeights, column * pWidth));
          for (let k = column * zWidth; k < column * zWidth + 2; k++) {
            const z = find(zColumns, nz, get<i32>(zIndex, k));
            if (z < nz) increase<f64>(line, n + np + z, -value * get<f64>(zWeights, k));
          }
        } else set<f64>(line, j, column === row ? boost * value : value);
      }
    }
    if (!solveInPlace(M, n, width, 0)) set<i32>(fault, 0, 1);
    for (let i = 0; i < n; i++) {
      const row = get<i32>(inner, i);
      const solution = at<f64>(M, i * width + n);
      writeRow(row, pWidth, pIndex, pWeights, np, pColumns, solution);
      writeRow(row, zWidth, zIndex, zWeights, nz, zColumns, at<f64>(solution, np));
      writeRow(row, wWidth, wIndex, wWeights, n, inner, at<f64>(solution, np + nz));
    }
  }
}
