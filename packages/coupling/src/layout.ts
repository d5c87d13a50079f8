import { copyLanes, rowRange, uninitialized, type Vectors } from "@proj/linalg";
import type { Scope } from "@proj/runtime";

/** Some consecutive components. */
export interface Span {
  readonly first: number;
  readonly count: number;
}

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

  /** The volume's part of one component, or of gathered ones. */
  volume(x: Vectors, component = 0): Vectors {
    return rowRange(x, component * this.height, component * this.height + this.nodes);
  }

  /** The boundary's part of gathered components. */
  boundary(x: Vectors): Vectors {
    return rowRange(x, this.nodes, this.height);
  }

  /** The first `rows` unknowns of each of some components. Lane l of the c-th becomes lane c * x.lanes + l. */
  gather(x: Vectors, { first, count }: Span, rows: number, scope: Scope): Vectors {
    const gathered = uninitialized({ rows, lanes: count * x.lanes, field: x.field }, scope);
    for (let c = 0; c < count; c++) {
      const moves = Array.from({ length: x.lanes }, (_, l) => ({ from: l, to: c * x.lanes + l }));
      copyLanes(this.leading(x, first + c, rows), gathered, moves);
    }
    return gathered;
  }

  /** The reverse of `gather`. */
  scatter(gathered: Vectors, { first, count }: Span, x: Vectors): void {
    for (let c = 0; c < count; c++) {
      const moves = Array.from({ length: x.lanes }, (_, l) => ({ from: c * x.lanes + l, to: l }));
      copyLanes(gathered, this.leading(x, first + c, gathered.rows), moves);
    }
  }

  private leading(x: Vectors, component: number, rows: number): Vectors {
    return rowRange(x, component * this.height, component * this.height + rows);
  }
}
