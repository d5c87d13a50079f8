import { type LayerPotential, layerPotential } from "@proj/bem";
import {
  copyLanes,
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
import { Layout, laneRun, type Part, type Span } from "./layout";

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

  /** `tolerance` is the relative error that compressed boundary operators may add, if that makes them faster. */
  apply(x: Vectors, y: Vectors, { tolerance = 0 } = {}): void {
    requireOperands(this, x, y);
    using scope = new Scope();
    const { layout, interior, exterior } = this;
    const { trace, load } = exterior.boundary;
    const flux = layout.gather(x, layout.all, "boundary", scope);
    const [values, defect] = [uninitialized(flux, scope), uninitialized(flux, scope)];
    const one = uninitialized(layout.boundary(x, 0), scope);
    this.spans.forEach(({ first, count }, b) => {
      for (let c = first; c < first + count; c++) {
        interior.blocks[b].matrix.apply(layout.volume(x, c), layout.volume(y, c));
        load.apply(layout.boundary(x, c), layout.volume(y, c), { factor: -1, accumulate: true });
        trace.restriction.apply(layout.volume(x, c), one);
        copyLanes(one, values, laneRun({ from: 0, to: c * x.lanes, count: x.lanes }));
      }
    });
    for (const { equation, unknown, matrix } of interior.links ?? []) {
      matrix.apply(layout.volume(x, unknown), layout.volume(y, equation), { accumulate: true });
    }
    exterior.onTrace.apply(values, defect, { tolerance });
    exterior.onFlux.apply(flux, defect, { accumulate: true, tolerance });
    layout.scatter(defect, layout.all, "boundary", y);
  }

  /**
   * The right-hand sides of some problems, a lane for each. A problem is a list of loads f, real or complex, whose lanes
   * together are its components in order.
   */
  rightHandSide(...problems: readonly (readonly Vectors[])[]): Vectors {
    const { layout } = this;
    const b = zeros({ rows: this.rows, lanes: problems.length, field: "complex" });
    problems.forEach((loads, to) => {
      const components = loads.flatMap((load) => Array.from({ length: load.lanes }, (_, from) => ({ load, from })));
      if (components.length !== layout.all.count) {
        throw new InputError(
          `The loads have ${components.length} lanes for ${layout.all.count} components.`,
          "Give one lane for each.",
        );
      }
      for (const [c, { load, from }] of components.entries()) copyLanes(load, layout.volume(b, c), [{ from, to }]);
    });
    return b;
  }

  /** The values of one problem in the volume, a lane for each component, in an ordinary array. */
  inside(solution: Vectors, problem = 0): Vectors {
    return this.extract(solution, problem, "volume");
  }

  /** The same of its normal derivative lambda, just outside the boundary. */
  flux(solution: Vectors, problem = 0): Vectors {
    return this.extract(solution, problem, "boundary");
  }

  /** The waves of one problem outside, D u - S lambda, a lane for each component. */
  outside(solution: Vectors, problem = 0): LayerPotential {
    const { boundary, wavenumber } = this.exterior;
    const single = this.flux(solution, problem);
    scale(-1, single);
    const double = image(boundary.trace.restriction, this.inside(solution, problem));
    return layerPotential(boundary.trace.space, { wavenumber, single, double });
  }

  private extract(solution: Vectors, from: number, part: Part): Vectors {
    requireShape(solution, { rows: this.rows, lanes: solution.lanes, field: "complex" });
    using scope = new Scope();
    const { layout } = this;
    const out = uninitialized({ ...layout[part](solution, 0), lanes: layout.all.count }, scope);
    for (let to = 0; to < out.lanes; to++) copyLanes(layout[part](solution, to), out, [{ from, to }]);
    return { ...out, data: out.data.slice() };
  }

  requireOnePerBlock(list: readonly unknown[], what: string): void {
    if (list.length === this.spans.length) return;
    throw new InputError(`There are ${list.length} ${what} for ${this.spans.length} blocks.`, "Give one for each.");
  }
}

export function couple(parts: { readonly interior: Interior; readonly exterior: RobinExterior }): CoupledSystem {
  return new CoupledSystem(parts.interior, parts.exterior);
}
