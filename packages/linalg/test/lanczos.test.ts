import { diagonalMatrix, extremeEigenvalues, vectors } from "@proj/linalg";
import { expect, test } from "vitest";

const n = 40;
const start = vectors(
  Float64Array.from({ length: 4 * n }, (_, i) => Math.sin(i * i + 1)),
  { lanes: 2, field: "complex" },
);
const diagonal = (f) => diagonalMatrix(Float64Array.from({ length: n }, (_, i) => f(i)));

test.each([
  [false, -10.25, 28.75],
  [true, 0.25, 28.75],
])("the extremes of a preconditioned operator are found (moduli: %s)", (moduli, least, greatest) => {
  const options = { preconditioner: diagonal((i) => 1 / (i + 1)), moduli };
  for (const range of extremeEigenvalues(
    diagonal((i) => (i - 10.25) * (i + 1)),
    start,
    options,
  )) {
    expect(range.least).toBeCloseTo(least, 8);
    expect(range.greatest).toBeCloseTo(greatest, 8);
  }
});

test("an invariant subspace ends the iteration", () => {
  const [{ least, greatest }] = extremeEigenvalues(
    diagonal((i) => 2 + (i % 2)),
    start,
  );
  expect(least).toBeCloseTo(2, 12);
  expect(greatest).toBeCloseTo(3, 12);
});
