import { mass, type Space } from "@proj/fem";
import { complex, type Field, type Scalar } from "@proj/linalg";
import { InputError, type Progress, requireMemory, Scope } from "@proj/runtime";
import { type PairQuadrature, pairQuadrature } from "../quadrature/pair-rules";
import { Panels } from "../surface/panels";
import { requireWavenumber } from "../wavenumber";
import { BoundaryOperator } from "./boundary-operator";
import { addStrips } from "./strips";

/** A sum of operators, by their factors. Row i is at x, column j at y, and G = exp(i k r) / (4 pi r). */
export interface Combination {
  /** M = int N_i N_j */
  readonly identity?: Scalar;
  /** V = int int G N_i N_j */
  readonly singleLayer?: Scalar;
  /** K = int int dG/dn_y N_i N_j */
  readonly doubleLayer?: Scalar;
  /** K', the transpose of K. */
  readonly adjointDoubleLayer?: Scalar;
  /** W = int int G (curl N_i . curl N_j - k^2 n_x . n_y N_i N_j) */
  readonly hypersingular?: Scalar;
}

export interface AssemblyOptions {
  /** 0 gives the operators of Laplace's equation. */
  readonly wavenumber: number;
  readonly quadrature?: Partial<PairQuadrature>;
  readonly progress?: Progress;
}

const LAYERS = ["singleLayer", "doubleLayer", "adjointDoubleLayer", "hypersingular"] as const;
const TERMS: readonly string[] = ["identity", ...LAYERS];

function fieldOf(combination: Combination, wavenumber: number): Field {
  const factors = Object.entries(combination).map(([term, factor = 0]) => {
    if (TERMS.includes(term) && Number.isFinite(complex.abs(factor))) return complex.of(factor);
    throw new InputError(
      `A combination cannot have ${term}: ${factor}.`,
      `Give finite factors for ${TERMS.join(", ")}.`,
    );
  });
  return wavenumber === 0 && factors.every(([, im]) => im === 0) ? "real" : "complex";
}

function addIdentity({ test, blocks, columns }: BoundaryOperator, factor: Scalar): void {
  using M = mass(test);
  const { rowStart, columnIndex } = M.pattern;
  const [re, im] = complex.of(factor);
  for (const { firstRow, matrix } of blocks) {
    for (let row = 0; row < matrix.rows; row++) {
      for (let k = rowStart[firstRow + row]; k < rowStart[firstRow + row + 1]; k++) {
        matrix.values[row * columns + columnIndex[k]] += re * M.values[k];
        if (matrix.imaginary) matrix.imaginary[row * columns + columnIndex[k]] += im * M.values[k];
      }
    }
  }
}

/** The bytes that assembling this many operators on a space of `size` functions takes: the matrices, and a strip. */
export function boundaryOperatorBytes(size: number, count: number, field: Field = "complex"): number {
  return count * size * ((field === "complex" ? 16 : 8) * size + 4096);
}

/** One matrix for each combination, all from one pass over the pairs of triangles. Only the sums are stored. */
export function boundaryOperators(
  space: Space,
  combinations: readonly Combination[],
  options: AssemblyOptions,
): BoundaryOperator[] {
  const { wavenumber, progress } = options;
  requireWavenumber(wavenumber);
  const fields = combinations.map((combination) => fieldOf(combination, wavenumber));
  requireMemory(
    fields.reduce((sum, field) => sum + boundaryOperatorBytes(space.size, 1, field), 0),
    `Dense storage for ${space.size} boundary nodes`,
    "Use a coarser mesh on the boundary: the memory grows with the square of its nodes.",
  );
  using panels = new Panels(space);
  const quadrature = pairQuadrature(panels.tables.degree, options.quadrature);
  const results = new Scope();
  try {
    const targets = combinations.map((combination, c) => ({
      operator: results.own(new BoundaryOperator({ test: space, trial: space }, fields[c])),
      factors: LAYERS.map((term) => combination[term] ?? 0),
    }));
    addStrips(panels, wavenumber, quadrature, targets, progress);
    for (const [c, { identity }] of combinations.entries()) if (identity) addIdentity(targets[c].operator, identity);
    return targets.map(({ operator }) => operator);
  } catch (error) {
    results.dispose();
    throw error;
  }
}

/** V, K, K' and W. */
export function layerOperators(
  space: Space,
  options: AssemblyOptions,
): Record<(typeof LAYERS)[number], BoundaryOperator> {
  const each = LAYERS.map((term) => ({ [term]: 1 }));
  const [singleLayer, doubleLayer, adjointDoubleLayer, hypersingular] = boundaryOperators(space, each, options);
  return { singleLayer, doubleLayer, adjointDoubleLayer, hypersingular };
}
