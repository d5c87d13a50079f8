import {
  assemble,
  type Diffusion,
  diffusivityRange,
  energyMatrix,
  extremes,
  fixedFacets,
  floatingComponents,
  forms,
  interiorDofs,
  requireDiffusion,
  type Space,
} from "@proj/fem";
import {
  diagonalMatrix,
  SparseMatrix,
  submatrices,
  submatrix,
  transpose,
  uninitialized,
  type Vectors,
} from "@proj/linalg";
import { boundingBox, connectedComponents } from "@proj/mesh";
import { Resource, type Scope } from "@proj/runtime";
import { requireSpectrum, type Spectrum } from "./time/series";

export interface DiffusionOptions extends Spectrum, Diffusion {}

/** capacity dy/dt - div(diffusivity grad y) = f, periodic in time, on a space of linear elements. */
export class PeriodicDiffusion extends Resource {
  readonly spectrum: Spectrum;
  readonly diffusion: Diffusion;
  /** The dofs that are not fixed. The matrices are restricted to them, and share one pattern. */
  readonly free: Int32Array;
  /** The energy, with the transfer through the boundary. */
  readonly stiffness: SparseMatrix;
  readonly mass: SparseMatrix;
  /** The term in time is `capacityFactor` times this matrix, which is `mass` itself if the capacity is uniform. */
  readonly capacity: SparseMatrix;
  readonly capacityFactor: number;
  /** The same three matrices on all dofs. */
  readonly fullStiffness: SparseMatrix;
  readonly fullMass: SparseMatrix;
  readonly fullCapacity: SparseMatrix;
  /** The bodies that have flux conditions all round, each by its rows of the restricted matrices. */
  readonly floating: readonly Int32Array[];
  /** For preconditioners: the stiffness, with a slight loss in floating bodies that makes it positive definite. */
  readonly definite: SparseMatrix;
  /** The diagonal of the mesh's bounding box. */
  readonly extent: number;
  private readonly restriction: SparseMatrix;
  private readonly extension: SparseMatrix;

  constructor(
    readonly space: Space,
    { period, harmonics, capacity, diffusivity, boundary }: DiffusionOptions,
  ) {
    super();
    const { mesh } = space;
    this.spectrum = { period, harmonics };
    this.diffusion = { capacity, diffusivity, boundary };
    requireSpectrum(this.spectrum);
    requireDiffusion(mesh, this.diffusion);
    this.free = interiorDofs(space, fixedFacets(mesh, this.diffusion));
    const { min, max } = boundingBox(mesh);
    this.extent = Math.hypot(...Array.from(max, (end, axis) => end - min[axis]));

    const own = (matrix: SparseMatrix): SparseMatrix => this.scope.own(matrix);
    const [least, greatest] = extremes(capacity);
    const uniform = least === greatest;
    this.capacityFactor = uniform ? least : 1;
    try {
      this.fullStiffness = own(energyMatrix(space, this.diffusion));
      const masses = assemble(space, [forms.mass(), ...(uniform ? [] : [forms.mass(capacity)])]).map(own);
      [this.fullMass, this.fullCapacity = masses[0]] = masses;
      const restricted = submatrices([this.fullStiffness, ...masses], this.free).map(own);
      [this.stiffness, this.mass, this.capacity = restricted[1]] = restricted;
      using identity = diagonalMatrix(new Float64Array(space.size).fill(1));
      this.restriction = own(submatrix(identity, this.free, identity.pattern.columnIndex));
      this.extension = own(transpose(this.restriction));
      this.floating = this.floatingRows();
      this.definite = this.floating.length > 0 ? own(this.withLoss()) : this.stiffness;
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  private floatingRows(): Int32Array[] {
    const { mesh } = this.space;
    const bodies = new Map(floatingComponents(mesh, this.diffusion).map((component) => [component, [] as number[]]));
    if (bodies.size === 0) return [];
    const { ofVertex } = connectedComponents(mesh);
    for (let row = 0; row < this.free.length; row++) bodies.get(ofVertex[this.free[row]])?.push(row);
    return [...bodies.values()].map((rows) => Int32Array.from(rows));
  }

  /** The loss is well below the slowest decay rate of a convex body, so it changes little but the constants. */
  private withLoss(): SparseMatrix {
    const [least] = extremes(diffusivityRange(this.space.mesh, this.diffusion.diffusivity)[0]);
    const loss = (0.1 * least) / this.extent ** 2;
    const { pattern } = this.stiffness;
    const values = this.stiffness.values.slice();
    for (const rows of this.floating) {
      for (const row of rows) {
        for (let k = pattern.rowStart[row]; k < pattern.rowStart[row + 1]; k++) values[k] += loss * this.mass.values[k];
      }
    }
    return new SparseMatrix(pattern, values);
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
