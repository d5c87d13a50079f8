import type { SparsePattern } from "@proj/linalg";
import { type AnyMesh, isCubeMesh, type Mesh } from "@proj/mesh";
import { InputError, Resource } from "@proj/runtime";
import { cubeElement } from "../elements/cube";
import type { Element } from "../elements/element";
import { flatGeometry, type Geometry } from "./geometry";
import { cellPattern } from "./pattern";
import { checkedSpans } from "./runs";

export interface SpaceParts<M extends AnyMesh = Mesh> {
  readonly mesh: M;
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

/** A space on cells of any shape. */
export type AnySpace = Space<AnyMesh>;

function cornerGeometry(mesh: AnyMesh): Geometry {
  if (!isCubeMesh(mesh)) return flatGeometry(mesh);
  return { element: cubeElement(mesh.dimension, 1), nodes: mesh.vertices, cellNodes: mesh.cells };
}

/** An element on each cell of a mesh, and a numbering that joins their functions. */
export class Space<M extends AnyMesh = Mesh> extends Resource {
  readonly mesh: M;
  readonly element: Element;
  readonly geometry: Geometry;
  readonly size: number;
  readonly cellDofs: Int32Array;
  readonly cellSigns: Int8Array | undefined;
  /** For kernels: the least and the greatest dof in each run of cells. */
  readonly spans: Int32Array;
  private builtPattern: SparsePattern | undefined;

  constructor({ mesh, element, size, cellDofs, cellSigns, geometry = cornerGeometry(mesh) }: SpaceParts<M>) {
    super();
    if (element.dimension !== mesh.dimension || geometry.element.dimension !== mesh.dimension) {
      throw new InputError(
        `The element or the geometry does not have the mesh's dimension, ${mesh.dimension}.`,
        "Make both with `mesh.dimension`.",
      );
    }
    if ([element, geometry.element].some(({ cellShape }) => (cellShape === "cube") !== isCubeMesh(mesh))) {
      throw new InputError(
        "The element or the geometry is not for cells of the mesh's shape.",
        "Use elements on simplices with a `Mesh`, and elements on cubes with a `CubeMesh`.",
      );
    }
    if (element.vector && mesh.dimension !== mesh.spaceDimension) {
      throw new InputError("This vector element does not work on a surface in space.", "Give a plane or a solid mesh.");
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
