// What is computed once for each level: the order of the sweep, and the aggregates.
import { type Float, get, type In, type Out, set } from "../../runtime/kernels/lib/memory";

/** Sorts each row into the entries that the sweep reaches earlier, the diagonal, and those that it reaches later. */
export function orderRows(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  shift: i32,
  colourOf: In<i32>,
  diagonalAt: Out<i32>,
  columns: Out<i32>,
  origins: Out<i32>,
): void {
  for (let row = begin; row < end; row++) {
    const colour = get<i32>(colourOf, row >> shift);
    let front = get<i32>(rowStart, row);
    let back = get<i32>(rowStart, row + 1);
    let diagonal = 0;
    for (let k = front, last = back; k < last; k++) {
      const column = get<i32>(columnIndex, k);
      const other = get<i32>(colourOf, column >> shift);
      if (column === row) {
        diagonal = k;
        continue;
      }
      const place = other < colour || (other === colour && column < row) ? front++ : --back;
      set<i32>(columns, place, column);
      set<i32>(origins, place, k);
    }
    set<i32>(diagonalAt, row, front);
    set<i32>(columns, front, row);
    set<i32>(origins, front, diagonal);
  }
}

/** out = factor * values, in the cycle's precision, and in the order of `origins` if `permute`. */
export function convert(
  begin: i32,
  end: i32,
  single: bool,
  permute: bool,
  origins: In<i32>,
  factor: f64,
  values: In<f64>,
  out: Out<Float>,
): void {
  for (let k = begin; k < end; k++) {
    const value = factor * get<f64>(values, permute ? get<i32>(origins, k) : k);
    if (single) set<f32>(out, k, value as f32);
    else set<f64>(out, k, value);
  }
}

/** The size of each row's most negative entry. */
export function largestPulls(begin: i32, end: i32, rowStart: In<i32>, values: In<f64>, out: Out<f64>): void {
  for (let row = begin; row < end; row++) {
    let least: f64 = 0;
    for (let k = get<i32>(rowStart, row), last = get<i32>(rowStart, row + 1); k < last; k++)
      least = select<f64>(get<f64>(values, k), least, get<f64>(values, k) < least);
    set<f64>(out, row, -least);
  }
}

/**
 * The damped Jacobi step I - w D^-1 F, where F is the matrix with its weak entries moved to the diagonal: the counts,
 * or with `fill` the entries. D is F's absolute row sum, which bounds the spectrum without an eigenvalue estimate.
 */
export function filteredJacobi(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
  scales: In<f64>,
  threshold: f64,
  damping: f64,
  fill: bool,
  outStart: Out<i32>,
  outColumns: Out<i32>,
  out: Out<f64>,
): void {
  for (let row = begin; row < end; row++) {
    const first = fill ? get<i32>(outStart, row) : 0;
    const bound = threshold * threshold * get<f64>(scales, row);
    let next = first;
    let middle = first;
    let strong: f64 = 0;
    let rest: f64 = 0;
    for (let k = get<i32>(rowStart, row), last = get<i32>(rowStart, row + 1); k < last; k++) {
      const column = get<i32>(columnIndex, k);
      const value = get<f64>(values, k);
      const isStrong = value < 0 && value * value >= bound * get<f64>(scales, column);
      if (isStrong) strong -= value;
      else rest += value;
      if (column === row) middle = next;
      else if (!isStrong) continue;
      if (fill) {
        set<i32>(outColumns, next, column);
        set<f64>(out, next, value);
      }
      next++;
    }
    if (fill) {
      const weight = strong > 0 ? damping / (strong + max(rest, strong)) : 0;
      for (let k = first; k < next; k++) set<f64>(out, k, -weight * get<f64>(out, k));
      set<f64>(out, middle, 1 - weight * rest);
    } else set<i32>(outStart, row + 1, next);
  }
}

/** Makes an aggregate of each row whose strong neighbours are all free. Rows must come in order, on one thread. */
export function seedAggregates(
  firstRow: i32,
  lastRow: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  count: i32,
  aggregateOf: Out<i32>,
): i32 {
  for (let row = firstRow; row < lastRow; row++) {
    const first = get<i32>(rowStart, row);
    const last = get<i32>(rowStart, row + 1);
    let free = last - first > 1;
    for (let k = first; free && k < last; k++) free = get<i32>(aggregateOf, get<i32>(columnIndex, k)) < 0;
    if (!free) continue;
    for (let k = first; k < last; k++) set<i32>(aggregateOf, get<i32>(columnIndex, k), count);
    count++;
  }
  return count;
}

/** Lets each remaining row join the aggregate of the neighbour that pulls on it most, if it has one. */
export function joinAggregates(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
  seeded: In<i32>,
  aggregateOf: Out<i32>,
): void {
  for (let row = begin; row < end; row++) {
    let aggregate = get<i32>(seeded, row);
    let strongest: f64 = 0;
    for (let k = get<i32>(rowStart, row), last = aggregate < 0 ? get<i32>(rowStart, row + 1) : 0; k < last; k++) {
      const candidate = get<i32>(seeded, get<i32>(columnIndex, k));
      if (candidate < 0 || get<f64>(values, k) >= strongest) continue;
      strongest = get<f64>(values, k);
      aggregate = candidate;
    }
    set<i32>(aggregateOf, row, aggregate);
  }
}
