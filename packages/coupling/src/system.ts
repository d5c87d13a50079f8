import { type LayerPotential, layerPotential } from "@proj/bem";
import {
  image,
  type Operator,
  requireOperands,
  requireShape,
  type SparseMatrix,
  scale,
  uninitialized,
  type Vectors,
  zeros,
} from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import type { RobinExterior } from "./exterior";
import { Layout, type Span } from "./layout";

/** Components that obey one equation, such as the three of a vector. */
export interface InteriorBlock {
  readonly components: number;
  readonly matrix: SparseMatrix;
}

/** A term in the equation of one component that acts on another. Components are counted through all blocks. */
export interface InteriorLink {
  readonly equation: number;
  readonly unknown: number;
  readonly matrix: SparseMatrix;
}

/** The weak form in the volume, without its boundary terms. */
export interface Interior {
  readonly blocks: readonly InteriorBlock[];
  readonly links?: readonly InteriorLink[];
}

function requireInterior({ blocks, links = [] }: Interior, { nodes, all }: Layout): void {
  const within = (c: number): boolean => Number.isInteger(c) && c >= 0 && c < all.count;
  if (blocks.length === 0 || !blocks.every(({ components }) => within(components - 1))) {
    throw new InputError("The interior has no blocks, or one with no components.", "Give each a whole number from 1.");
  }
  if (!links.every(({ equation, unknown }) => within(equation) && within(unknown))) {
    throw new InputError("A link names a component that does not exist.", `Count them from 0 to ${all.count - 1}.`);
  }
  if (![...blocks, ...links].every(({ matrix }) => matrix.rows === nodes && matrix.columns === nodes)) {
    throw new InputError(
      `An interior matrix is not ${nodes} by ${nodes}.`,
      "Assemble it on the interface's volume space.",
    );
  }
}

/**
 * The system  A u - T^T M lambda = f,  D_u T u + D_lam lambda = 0,  in which every component radiates by itself.
 * It borrows its matrices. Each lane of its vectors is a separate problem.
 */
export class CoupledSystem implements Operator {
  readonly rows: number;
  readonly columns: number;
  readonly field = "complex";
  readonly layout: Layout;
  /** The components of each block. */
  readonly spans: readonly Span[];

  constructor(
    readonly interior: Interior,
    readonly exterior: RobinExterior,
  ) {
    let components = 0;
    this.spans = interior.blocks.map((block) => {
      components += block.components;
      return { first: components - block.components, count: block.components };
    });
    const { volume, trace } = exterior.boundary;
    this.layout = new Layout(volume.size, trace.space.size, components);
    requireInterior(interior, this.layout);
    this.rows = this.columns = components * this.layout.height;
  }

  apply(x: Vectors, y: Vectors): void {
    requireOperands(this, x, y);
    using scope = new Scope();
    const { layout, interior, exterior } = this;
    interior.blocks.forEach(({ matrix }, b) => {
      const u = layout.gather(x, this.spans[b], layout.nodes, scope);
      const product = uninitialized(u, scope);
      matrix.apply(u, product);
      layout.scatter(product, this.spans[b], y);
    });
    for (const { equation, unknown, matrix } of interior.links ?? []) {
      matrix.apply(layout.volume(x, unknown), layout.volume(y, equation), { accumulate: true });
    }

    const [from, to] = [x, y].map((each) => layout.gather(each, layout.all, layout.height, scope));
    const flux = layout.boundary(from);
    const trace = uninitialized(flux, scope);
    exterior.boundary.trace.restriction.apply(layout.volume(from), trace);
    exterior.boundary.load.apply(flux, layout.volume(to), { factor: -1, accumulate: true });
    exterior.onTrace.apply(trace, layout.boundary(to));
    exterior.onFlux.apply(flux, layout.boundary(to), { accumulate: true });
    layout.scatter(to, layout.all, y);
  }

  /** The right-hand side of one problem, from the complex loads f of each block, a lane for each component. */
  rightHandSide(loads: readonly Vectors[]): Vectors {
    this.requireOnePerBlock(loads, "loads");
    const b = zeros({ rows: this.rows, lanes: 1, field: "complex" });
    this.spans.forEach((span, block) => {
      requireShape(loads[block], { rows: this.layout.nodes, lanes: span.count, field: "complex" });
      this.layout.scatter(loads[block], span, b);
    });
    return b;
  }

  /** The values in the volume, a lane for each component, in an ordinary array. */
  inside(solution: Vectors): Vectors {
    requireShape(solution, { rows: this.rows, lanes: solution.lanes, field: "complex" });
    using scope = new Scope();
    const u = this.layout.gather(solution, this.layout.all, this.layout.nodes, scope);
    return { ...u, data: u.data.slice() };
  }

  /** The waves outside, D u - S lambda, a lane for each component. */
  outside(solution: Vectors): LayerPotential {
    requireShape(solution, { rows: this.rows, lanes: solution.lanes, field: "complex" });
    using scope = new Scope();
    const { layout } = this;
    const { boundary, wavenumber } = this.exterior;
    const all = layout.gather(solution, layout.all, layout.height, scope);
    const single = layout.boundary(all);
    scale(-1, single);
    const double = image(boundary.trace.restriction, layout.volume(all));
    return layerPotential(boundary.trace.space, { wavenumber, single, double });
  }

  requireOnePerBlock(list: readonly unknown[], what: string): void {
    if (list.length === this.spans.length) return;
    throw new InputError(`There are ${list.length} ${what} for ${this.spans.length} blocks.`, "Give one for each.");
  }
}

export function couple(parts: { readonly interior: Interior; readonly exterior: RobinExterior }): CoupledSystem {
  return new CoupledSystem(parts.interior, parts.exterior);
}
