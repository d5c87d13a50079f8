// A network of resistors between the means of z on the cells, whose energy is at most that of z.
import type { Diffusivity } from "@proj/fem";
import { cg, diagonalMatrix, type Preconditioner, SparseMatrix, vectors } from "@proj/linalg";
import { cellMeasures, type Mesh } from "@proj/mesh";
import { type Progress, Scope } from "@proj/runtime";
import { oppositeSlots } from "./body";
import { CellShape } from "./shape";

export interface NetworkOptions {
  /**
   * An approximate inverse of a symmetric positive definite matrix, such as an algebraic multigrid cycle.
   * It is disposed of after use. The default is the inverse diagonal. No bound depends on its accuracy for its truth.
   */
  readonly preconditioner?: (matrix: SparseMatrix) => Preconditioner;
  readonly progress?: Progress;
}

export interface Network {
  readonly corners: number;
  /** See `oppositeSlots`. */
  readonly opposite: Int32Array;
  /** For each slot, between the mean on the cell and the mean on the facet. */
  readonly resistances: Float64Array;
  /** For each cell; see `CellShape.poincare`. */
  readonly poincare: Float64Array;
}

export function cellNetwork(mesh: Mesh, diffusivity: Diffusivity): Network {
  const [d, corners] = [mesh.dimension, mesh.dimension + 1];
  const shape = new CellShape(mesh, diffusivity);
  const resistances = new Float64Array(corners * mesh.cellCount);
  const poincare = new Float64Array(mesh.cellCount);
  cellMeasures(mesh).forEach((measure, cell) => {
    const spread = shape.load(cell).spread();
    poincare[cell] = shape.poincare();
    // Absolute row sums bound the Gram matrix of the cell's Raviart-Thomas fields by a diagonal one.
    for (let i = 0; i <= d; i++) {
      let sum = 0;
      for (let j = 0; j <= d; j++) sum += Math.abs(shape.dot(i, j) + spread);
      resistances[corners * cell + i] = sum / (d * d * measure);
    }
  });
  return { corners, opposite: oppositeSlots(mesh), resistances, poincare };
}

/** The current that leaves a cell through an inner facet. */
export function current({ corners, opposite, resistances }: Network, potential: Float64Array, slot: number): number {
  const other = opposite[slot];
  const drop = potential[Math.floor(slot / corners)] - potential[Math.floor(other / corners)];
  return other < 0 ? 0 : drop / (resistances[slot] + resistances[other]);
}

function laplacian({ corners, opposite, resistances }: Network, leaks: Float64Array): SparseMatrix {
  const rows = leaks.length;
  const rowStart = new Int32Array(rows + 1);
  const [columnIndex, values] = [new Int32Array(opposite.length + rows), new Float64Array(opposite.length + rows)];
  let end = 0;
  const insert = (row: number, column: number, value: number): void => {
    let at = end++;
    for (; at > rowStart[row] && columnIndex[at - 1] > column; at--) {
      columnIndex[at] = columnIndex[at - 1];
      values[at] = values[at - 1];
    }
    columnIndex[at] = column;
    values[at] = value;
  };
  for (let cell = 0; cell < rows; cell++) {
    let diagonal = leaks[cell];
    for (let slot = corners * cell; slot < corners * (cell + 1); slot++) {
      if (opposite[slot] < 0) continue;
      const conductance = 1 / (resistances[slot] + resistances[opposite[slot]]);
      insert(cell, Math.floor(opposite[slot] / corners), -conductance);
      diagonal += conductance;
    }
    insert(cell, cell, diagonal);
    rowStart[cell + 1] = end;
  }
  const pattern = { rows, columns: rows, rowStart, columnIndex: columnIndex.subarray(0, end) };
  return new SparseMatrix(pattern, values.subarray(0, end));
}

/** Brings `potential` closer to the response to these currents into the cells, to a relative residual. */
export type NetworkSolver = (sources: Float64Array, potential: Float64Array, tolerance: number) => void;

/** `leaks` are the conductances from the cells to the ground. The solver lives as long as `scope`. */
export function networkSolver(
  network: Network,
  leaks: Float64Array,
  scope: Scope,
  options: NetworkOptions,
): NetworkSolver {
  const matrix = scope.own(laplacian(network, leaks));
  const preconditioner = scope.own((options.preconditioner ?? inverseDiagonal)(matrix));
  const maxIterations = Math.ceil(1000 + 20 * Math.sqrt(leaks.length));
  return (sources, potential, tolerance) => {
    using work = new Scope();
    const solution = vectors(work.copy(potential));
    const { progress } = options;
    cg(matrix, vectors(sources), { preconditioner, tolerance, maxIterations, solution, mustConverge: false, progress });
    potential.set(solution.data);
  };
}

export const inverseDiagonal = (matrix: SparseMatrix): Preconditioner =>
  diagonalMatrix(matrix.diagonal().map((value) => 1 / value));
