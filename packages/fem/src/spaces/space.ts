import type { SparsePattern } from "@proj/linalg";
import type { Mesh } from "@proj/mesh";
import { InputError, Resource } from "@proj/runtime";
import type { Element } from "../elements/element";
import { flatGeometry, type Geometry } from "./geometry";
import { cellPattern } from "./pattern";
import { checkedSpans } from "./runs";

export interface SpaceParts {
  readonly mesh: Mesh;
  readonly element: Element;
  /** The number of dofs. */
  readonly size: number;
  /** For each cell, the dof of each of the element's functions. */
  readonly cellDofs: Int32Array;
  /** Beside `cellDofs`: -1 where the cell's function is minus the global one, else 1. */
  readonly cellSigns?: Int8Array;
  /** The default is flat cells. */
  readonly geometry?: Geometry;
}

/** An element on each cell of a mesh, and a numbering that joins their functions. */
export class Space extends Resource {
  readonly mesh: Mesh;
  readonly element: Element;
  readonly geometry: Geometry;
  readonly size: number;
  readonly cellDofs: Int32Array;
  readonly cellSigns: Int8Array | undefined;
  /** For kernels: the least and the greatest dof in each run of cells. */
  readonly spans: Int32Array;
  private builtPattern: SparsePattern | undefined;

  constructor({ mesh, element, size, cellDofs, cellSigns, geometry = flatGeometry(mesh) }: SpaceParts) {
    super();
    if (element.dimension !== mesh.dimension || geometry.element.dimension !== mesh.dimension) {
      throw new InputError(
        `The element or the geometry does not have the mesh's dimension, ${mesh.dimension}.`,
        "Make both with `mesh.dimension`.",
      );
    }
    if (cellSigns && !(cellSigns instanceof Int8Array && cellSigns.length === cellDofs.length)) {
      throw new InputError("The signs do not match the cells' dofs.", "Give an Int8Array with one sign for each.");
    }
    const { scope } = this;
    const cells = mesh.cellCount;
    this.mesh = mesh;
    this.element = element;
    this.size = size;
    try {
      this.cellDofs = scope.hold(cellDofs);
      this.cellSigns = cellSigns && scope.hold(cellSigns);
      this.spans = checkedSpans(this.cellDofs, { cells, perCell: element.size, limit: size, what: "dofs" }, scope);
      const cellNodes = geometry.cellNodes === cellDofs ? this.cellDofs : scope.hold(geometry.cellNodes);
      const limit = Math.floor(geometry.nodes.length / mesh.spaceDimension);
      if (cellNodes !== this.cellDofs || limit !== size || geometry.element.size !== element.size) {
        checkedSpans(cellNodes, { cells, perCell: geometry.element.size, limit, what: "nodes" }, scope);
      }
      this.geometry = { element: geometry.element, nodes: scope.hold(geometry.nodes), cellNodes };
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** Built on first use, and shared by every matrix of this space. */
  get pattern(): SparsePattern {
    const { size, cellDofs, spans } = this;
    this.builtPattern ??= cellPattern({ size, cellDofs, spans, n: this.element.size }, this.scope);
    return this.builtPattern;
  }
}
