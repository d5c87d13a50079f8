import { InputError } from "@proj/runtime";
import { linearCombination } from "../sparse/algebra";
import type { SparseMatrix } from "../sparse/matrix";
import { transpose } from "../sparse/selection";
import { entry, requireShape, type Vectors } from "../vectors/vectors";
import { MIRRORS, type Symmetry } from "./read-market";

const LINES_A_PIECE = 65536;

/** In pieces, as a whole file may be longer than a string can be. */
function encode(lines: Iterable<string>): Uint8Array {
  const encoder = new TextEncoder();
  const pieces: Uint8Array[] = [];
  let [text, count] = ["", 0];
  for (const line of lines) {
    text += `${line}\n`;
    if (++count % LINES_A_PIECE > 0) continue;
    pieces.push(encoder.encode(text));
    text = "";
  }
  pieces.push(encoder.encode(text));
  const bytes = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

function requireSymmetry(A: SparseMatrix, symmetry: keyof typeof MIRRORS): void {
  using mirrored = transpose(A);
  const holds = (["values", "imaginary"] as const).every((name, part) => {
    using gap = linearCombination([
      [1, A],
      [-MIRRORS[symmetry][part], mirrored],
    ]);
    return gap[name]?.every((value) => value === 0) ?? true;
  });
  if (!holds) throw new InputError(`The matrix is not exactly ${symmetry}.`, "Write it as general.");
}

function* sparseLines(A: SparseMatrix, symmetry: Symmetry): Generator<string> {
  const { rowStart, columnIndex } = A.pattern;
  const last = (row: number): number =>
    symmetry === "general" ? A.columns : row - Number(symmetry === "skew-symmetric");
  let count = 0;
  for (let row = 0; row < A.rows; row++)
    for (let k = rowStart[row]; k < rowStart[row + 1] && columnIndex[k] <= last(row); k++) count++;
  // The format has no real Hermitian matrices.
  yield `%%MatrixMarket matrix coordinate ${A.field} ${symmetry === "hermitian" && !A.imaginary ? "symmetric" : symmetry}`;
  yield `${A.rows} ${A.columns} ${count}`;
  for (let row = 0; row < A.rows; row++) {
    for (let k = rowStart[row]; k < rowStart[row + 1] && columnIndex[k] <= last(row); k++)
      yield `${row + 1} ${columnIndex[k] + 1} ${A.values[k]}${A.imaginary ? ` ${A.imaginary[k]}` : ""}`;
  }
}

function* denseLines(x: Vectors): Generator<string> {
  yield `%%MatrixMarket matrix array ${x.field} general`;
  yield `${x.rows} ${x.lanes}`;
  for (let lane = 0; lane < x.lanes; lane++) {
    for (let row = 0; row < x.rows; row++) {
      const [re, im] = entry(x, row, lane);
      yield x.field === "complex" ? `${re} ${im}` : `${re}`;
    }
  }
}

/** A Matrix Market file with every digit: a matrix by coordinates, and with a `symmetry` only its lower triangle; vectors as an array. */
export function writeMatrixMarket(
  content: SparseMatrix | Vectors,
  { symmetry = "general" }: { readonly symmetry?: Symmetry } = {},
): Uint8Array {
  const parts = "data" in content ? [content.data] : [content.values, content.imaginary];
  if (parts.some((part) => part && !part.every(Number.isFinite)))
    throw new InputError(
      "An entry is not finite, which the format cannot hold.",
      "Check the data that it is made from.",
    );
  if ("data" in content) {
    requireShape(content, content);
    return encode(denseLines(content));
  }
  if (symmetry !== "general") requireSymmetry(content, symmetry);
  return encode(sparseLines(content, symmetry));
}
