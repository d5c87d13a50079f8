import { assemble, forms, interiorDofs, type RealCoefficient, type Space } from "@proj/fem";
import {
  diagonalMatrix,
  type SparseMatrix,
  submatrices,
  submatrix,
  transpose,
  uninitialized,
  type Vectors,
} from "@proj/linalg";
import { InputError, Resource, type Scope } from "@proj/runtime";
import { requireSpectrum, type Spectrum } from "./time/series";

export interface DiffusionOptions extends Spectrum {
  /** Not negative; a number or one for each cell. */
  readonly capacity: RealCoefficient;
  /** Positive; a number or one for each cell. */
  readonly diffusivity: RealCoefficient;
}

function requireAll(
  name: string,
  coefficient: RealCoefficient,
  remedy: string,
  isGood: (value: number) => boolean,
): void {
  const bad = (typeof coefficient === "number" ? [coefficient] : coefficient).find((value) => !isGood(value));
  if (bad !== undefined) throw new InputError(`The ${name} cannot be ${bad}.`, remedy);
}

/** capacity dy/dt - div(diffusivity grad y) = f, periodic in time and zero on the boundary, on a finite element space. */
export class PeriodicDiffusion extends Resource {
  readonly spectrum: Spectrum;
  /** The dofs that are not fixed. The matrices are restricted to them, and share one pattern. */
  readonly free: Int32Array;
  readonly stiffness: SparseMatrix;
  readonly mass: SparseMatrix;
  /** The term in time is `capacityFactor` times this matrix, which is `mass` itself if the capacity is one number. */
  readonly capacity: SparseMatrix;
  readonly capacityFactor: number;
  /** The mass matrix of all dofs. */
  readonly fullMass: SparseMatrix;
  private readonly restriction: SparseMatrix;
  private readonly extension: SparseMatrix;

  constructor(
    readonly space: Space,
    { period, harmonics, capacity, diffusivity }: DiffusionOptions,
  ) {
    super();
    this.spectrum = { period, harmonics };
    requireSpectrum(this.spectrum);
    requireAll("capacity", capacity, "Give zero or more.", (value) => value >= 0);
    requireAll("diffusivity", diffusivity, "Give a positive value.", (value) => value > 0);
    if (space.mesh.dimension !== space.mesh.spaceDimension) {
      throw new InputError(
        "The mesh is a curved surface in space.",
        "Give a flat mesh of triangles, or one of tetrahedra.",
        "mesh",
      );
    }
    this.free = interiorDofs(space);
    if (this.free.length === 0) {
      throw new InputError(
        "Every vertex of the mesh lies on its boundary, so nothing is left to solve for.",
        "Refine the mesh.",
        "mesh",
      );
    }
    const own = (matrix: SparseMatrix): SparseMatrix => this.scope.own(matrix);
    const uniform = typeof capacity === "number";
    const full = assemble(space, [
      forms.mass(),
      forms.stiffness(diffusivity),
      ...(uniform ? [] : [forms.mass(capacity)]),
    ]).map(own);
    [this.fullMass] = full;
    const [mass, stiffness, weighted = mass] = submatrices(full, this.free).map(own);
    [this.mass, this.stiffness, this.capacity] = [mass, stiffness, weighted];
    this.capacityFactor = uniform ? capacity : 1;
    using identity = diagonalMatrix(new Float64Array(space.size).fill(1));
    this.restriction = own(submatrix(identity, this.free, identity.pattern.columnIndex));
    this.extension = own(transpose(this.restriction));
  }

  /** The rows of the free dofs. */
  restrict(x: Vectors, scope: Scope): Vectors {
    const out = uninitialized({ ...x, rows: this.free.length }, scope);
    this.restriction.apply(x, out);
    return out;
  }

  /** Vectors on all dofs, zero on the fixed ones. */
  extend(x: Vectors, scope: Scope): Vectors {
    const out = uninitialized({ ...x, rows: this.space.size }, scope);
    this.extension.apply(x, out);
    return out;
  }
}

export function periodicDiffusion(space: Space, options: DiffusionOptions): PeriodicDiffusion {
  return new PeriodicDiffusion(space, options);
}
