import { energyMatrix, fixedFacets, floatingComponents, interiorDofs } from "@proj/fem";
import {
  cg,
  combine,
  diagonalMatrix,
  ldlt,
  type Preconditioner,
  type SparseMatrix,
  submatrix,
  transpose,
  uninitialized,
  type Vectors,
  zeros,
} from "@proj/linalg";
import { connectedComponents } from "@proj/mesh";
import { Resource, Scope } from "@proj/runtime";
import type { Domain } from "../residual/domain";
import { equilibratedFlux } from "../residual/flux";
import { Residual } from "../residual/residual";
import type { BoundOptions } from "./problem";

/** Equilibrates a residual that does not vanish on the hat functions. How well it solves affects sharpness only. */
export class GalerkinCorrection extends Resource {
  private readonly matrix: SparseMatrix;
  private readonly preconditioner: Preconditioner;
  private readonly restriction: SparseMatrix;
  private readonly extension: SparseMatrix;

  constructor({ space, mesh, diffusion }: Domain, options: BoundOptions) {
    super();
    const { scope } = this;
    // One vertex holds each floating component.
    const held = floatingComponents(mesh, diffusion).map((component) =>
      connectedComponents(mesh).ofVertex.indexOf(component),
    );
    const free = interiorDofs(space, fixedFacets(mesh, diffusion)).filter((dof) => !held.includes(dof));
    using full = energyMatrix(space, diffusion);
    using identity = diagonalMatrix(new Float64Array(space.size).fill(1));
    this.matrix = scope.own(submatrix(full, free));
    this.restriction = scope.own(submatrix(identity, free, identity.pattern.columnIndex));
    this.extension = scope.own(transpose(this.restriction));
    this.preconditioner = scope.own(
      options.preconditioner?.(this.matrix) ?? ldlt(this.matrix, { tolerance: Infinity }),
    );
  }

  /** The w that vanishes on the fixed facets and has a(w, hat) = `loads`. */
  solve(loads: Vectors, owner: Scope): Vectors {
    using scope = new Scope();
    const [b, w] = [0, 1].map(() => zeros({ ...loads, rows: this.matrix.rows }, scope));
    const potential = uninitialized(loads, owner);
    this.restriction.apply(loads, b);
    cg(this.matrix, b, {
      preconditioner: this.preconditioner,
      solution: w,
      tolerance: 1e-7,
      maxIterations: 60,
      mustConverge: false,
    });
    this.extension.apply(w, potential);
    return potential;
  }

  /** The flux of the residual whose potential is moved by that w. */
  flux({ domain, parts }: Residual, loads: Vectors, owner: Scope): Vectors {
    using scope = new Scope();
    const potential = this.solve(loads, scope);
    if (parts.potential) combine(1, parts.potential, 1, potential);
    return equilibratedFlux(scope.own(new Residual(domain, { ...parts, potential })), owner);
  }
}
