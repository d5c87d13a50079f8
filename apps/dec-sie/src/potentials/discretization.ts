import { boundaryOperatorBytes } from "@proj/bem";
import { type CouplingInterface, couplingInterface } from "@proj/coupling";
import { lagrange, prolongations, type Space } from "@proj/fem";
import { type Analysis, analyze, type SparseMatrix } from "@proj/linalg";
import { Resource } from "@proj/runtime";
import type { Body } from "../body/body";

/** All that does not depend on the frequency. Each part is built when it is first needed. */
export class Discretization extends Resource {
  readonly space: Space;
  private readonly built: { boundary?: CouplingInterface; analysis?: Analysis; prolongations?: SparseMatrix[] } = {};

  constructor(
    readonly body: Body,
    readonly order = 1,
  ) {
    super();
    this.space = this.scope.own(lagrange(body.mesh));
  }

  get boundaryNodes(): number {
    return this.body.boundaryNodes;
  }

  /** Four potentials at each node, and their fluxes on the boundary. */
  get unknowns(): number {
    return 4 * (this.space.size + this.boundaryNodes);
  }

  get boundary(): CouplingInterface {
    this.built.boundary ??= this.scope.own(couplingInterface(this.space));
    return this.built.boundary;
  }

  /** The order of elimination for direct solves. */
  get analysis(): Analysis {
    this.built.analysis ??= this.scope.own(analyze(this.space.pattern));
    return this.built.analysis;
  }

  get prolongations(): SparseMatrix[] {
    this.built.prolongations ??= prolongations(this.space).map((matrix) => this.scope.own(matrix));
    return this.built.prolongations;
  }

  /** The bytes of a run, without its volume solvers, if GMRES keeps this many vectors. */
  bytes(vectors: number): number {
    const { boundaryNodes, unknowns } = this;
    const { mesh } = this.body;
    // A row has about 15 entries, and about 32 arrays of that pattern are alive at the worst moment.
    const sparse = mesh.vertexCount * 15 * 32 * 8 + mesh.cellCount * 200;
    return boundaryOperatorBytes(boundaryNodes, 2) + sparse + 16 * unknowns * (vectors + 16);
  }
}
