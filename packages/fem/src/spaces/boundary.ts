import { SparseMatrix } from "@proj/linalg";
import { boundaryFacets, boundaryMesh } from "@proj/mesh";
import { InputError, Resource } from "@proj/runtime";
import { isBarycentric } from "../elements/element";
import { curvedGeometry } from "./geometry";
import { lagrange, requireVertexDofs } from "./lagrange";
import type { Space } from "./space";

/** The dofs that lie on the facets, or those that do not. */
function select(space: Space, onFacets: boolean, facets: Int32Array = boundaryFacets(space.mesh).vertices): Int32Array {
  requireVertexDofs(space, "Finding boundary dofs");
  const marks = new Uint8Array(space.size);
  let marked = 0;
  for (let k = 0; k < facets.length; k++) {
    const dof = facets[k];
    if (marks[dof] === undefined) {
      throw new InputError(`A facet has vertex ${dof}, which is not in the mesh.`, "Give facets of the space's mesh.");
    }
    marked += 1 - marks[dof];
    marks[dof] = 1;
  }
  const dofs = new Int32Array(onFacets ? marked : marks.length - marked);
  for (let dof = 0, k = 0, wanted = Number(onFacets); dof < marks.length; dof++) {
    if (marks[dof] === wanted) dofs[k++] = dof;
  }
  return dofs;
}

/** The dofs on the whole boundary, or on facets given by their vertices as in `Boundary.facets`; ascending. */
export function boundaryDofs(space: Space, facets?: Int32Array): Int32Array {
  return select(space, true, facets);
}

/** The dofs that `boundaryDofs` leaves; ascending. */
export function interiorDofs(space: Space, facets?: Int32Array): Int32Array {
  return select(space, false, facets);
}

/** The restriction of a space on tetrahedra to the surface. */
export class Trace extends Resource {
  /** The space on `boundaryMesh(mesh).mesh`. */
  readonly space: Space;
  /** For each of its dofs, the dof in the volume; ascending. */
  readonly dofs: Int32Array;
  /** T, with (T u)[i] = u[dofs[i]]. */
  readonly restriction: SparseMatrix;

  constructor(volume: Space) {
    super();
    requireVertexDofs(volume, "A trace");
    const { mesh, parentVertex } = boundaryMesh(volume.mesh);
    const rows = parentVertex.length;
    const rowStart = new Int32Array(rows + 1).map((_, row) => row);
    const pattern = { rows, columns: volume.size, rowStart, columnIndex: parentVertex };
    const geometry = isBarycentric(volume.geometry.element) ? undefined : curvedGeometry(mesh);
    this.space = this.scope.own(lagrange(mesh, { geometry }));
    this.dofs = parentVertex;
    this.restriction = this.scope.own(new SparseMatrix(pattern, new Float64Array(rows).fill(1)));
  }
}

export function trace(space: Space): Trace {
  return new Trace(space);
}
