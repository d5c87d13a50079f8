import type { RealCoefficient } from "@proj/fem";
import { InputError } from "@proj/runtime";
import { determinant } from "../topology/local";
import { cellWeights } from "./circumcentric";

/** A number or one for each cell, or a symmetric matrix of those for forms that are vectors. */
export type PositiveWeight = RealCoefficient | readonly (readonly RealCoefficient[])[];

/** Throws unless the weight is positive, or symmetric and positive definite, in every cell. */
export function requirePositiveWeight(weight: PositiveWeight, degree: number, cellCount: number): void {
  const rows: readonly (readonly unknown[])[] = Array.isArray(weight) ? weight : [[weight]];
  if (rows.length === 0 || rows.some((row) => row.length !== rows.length)) {
    throw new InputError(
      `The weight of degree ${degree} is no square matrix.`,
      "Give a row for each axis, or a Float64Array by cell.",
    );
  }
  const cells = rows.flat().every((entry) => typeof entry === "number") ? 1 : cellCount;
  const entries = rows.map((row) => row.map((entry) => cellWeights(entry, cells)));
  const isDefinite = (cell: number): boolean => {
    if (entries.length === 1) return entries[0][0][cell] > 0;
    const A = entries.map((row) => row.map((values) => values[cell]));
    return A.every(
      (row, i) =>
        row.every((entry, j) => Math.abs(entry - A[j][i]) <= 1e-12 * (row[i] + A[j][j])) &&
        determinant(A.slice(0, i + 1).map((line) => line.slice(0, i + 1))) > 0,
    );
  };
  for (let cell = 0; cell < cells; cell++) {
    if (isDefinite(cell)) continue;
    throw new InputError(
      `The weight of degree ${degree} is not ${rows.length > 1 ? "symmetric and positive definite" : "positive"} in cell ${cell}.`,
      "A metric needs that. For other materials use `hodgeStar` or `circumcentricStar` directly.",
    );
  }
}
