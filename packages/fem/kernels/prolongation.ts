// A fine vertex takes the mean of its two coarse parents, which may be one and the same.
import { get, type In, type Out, set } from "../../runtime/kernels/lib/memory";

export function countParents(begin: i32, end: i32, parents: In<i32>, counts: Out<i32>): void {
  for (let row = begin; row < end; row++) {
    set<i32>(counts, row, get<i32>(parents, 2 * row) === get<i32>(parents, 2 * row + 1) ? 1 : 2);
  }
}

export function averageParents(
  begin: i32,
  end: i32,
  parents: In<i32>,
  rowStart: In<i32>,
  columnIndex: Out<i32>,
  values: Out<f64>,
): void {
  for (let row = begin; row < end; row++) {
    const a = get<i32>(parents, 2 * row);
    const b = get<i32>(parents, 2 * row + 1);
    const first = get<i32>(rowStart, row);
    const last = get<i32>(rowStart, row + 1) - 1;
    set<i32>(columnIndex, first, min(a, b));
    set<i32>(columnIndex, last, max(a, b));
    set<f64>(values, first, 0.5);
    set<f64>(values, last, a === b ? 1 : 0.5);
  }
}
