import { get, type In, type Out, type Scratch, set } from "../kernels/lib/memory";

export function add(begin: i32, end: i32, x: In<f64>, y: In<f64>, out: Out<f64>): void {
  for (let i = begin; i < end; i++) set<f64>(out, i, get<f64>(x, i) + get<f64>(y, i));
}

export function total(count: i32, x: In<f64>): f64 {
  let sum: f64 = 0;
  for (let i = 0; i < count; i++) sum += get<f64>(x, i);
  return sum;
}

/** Records each chunk's scratch address, which tells the threads apart. Chunk 0 waits until chunk 1 has begun. */
export function meet(begin: i32, end: i32, trap: bool, seen: Out<i32>, scratch: Scratch): void {
  atomic.store<i32>(seen + 4 * begin, scratch as i32);
  while (atomic.load<i32>(seen + 4 * (2 - end)) === 0);
  // The calling thread has the first scratch space.
  if (trap && (scratch as i32) > min(get<i32>(seen, 0), get<i32>(seen, 1))) unreachable();
}
