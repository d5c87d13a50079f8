import { SparseMatrix } from "@proj/linalg";
import { boundaryMesh, facetNodes } from "@proj/mesh";
import { Resource } from "@proj/runtime";
import { curvedGeometry, mappedMesh } from "./geometry";
import { lagrange, requireLagrange } from "./lagrange";
import type { Space } from "./space";

/** The dofs that lie on the facets, or those that do not. */
function select(space: Space, onFacets: boolean, facets?: Int32Array): Int32Array {
  requireLagrange(space, "Finding boundary dofs");
  const listed = facetNodes(space.mesh, space.element.degree, facets);
  const marks = new Uint8Array(space.size);
  let marked = 0;
  for (let k = 0; k < listed.length; k++) {
    marked += 1 - marks[listed[k]];
    marks[listed[k]] = 1;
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
  /** `lagrange` of the same degree on `boundaryMesh(mesh).mesh`, curved as the volume is. */
  readonly space: Space;
  /** For each of its dofs, the dof in the volume; ascending. */
  readonly dofs: Int32Array;
  /** T, with (T u)[i] = u[dofs[i]]. */
  readonly restriction: SparseMatrix;

  constructor(volume: Space) {
    super();
    const { mesh } = boundaryMesh(volume.mesh);
    this.dofs = boundaryDofs(volume);
    const rows = this.dofs.length;
    const rowStart = new Int32Array(rows + 1).map((_, row) => row);
    const pattern = { rows, columns: volume.size, rowStart, columnIndex: this.dofs };
    const geometry = curvedGeometry(boundaryMesh(mappedMesh(volume)).mesh);
    this.space = this.scope.own(lagrange(mesh, { degree: volume.element.degree, geometry }));
    this.restriction = this.scope.own(new SparseMatrix(pattern, new Float64Array(rows).fill(1)));
  }
}

export function trace(space: Space): Trace {
  return new Trace(space);
}
