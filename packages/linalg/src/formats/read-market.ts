// The Matrix Market exchange format (Boisvert, Pozo and Remington, 1996).
import { InputError, requireMemory } from "@proj/runtime";
import type { SparseMatrix } from "../sparse/matrix";
import { fromTriplets, type Triplets } from "../sparse/triplets";
import { type Vectors, widthOf, zeros } from "../vectors/vectors";
import { Scanner } from "./scanner";

/** What an entry's real and imaginary parts are multiplied by in its mirror image. */
export const MIRRORS = { symmetric: [1, 1], "skew-symmetric": [-1, -1], hermitian: [1, -1] } as const;
export type Symmetry = "general" | keyof typeof MIRRORS;

export interface MarketOptions {
  /** The file's name, for messages. */
  readonly name?: string;
}

const LARGEST = 2 ** 31 - 2;
const CUT = "Copy or write it again.";

function readHeader(text: Scanner) {
  if (!/^%%?MatrixMarket$/i.test(text.word()))
    throw text.error("This is not a Matrix Market file.", "Its first line must begin with %%MatrixMarket.");
  const oneOf = <T extends string>(choices: readonly T[]): T => {
    const word = text.word().toLowerCase() as T;
    if (choices.includes(word)) return word;
    throw text.error(`The header cannot have ${JSON.stringify(word.slice(0, 40))} here.`, `Use ${choices.join(", ")}.`);
  };
  oneOf(["matrix"]);
  const dense = oneOf(["coordinate", "array"]) === "array";
  const field = oneOf(["real", "double", "integer", "unsigned-integer", "complex", ...(dense ? [] : ["pattern"])]);
  const symmetry = oneOf<Symmetry>(["general", "symmetric", "skew-symmetric", "hermitian"]);
  text.endLine();
  text.nextLine();
  const [rows, columns] = ["a number of rows", "a number of columns"].map((what) => text.whole(what, 0, LARGEST));
  if (symmetry !== "general" && rows !== columns)
    throw text.error(`A ${symmetry} matrix of ${rows} by ${columns} is not square.`, "Call it general.");
  const triangle = (rows * (rows + (symmetry === "skew-symmetric" ? -1 : 1))) / 2;
  const full = symmetry === "general" ? rows * columns : triangle;
  const count = dense ? full : text.whole("a number of entries", 0, LARGEST);
  text.endLine();
  return { dense, field, symmetry, rows, columns, count };
}

function readEntries(source: Uint8Array | string, { name = "matrix" }: MarketOptions): Triplets {
  const bytes = typeof source === "string" ? new TextEncoder().encode(source) : source;
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) throw new InputError("The file is compressed.", "Unpack it first.", name);
  const text = new Scanner(bytes, name);
  const { dense, field, symmetry, rows, columns, count } = readHeader(text);
  const mirror = symmetry === "general" ? undefined : MIRRORS[symmetry];
  // An entry takes two bytes at least, so a wrong count cannot exhaust the memory.
  const capacity = (mirror ? 2 : 1) * Math.min(count, Math.ceil(text.remaining / 2));
  requireMemory(64 * capacity + 12 * (rows + columns), `Reading ${name}`, "Check the sizes in its header.");
  const [rowIndex, columnIndex] = [new Int32Array(capacity), new Int32Array(capacity)];
  const [values, imaginary] = [new Float64Array(capacity), new Float64Array(field === "complex" ? capacity : 0)];

  const top = (column: number): number => (mirror ? column + Number(symmetry === "skew-symmetric") : 0);
  let [row, column, stored, sides] = [top(0) - 1, 0, 0, 0];
  let [word, shortest] = ["", Infinity];
  const value = (): number => {
    if (word) shortest = Math.min(shortest, word.length);
    word = text.word();
    return text.number(word);
  };
  for (let entry = 0; entry < count; entry++) {
    if (!text.nextLine()) throw text.error(`The file is cut short: it has ${entry} of ${count} entries.`, CUT);
    if (!dense) {
      row = text.whole("a row", 1, rows) - 1;
      column = text.whole("a column", 1, columns) - 1;
    } else if (++row === rows) row = top(++column);
    const re = field === "pattern" ? 1 : value();
    const im = field === "complex" ? value() : 0;
    text.endLine();
    if (mirror && row === column && (re !== mirror[0] * re || im !== mirror[1] * im))
      throw text.error(`A ${symmetry} matrix cannot have this diagonal entry.`, "Call it general.");
    if (dense && re === 0 && im === 0) continue;
    sides |= row > column ? 1 : row < column ? 2 : 0;
    for (let image = 0; image < (mirror && row !== column ? 2 : 1); image++, stored++) {
      rowIndex[stored] = image ? column : row;
      columnIndex[stored] = image ? row : column;
      values[stored] = image && mirror ? mirror[0] * re : re;
      if (field === "complex") imaginary[stored] = image && mirror ? mirror[1] * im : im;
    }
    if (mirror && sides === 3)
      throw text.error(
        `This ${symmetry} file has entries on both sides of the diagonal.`,
        "Keep one side, or call it general.",
      );
  }
  // A last line without an end is common in files typed by hand, but then the numbers are short.
  if (text.remaining === 0 && shortest >= 10 && shortest < Infinity && word.length < shortest - 1)
    throw text.error("The file is cut short, in the middle of its last number.", CUT);
  if (text.nextLine())
    throw text.error(`The file has more than the ${count} entries that it announces.`, "Correct the sizes.");
  const used = <T extends Int32Array | Float64Array>(array: T): T => array.subarray(0, stored) as T;
  return {
    rows,
    columns,
    rowIndex: used(rowIndex),
    columnIndex: used(columnIndex),
    values: used(values),
    imaginary: field === "complex" ? used(imaginary) : undefined,
  };
}

/** The matrix in a Matrix Market file of any kind, with both triangles. Repeated entries add up. */
export function readMatrixMarket(source: Uint8Array | string, options: MarketOptions = {}): SparseMatrix {
  return fromTriplets(readEntries(source, options));
}

/** The columns of a Matrix Market file, a lane each: right-hand sides, say. */
export function readMatrixMarketVectors(source: Uint8Array | string, options: MarketOptions = {}): Vectors {
  const { rows, columns: lanes, rowIndex, columnIndex, values, imaginary } = readEntries(source, options);
  requireMemory(16 * rows * lanes, `A block of ${lanes} vectors`, "Read a matrix with `readMatrixMarket`.");
  const x = zeros({ rows, lanes, field: imaginary ? "complex" : "real" });
  for (let k = 0; k < values.length; k++) {
    const place = rowIndex[k] * widthOf(x) + columnIndex[k];
    x.data[place] += values[k];
    if (imaginary) x.data[place + lanes] += imaginary[k];
  }
  return x;
}
