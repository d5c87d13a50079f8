import { at, get, set } from "../../../runtime/kernels/lib/memory";

/** Interpolates a periodic table, which is the number of its rows, their times from 0 to the period, and their values. */
export function interpolate(table: usize, length: i32, out: usize, argument: usize): void {
  const rows = get<f64>(table, 0) as i32;
  const times = at<f64>(table, 1);
  const values = at<f64>(times, rows);
  const period = get<f64>(times, rows - 1);
  let row = 0;
  for (let i = 0; i < length; i++) {
    const unwrapped = get<f64>(argument, i);
    const time = min(max(unwrapped - floor(unwrapped / period) * period, 0), period);
    if (!(get<f64>(times, row) <= time && time < get<f64>(times, row + 1))) {
      row = 0;
      for (let left = rows - 1; left > 1; left -= left >> 1) {
        const middle = row + (left >> 1);
        row = select<i32>(middle, row, get<f64>(times, middle) <= time);
      }
    }
    const from = get<f64>(times, row);
    const value = get<f64>(values, row);
    set<f64>(out, i, value + (get<f64>(values, row + 1) - value) * ((time - from) / (get<f64>(times, row + 1) - from)));
  }
}
