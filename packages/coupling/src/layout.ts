import { copyLanes, type LaneMove, rowRange, uninitialized, type Vectors } from "@proj/linalg";
import type { Scope } from "@proj/runtime";

/** Some consecutive components. */
export interface Span {
  readonly first: number;
  readonly count: number;
}

export type Part = "volume" | "boundary";

/** The moves of `count` consecutive lanes. */
export const laneRun = ({ from, to, count }: { from: number; to: number; count: number }): LaneMove[] =>
  Array.from({ length: count }, (_, l) => ({ from: from + l, to: to + l }));

/**
 * The unknowns of a coupled system go component by component: the values in the volume, then the flux on the boundary.
 * Components that share a matrix are gathered into lanes, so that one pass over it serves them all.
 */
export class Layout {
  /** The unknowns of one component. */
  readonly height: number;
  readonly all: Span;

  constructor(
    readonly nodes: number,
    readonly boundaryNodes: number,
    components: number,
  ) {
    this.height = nodes + boundaryNodes;
    this.all = { first: 0, count: components };
  }

  /** The values of one component in the volume. */
  volume(x: Vectors, component: number): Vectors {
    return rowRange(x, component * this.height, component * this.height + this.nodes);
  }

  /** The flux of one component. */
  boundary(x: Vectors, component: number): Vectors {
    return rowRange(x, component * this.height + this.nodes, (component + 1) * this.height);
  }

  /** One part of each of some components. Lane l of the c-th becomes lane c * x.lanes + l. */
  gather(x: Vectors, { first, count }: Span, part: Part, scope: Scope): Vectors {
    const gathered = uninitialized({ ...this[part](x, first), lanes: count * x.lanes }, scope);
    for (let c = 0; c < count; c++)
      copyLanes(this[part](x, first + c), gathered, laneRun({ from: 0, to: c * x.lanes, count: x.lanes }));
    return gathered;
  }

  /** The reverse of `gather`. */
  scatter(gathered: Vectors, { first, count }: Span, part: Part, x: Vectors): void {
    for (let c = 0; c < count; c++)
      copyLanes(gathered, this[part](x, first + c), laneRun({ from: c * x.lanes, to: 0, count: x.lanes }));
  }
}
