import type { AssemblyCost } from "@proj/bem";
import { type CouplingInterface, couplingInterface, type ExteriorOptions, exteriorCost } from "@proj/coupling";
import { lagrange, prolongations, type Space } from "@proj/fem";
import { type Analysis, analyze, type SparseMatrix } from "@proj/linalg";
import { type Curving, curve, type Mesh } from "@proj/mesh";
import { Resource } from "@proj/runtime";
import type { Body } from "../body/body";
import { Carryover } from "./carryover";
import { type Sizes, sizesOf } from "./sizes";

interface Parts {
  mesh: Mesh & { readonly curving: Curving };
  space: Space;
  boundary: CouplingInterface;
  analysis: Analysis;
  prolongations: SparseMatrix[];
}

/** All that does not depend on the frequency. Each part is built when it is first needed. */
export class Discretization extends Resource {
  /** Known before anything is built. */
  readonly sizes: Sizes;
  readonly carryover = this.scope.own(new Carryover());
  private readonly built: Partial<Parts> = {};
  private readonly costs = new Map<string, AssemblyCost>();

  constructor(
    readonly body: Body,
    readonly order = 1,
  ) {
    super();
    this.sizes = sizesOf(body.mesh, order);
  }

  /** The body's mesh, curved to the order. A geometry of a higher degree than the field would lose the linear functions. */
  get mesh(): Parts["mesh"] {
    this.built.mesh ??= curve(this.body.mesh, this.order);
    return this.built.mesh;
  }

  get space(): Space {
    this.built.space ??= this.scope.own(lagrange(this.mesh, { degree: this.order }));
    return this.built.space;
  }

  get boundaryNodes(): number {
    return this.built.boundary?.trace.space.size ?? this.sizes.boundaryNodes;
  }

  /** Four potentials at each node, and their fluxes on the boundary. */
  get unknowns(): number {
    return 4 * ((this.built.space?.size ?? this.sizes.nodes) + this.boundaryNodes);
  }

  get boundary(): CouplingInterface {
    this.built.boundary ??= this.scope.own(couplingInterface(this.space));
    return this.built.boundary;
  }

  /** The cost changes slowly with the wavenumber, so one figure serves an octave. */
  exteriorCost(options: ExteriorOptions): AssemblyCost {
    const rounded = { ...options, wavenumber: 2 ** Math.round(Math.log2(Math.max(1, options.wavenumber))) };
    const key = JSON.stringify(rounded);
    const cost = this.costs.get(key) ?? exteriorCost(this.boundary, rounded);
    this.costs.set(key, cost);
    return cost;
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
}
