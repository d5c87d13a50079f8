import { symmetricEigen } from "@proj/linalg";
import { InputError } from "@proj/runtime";

/** Vectors of one length. */
export type Basis = readonly ArrayLike<number>[];

/** The energy of a few cells, and how their unknowns are split. */
export interface Patch {
  /** Symmetric and positive semidefinite, row after row. */
  readonly matrix: ArrayLike<number>;
  /** The columns of Z, which span the complement of the coarse space. */
  readonly fine: Basis;
  /** The columns of P, which span the coarse space. */
  readonly coarse: Basis;
  /** Vectors that are eliminated exactly before the two spaces are compared. */
  readonly interior?: Basis;
  /** The combinations of `coarse` that have no energy, such as constants or rigid motions. */
  readonly kernel?: Basis;
}

export interface LocalCbs {
  /** The squared cosine of the least angle between the two spaces. It bounds that of every sum of such patches. */
  readonly gammaSquared: number;
  /** Those of the Schur complement against `coarseMatrix`, off the kernel; ascending. The first is 1 - gamma^2. */
  readonly eigenvalues: Float64Array;
  /** P^T A P, the patch's share of the next level. */
  readonly coarseMatrix: Float64Array;
}

/** The constant of the strengthened Cauchy-Bunyakovsky-Schwarz inequality on a patch. */
export function localCbs({ matrix, fine, coarse, interior = [], kernel = [] }: Patch): LocalCbs {
  const condensed = schurComplement(inBasis(matrix, [...interior, ...fine, ...coarse]), interior.length);
  const coarseMatrix = inBasis(condensed, unitVectors(fine.length + coarse.length).slice(fine.length));
  const schur = schurComplement(condensed, fine.length);
  requireKernel(coarseMatrix, kernel);
  const rest = complement(kernel, coarse.length);
  const eigenvalues = symmetricEigen(inBasis(schur, rest), inBasis(coarseMatrix, rest)).values;
  if (eigenvalues[0] < -1e-8) throw notDefinite();
  return { gammaSquared: 1 - (eigenvalues[0] ?? 1), eigenvalues, coarseMatrix };
}

export const unitVectors = (n: number): Float64Array[] =>
  Array.from({ length: n }, (_, i) => new Float64Array(n).map((_, j) => Number(i === j)));

const notDefinite = (): InputError =>
  new InputError(
    "The energy of the patch is not positive on the vectors given.",
    "Give a semidefinite matrix (with a penalty above its threshold), and independent vectors.",
  );

function dot(x: ArrayLike<number>, y: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i] * y[i];
  return sum;
}

/** V^T A V, for the vectors V. */
export function inBasis(matrix: ArrayLike<number>, basis: Basis): Float64Array {
  const out = new Float64Array(basis.length ** 2);
  for (const [i, v] of basis.entries()) {
    const n = v.length;
    if (n * n !== matrix.length) {
      throw new InputError(
        `A vector of ${n} numbers does not fit a matrix of ${matrix.length} entries.`,
        "Give each vector a number for each row; one of the kernel, for each coarse vector.",
      );
    }
    const image = new Float64Array(n);
    for (let k = 0; k < n; k++) if (v[k] !== 0) for (let j = 0; j < n; j++) image[j] += v[k] * matrix[k * n + j];
    for (let j = 0; j <= i; j++) out[i * basis.length + j] = out[j * basis.length + i] = dot(image, basis[j]);
  }
  return out;
}

/** What is left of a matrix when its first `count` unknowns are eliminated. */
function schurComplement(matrix: Float64Array, count: number): Float64Array {
  const A = matrix.slice();
  const n = Math.sqrt(A.length);
  for (let k = 0; k < count; k++) {
    if (!(A[k * n + k] > Number.EPSILON * Math.abs(matrix[k * n + k]))) throw notDefinite();
    for (let i = k + 1; i < n; i++) {
      const factor = A[i * n + k] / A[k * n + k];
      for (let j = k + 1; j < n; j++) A[i * n + j] -= factor * A[k * n + j];
    }
  }
  return inBasis(A, unitVectors(n).slice(count));
}

function requireKernel(coarseMatrix: Float64Array, kernel: Basis): void {
  const size = Math.sqrt(dot(coarseMatrix, coarseMatrix));
  const wrong = kernel.findIndex((v) => !(Math.abs(inBasis(coarseMatrix, [v])[0]) <= 1e-6 * size * dot(v, v)));
  if (wrong >= 0) throw new InputError(`Vector ${wrong} of the kernel has energy.`, "List only those that have none.");
}

/** An orthonormal basis of what is orthogonal to these vectors. */
function complement(vectors: Basis, n: number): Basis {
  const gram = new Float64Array(n * n).map((_, k) =>
    vectors.reduce<number>((sum, v) => sum + (v[Math.floor(k / n)] * v[k % n]) / dot(v, v), 0),
  );
  const eigenvectors = symmetricEigen(gram).vectors;
  return Array.from({ length: n - vectors.length }, (_, k) => eigenvectors.subarray(k * n, (k + 1) * n));
}
