// Products of row-major matrices with each other and with interleaved vectors. A real matrix passes its values as its
// imaginary parts too, so that the distance between the two is 0.
import { at, type In, type Out, type Scratch } from "../../runtime/kernels/lib/memory";
import { clearDoubles } from "./lib/entries";
import { multiplyBlocks } from "./lib/product";
import { spreadRow, subtractProduct } from "./lib/thin";

/** C = factor A B, or C += factor A B, in tiles of `height` by `width`. */
export function multiply(
  begin: i32,
  end: i32,
  height: i32,
  width: i32,
  rows: i32,
  columns: i32,
  inner: i32,
  factor: f64,
  accumulate: bool,
  a: In<f64>,
  aImaginary: In<f64>,
  b: In<f64>,
  bImaginary: In<f64>,
  c: Out<f64>,
  cImaginary: Out<f64>,
  scratch: Scratch,
): void {
  const across = (columns + width - 1) / width;
  const aRow = (8 * inner) as usize;
  const cRow = (8 * columns) as usize;
  for (let tile = begin; tile < end; tile++) {
    const top = (tile / across) * height;
    const left = (tile % across) * width;
    multiplyBlocks(
      min(height, rows - top),
      min(width, columns - left),
      inner,
      factor,
      a + aRow * top,
      aRow,
      8,
      aImaginary - a,
      at<f64>(b, left),
      cRow,
      bImaginary - b,
      at<f64>(c + cRow * top, left),
      cRow,
      cImaginary - c,
      accumulate,
      false,
      scratch,
    );
  }
}

/** y = factor A x, or y += factor A x. The scratch space holds x and one chunk of y. */
export function apply(
  begin: i32,
  end: i32,
  columns: i32,
  values: In<f64>,
  imaginary: In<f64>,
  complex: bool,
  width: i32,
  factor: f64,
  accumulate: bool,
  x: In<f64>,
  y: Out<f64>,
  scratch: Scratch,
): void {
  const rows = end - begin;
  const aRow = (8 * columns) as usize;
  const pitch = (8 * ((columns + rows + 1) & ~1)) as usize;
  const sums = at<f64>(scratch, columns);
  for (let j = 0; j < columns; j++) spreadRow(at<f64>(x, j * width), width, at<f64>(scratch, j), pitch);
  for (let c = 0; c < width; c++) clearDoubles(sums + pitch * c, rows);
  const lanes = complex ? width >> 1 : width;
  subtractProduct(rows, columns, values + aRow * begin, aRow, imaginary - values, lanes, scratch, sums, pitch);
  for (let i = 0, out = at<f64>(y, begin * width); i < rows; i++) {
    for (let c = 0; c < width; c++, out += 8)
      store<f64>(out, (accumulate ? load<f64>(out) : 0) - factor * load<f64>(at<f64>(sums + pitch * c, i)));
  }
}
