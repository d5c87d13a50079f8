// What solves on one mesh have in common if they differ only in their data.
import { lagrange, type Space } from "@proj/fem";
import type { SparseMatrix } from "@proj/linalg";
import { type BlockSolver, type PeriodicDiffusion, periodicDiffusion, type ShiftedInverses } from "@proj/multiharmonic";
import { Resource } from "@proj/runtime";
import { blockSolver, preconditionerOf } from "../choices";
import { steadyConditions } from "../problem/boundaries";
import type { Model } from "../problem/model";
import type { Problem } from "../schema";

/** The assembled matrices, and the multigrid hierarchies that depend on nothing else. */
export class Matrices extends Resource {
  readonly system: PeriodicDiffusion;
  /** By the matrix that is shifted. */
  private readonly hierarchies = new Map<SparseMatrix, ShiftedInverses>();

  /** Without a `space` it makes its own. */
  constructor({ period, harmonics }: Problem, { mesh, diffusion, boundaries }: Model, space?: Space) {
    super();
    try {
      const options = { period, harmonics, ...diffusion, boundary: steadyConditions(boundaries) };
      this.system = this.scope.own(periodicDiffusion(space ?? this.scope.own(lagrange(mesh)), options));
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  blocks(problem: Problem): BlockSolver {
    const { system, hierarchies } = this;
    const prepare = blockSolver(problem, system);
    if (preconditionerOf(problem, system.space.mesh) !== "multigrid") return prepare;
    return (A, B) => {
      if (A !== system.definite || (B !== system.mass && B !== system.capacity)) return prepare(A, B);
      const inverses = hierarchies.get(B) ?? this.scope.own(prepare(A, B));
      hierarchies.set(B, inverses);
      return { at: inverses.at, saddle: inverses.saddle };
    };
  }
}
