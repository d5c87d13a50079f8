import type { SparseMatrix } from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import { classifyRows, findFault, sumCancellation } from "../generated/inspect";
import { indefinite } from "./direct";

const ROWS_A_CALL = 8192;
/** Assembly leaves differences of a few roundings, far below this. */
const ASYMMETRY = 1e-10;
/** What assembly leaves of a sum that is zero, relative to the sizes of its terms. */
export const ROUNDING = 16 * Number.EPSILON;

function* runsOf(rows: number): Generator<{ firstRow: number; lastRow: number }> {
  for (let firstRow = 0; firstRow < rows; firstRow += ROWS_A_CALL)
    yield { firstRow, lastRow: Math.min(rows, firstRow + ROWS_A_CALL) };
}

function faultAt(A: SparseMatrix, entry: number): InputError {
  const { rowStart, columnIndex } = A.pattern;
  const notFinite = A.values.findIndex((value) => !Number.isFinite(value));
  const k = notFinite >= 0 ? notFinite : entry;
  const [i, j, value] = [rowStart.findLastIndex((start) => start <= k), columnIndex[k], A.values[k]];
  const name = `entry (${i}, ${j}), counted from 0, is ${value}`;
  if (notFinite >= 0)
    return new InputError(`The matrix is not finite: ${name}.`, "Check the data that it is made from.");
  const [[mirror], [first], [second]] = [A.entry(j, i), A.entry(i, i), A.entry(j, j)];
  if (Math.abs(value - mirror) > ASYMMETRY * Math.sqrt(Math.abs(first * second))) {
    return new InputError(
      `The matrix is not symmetric: ${name}, and (${j}, ${i}) is ${mirror}.`,
      "Store both triangles, and remove fixed unknowns from the columns as well as the rows. Otherwise use GMRES.",
    );
  }
  return indefinite(`the diagonal entries ${first} and ${second} are too small where ${name}`);
}

/**
 * Throws unless A is real, square, finite and symmetric, and its 2 by 2 minors allow it to be semidefinite. A
 * `renumbered` copy is quicker to inspect, and A is then read only to name the fault.
 */
export function requireSymmetricPositive(A: SparseMatrix, renumbered?: SparseMatrix): void {
  if (renumbered && !firstFault(renumbered)) return;
  if (A.rows !== A.columns)
    throw new InputError(`A ${A.rows} by ${A.columns} matrix is not square.`, "AMLI needs a symmetric one.");
  if (A.imaginary)
    throw new InputError(
      "The matrix is complex.",
      "Precondition it with a real one, such as the sum of its two parts.",
    );
  const fault = firstFault(A);
  if (fault) throw fault;
}

function firstFault(A: SparseMatrix): InputError | undefined {
  using scope = new Scope();
  const roots = scope.hold(A.diagonal());
  for (let row = 0; row < A.rows; row++) {
    if (roots[row] < 0) return indefinite(`diagonal entry ${row}, counted from 0, is ${roots[row]}`);
    roots[row] = Math.sqrt(roots[row]);
  }
  const next = scope.copy(A.pattern.rowStart);
  for (const run of runsOf(A.rows)) {
    const entry = findFault({ ...run, ...A.pattern, values: A.values, roots, asymmetry: ASYMMETRY, next });
    if (entry >= 0) return faultAt(A, entry);
  }
  return undefined;
}

/** The kernel's bits for what a row has beyond rounding. */
export const [POSITIVE_COUPLING, NEGATIVE_SUM, POSITIVE_SUM] = [1, 2, 4];

/** Those bits for each row, and of all rows together. */
export function rowFacts(A: SparseMatrix, rounding = ROUNDING): { facts: Uint8Array; all: number } {
  using scope = new Scope();
  const facts = scope.u8(A.rows);
  let all = 0;
  for (const run of runsOf(A.rows)) all |= classifyRows({ ...run, ...A.pattern, values: A.values, rounding, facts });
  return { facts: facts.slice(), all };
}

/** How far strong couplings of both signs meet in a typical row. It is 0 for an M-matrix, and 0.04 for flat cells. */
export function cancellation(A: SparseMatrix): number {
  let total = 0;
  for (const run of runsOf(A.rows)) total += sumCancellation({ ...run, ...A.pattern, values: A.values });
  return total / A.rows;
}
