import { InputError, type Scope } from "@proj/runtime";
import type { Complex } from "../complex";
import * as kernels from "../generated/vectors";

export type Field = "real" | "complex";

export interface Shape {
  readonly rows: number;
  /** The number of vectors. Each has a SIMD lane, so one pass over a matrix serves all. */
  readonly lanes: number;
  readonly field: Field;
}

/**
 * Several vectors, interleaved. Each row holds the real parts of all lanes and then, if complex, their imaginary
 * parts. So one real vector is a plain array, one complex vector is the usual `re, im, re, im, ...`, and to a real
 * matrix a complex block is a real one of twice the width.
 */
export interface Vectors extends Shape {
  readonly data: Float64Array;
}

/** Doubles in one row. */
export const widthOf = ({ lanes, field }: Shape): number => (field === "complex" ? 2 * lanes : lanes);

/** Zero vectors: in kernel memory, owned by `scope`, or without a scope in an ordinary array. */
export function zeros(shape: Shape, scope?: Scope): Vectors {
  const { rows, lanes, field } = shape;
  if (!scope) return { rows, lanes, field, data: new Float64Array(rows * widthOf(shape)) };
  // Written by all threads before anything reads them: a fresh page that is read first costs the system twice.
  const x = uninitialized(shape, scope);
  clear(x);
  return x;
}

/** Doubles in one chunk: enough to outweigh the hand-over to another thread. */
export const CHUNK = 16384;

export function clear(x: Vectors): void {
  kernels.clear({ count: x.data.length, grain: CHUNK }, { out: x.data });
}

/** Vectors in kernel memory with arbitrary entries, for work space that is written before it is read. */
export function uninitialized(shape: Shape, scope: Scope): Vectors {
  const { rows, lanes, field } = shape;
  return { rows, lanes, field, data: scope.array(Float64Array, rows * widthOf(shape), { zero: false }) };
}

/** Reads an array as vectors, without copying it. */
export function vectors(data: Float64Array, { lanes = 1, field = "real" }: Partial<Omit<Shape, "rows">> = {}): Vectors {
  const rows = data.length / widthOf({ rows: 0, lanes, field });
  if (!Number.isInteger(rows)) {
    throw new InputError(`${data.length} numbers do not make ${lanes} ${field} vectors.`, "Check `lanes` and `field`.");
  }
  return { rows, lanes, field, data };
}

/** A view of the rows from `begin` up to `end`: one block of a block system. */
export function rowRange(x: Vectors, begin: number, end: number): Vectors {
  const width = widthOf(x);
  return { rows: end - begin, lanes: x.lanes, field: x.field, data: x.data.subarray(begin * width, end * width) };
}

/** A view of complex vectors as twice as many real ones. */
export function asReal(x: Vectors): Vectors {
  return { rows: x.rows, lanes: widthOf(x), field: "real", data: x.data };
}

export function entry(x: Vectors, row: number, lane = 0): Complex {
  const index = row * widthOf(x) + lane;
  return [x.data[index], x.field === "complex" ? x.data[index + x.lanes] : 0];
}

const describe = ({ rows, lanes, field }: Shape): string =>
  `${lanes} ${field} vector${lanes === 1 ? "" : "s"} of ${rows} rows`;

/** Kernels do not check bounds, so every public operation checks shapes first. */
export function requireShape(x: Vectors, shape: Shape): void {
  if (x.rows !== shape.rows || x.lanes !== shape.lanes || x.field !== shape.field) {
    throw new InputError(`Expected ${describe(shape)}, but got ${describe(x)}.`, "Pass vectors of the expected shape.");
  }
  if (!(x.data instanceof Float64Array) || x.data.length !== x.rows * widthOf(x)) {
    throw new InputError(
      `The data of ${describe(x)} is not a Float64Array of ${x.rows * widthOf(x)} numbers.`,
      "Make them with `zeros` or `vectors`.",
    );
  }
}
