import { cellQuadrature, mass, tabulate } from "@proj/fem";
import { fromTriplets, type SparseMatrix } from "@proj/linalg";
import { requireOneSurface, type SpacePair } from "./spaces";

/** The integrals of each test function times each trial function. */
export function gram({ test, trial }: SpacePair): SparseMatrix {
  if (test === trial) return mass(test);
  requireOneSurface({ test, trial });
  const { cellCount } = test.mesh;
  const [m, n] = [test.element.size, trial.element.size];
  const degree = test.element.degree + trial.element.degree + 2 * (test.geometry.element.degree - 1);
  using quadrature = cellQuadrature(test, Math.max(1, degree));
  const { count } = quadrature.rule;
  const planes = new Float64Array(4 * cellCount * count);
  quadrature.points(0, cellCount, planes);
  const weights = planes.subarray(3 * cellCount * count);
  const [u, v] = [test, trial].map(({ element }) => tabulate(element, quadrature.rule).values);
  const values = new Float64Array(cellCount * m * n);
  const [rowIndex, columnIndex] = [new Int32Array(values.length), new Int32Array(values.length)];
  for (let cell = 0, k = 0; cell < cellCount; cell++) {
    for (let i = 0; i < m; i++) {
      for (let j = 0; j < n; j++, k++) {
        rowIndex[k] = test.cellDofs[cell * m + i];
        columnIndex[k] = trial.cellDofs[cell * n + j];
        for (let q = 0; q < count; q++) values[k] += weights[cell * count + q] * u[q * m + i] * v[q * n + j];
      }
    }
  }
  return fromTriplets({ rows: test.size, columns: trial.size, rowIndex, columnIndex, values });
}
