// Real vectors as the columns of a tall matrix, which is how their lanes lie in memory.
import { Scope } from "@proj/runtime";
import { multiplyDense } from "../dense/product";
import type { Operator } from "../operators/operator";
import { copyLanes } from "../vectors/arithmetic";
import { uninitialized, type Vectors } from "../vectors/vectors";

/** Rows transposed at a time, so that they are still in the cache for their product. */
const STRIP = 1024;

const block = (rows: number, lanes: number, scope: Scope): Vectors =>
  uninitialized({ rows, lanes, field: "real" }, scope);

/** A x. No operator stands for the identity. */
export function applied(A: Operator | undefined, x: Vectors, scope: Scope): Vectors {
  if (!A) return x;
  const y = uninitialized(x, scope);
  A.apply(x, y);
  return y;
}

/** x^T y, row after row. */
export function gram(x: Vectors, y: Vectors): Float64Array {
  using scope = new Scope();
  const { rows, lanes, data } = x;
  const [strip, c] = [scope.f64(lanes * STRIP), scope.f64(lanes * y.lanes)];
  for (let first = 0; first < rows; first += STRIP) {
    const inner = Math.min(STRIP, rows - first);
    for (let lane = 0; lane < lanes; lane++) {
      for (let i = 0, from = first * lanes + lane; i < inner; i++, from += lanes) strip[lane * inner + i] = data[from];
    }
    const [a, b] = [strip.subarray(0, lanes * inner), y.data.subarray(first * y.lanes, (first + inner) * y.lanes)];
    multiplyDense({ rows: lanes, columns: y.lanes, inner, a, b, c, accumulate: true });
  }
  return c.slice();
}

/** A lane for each list of coefficients: that combination of the lanes of x. */
export function mixed(x: Vectors, coefficients: readonly Float64Array[], scope: Scope): Vectors {
  const columns = coefficients.length;
  const b = new Float64Array(x.lanes * columns).map((_, at) => coefficients[at % columns][Math.floor(at / columns)]);
  const y = block(x.rows, columns, scope);
  multiplyDense({ rows: x.rows, columns, inner: x.lanes, a: x.data, b, c: y.data });
  return y;
}

/** The listed lanes. */
export function picked(x: Vectors, lanes: readonly number[], scope: Scope): Vectors {
  const y = block(x.rows, lanes.length, scope);
  const moves = lanes.map((from, to) => ({ from, to }));
  copyLanes(x, y, moves);
  return y;
}

/** The lanes of x, and then those of y. */
export function joined(x: Vectors, y: Vectors, scope: Scope): Vectors {
  const both = block(x.rows, x.lanes + y.lanes, scope);
  const moves = ({ lanes }: Vectors, first: number) =>
    Array.from({ length: lanes }, (_, from) => ({ from, to: first + from }));
  copyLanes(x, both, moves(x, 0));
  copyLanes(y, both, moves(y, x.lanes));
  return both;
}

/** The same numbers between -1 and 1 at every call, with no pattern. */
export function scattered(rows: number, lanes: number, scope: Scope): Vectors {
  const x = block(rows, lanes, scope);
  for (let i = 0; i < x.data.length; i++) {
    let bits = Math.imul(i + 1, 0x9e3779b1);
    bits = Math.imul(bits ^ (bits >>> 15), 0x85ebca6b);
    x.data[i] = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35) / 2 ** 31;
  }
  return x;
}
