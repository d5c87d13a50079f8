// From rows of one width, with gaps and in any order, to compressed rows.
import { get, type In, type Out, set } from "../../runtime/kernels/lib/memory";

export function countEntries(begin: i32, end: i32, width: i32, index: In<i32>, rowStart: Out<i32>): void {
  for (let row = begin; row < end; row++) {
    let count = 0;
    for (let k = row * width; k < (row + 1) * width; k++) count += (get<i32>(index, k) >= 0) as i32;
    set<i32>(rowStart, row + 1, count);
  }
}

export function sortEntries(
  begin: i32,
  end: i32,
  width: i32,
  index: In<i32>,
  weights: In<f64>,
  rowStart: In<i32>,
  columnIndex: Out<i32>,
  values: Out<f64>,
): void {
  for (let row = begin; row < end; row++) {
    const first = get<i32>(rowStart, row);
    for (let k = row * width, next = first; k < (row + 1) * width; k++) {
      const column = get<i32>(index, k);
      if (column < 0) continue;
      let place = next++;
      for (; place > first && get<i32>(columnIndex, place - 1) > column; place--) {
        set<i32>(columnIndex, place, get<i32>(columnIndex, place - 1));
        set<f64>(values, place, get<f64>(values, place - 1));
      }
      set<i32>(columnIndex, place, column);
      set<f64>(values, place, get<f64>(weights, k));
    }
  }
}
