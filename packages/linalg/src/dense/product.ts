import { InputError } from "@proj/runtime";
import * as kernels from "../generated/dense";
import type { ProductOptions } from "../sparse/matrix";
import { PRODUCT_SCRATCH, ROWS } from "./blocking";
import { DenseMatrix, requireEntries } from "./matrix";

/** Real matrices, row after row. */
export interface DenseProduct extends ProductOptions {
  readonly rows: number;
  readonly columns: number;
  readonly inner: number;
  /** `rows` by `inner`. */
  readonly a: Float64Array;
  /** `inner` by `columns`. */
  readonly b: Float64Array;
  /** `rows` by `columns`. */
  readonly c: Float64Array;
}

type ImaginaryParts = Record<"aImaginary" | "bImaginary" | "cImaginary", Float64Array>;

function run(product: DenseProduct, imaginary?: ImaginaryParts): void {
  const { rows, columns, inner, a, b, c, factor = 1, accumulate = false } = product;
  const parts = imaginary ?? { aImaginary: a, bImaginary: b, cImaginary: c };
  if (inner === 0) {
    if (!accumulate) for (const part of [c, parts.cImaginary]) part.fill(0);
    return;
  }
  const [height, width] = [ROWS, 512];
  const count = Math.ceil(rows / height) * Math.ceil(columns / width);
  const grain = Math.ceil(2 ** 18 / Math.max(1, Math.min(rows, height) * Math.min(columns, width) * inner));
  kernels.multiply(
    { count, grain },
    { height, width, rows, columns, inner, factor, accumulate, a, b, c, ...parts, scratch: PRODUCT_SCRATCH },
  );
}

const overlap = (p: Float64Array, q: Float64Array): boolean =>
  p.buffer === q.buffer &&
  Math.max(p.byteOffset, q.byteOffset) < Math.min(p.byteOffset + p.byteLength, q.byteOffset + q.byteLength);

/** c = factor a b, or c += factor a b. Arrays in kernel memory are used in place; others are copied for the call. */
export function multiplyDense(product: DenseProduct): void {
  const { rows, columns, inner, a, b, c } = product;
  requireEntries({ rows, columns: inner }, a);
  requireEntries({ rows: inner, columns }, b);
  requireEntries({ rows, columns }, c);
  if (overlap(a, c) || overlap(b, c)) {
    throw new InputError("A product cannot overwrite one of its factors.", "Pass a separate array as `c`.");
  }
  run(product);
}

/** The matrix a b, which is complex if either is. */
export function denseProduct(a: DenseMatrix, b: DenseMatrix): DenseMatrix {
  if (a.columns !== b.rows) {
    throw new InputError(
      `A ${a.rows} by ${a.columns} matrix cannot multiply a ${b.rows} by ${b.columns} one.`,
      "Give the first as many columns as the second has rows.",
    );
  }
  const shape = { rows: a.rows, columns: b.columns, inner: a.columns };
  const c = DenseMatrix.zeros({ ...shape, field: a.imaginary || b.imaginary ? "complex" : "real" });
  const real = { ...shape, a: a.values, b: b.values, c: c.values };
  try {
    if (a.imaginary && b.imaginary && c.imaginary) {
      run(real, { aImaginary: a.imaginary, bImaginary: b.imaginary, cImaginary: c.imaginary });
    } else {
      run(real);
      if (c.imaginary) run({ ...shape, a: a.imaginary ?? a.values, b: b.imaginary ?? b.values, c: c.imaginary });
    }
    return c;
  } catch (error) {
    c.dispose();
    throw error;
  }
}
