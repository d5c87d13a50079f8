import { type Space, whitney } from "@proj/fem";
import type { Mesh } from "@proj/mesh";
import { InputError, Resource } from "@proj/runtime";
import type { CochainComplex, Degree, Next } from "../cochains/kind";
import { CochainMap, type MapOf } from "../cochains/map";
import { incidenceMatrix, simplexCount } from "./incidence";

/**
 * The cochains of every degree on a mesh, joined by d. Simplices are numbered as the mesh numbers its vertices, edges,
 * faces and cells. Edges and faces are oriented by ascending vertices, and cells as the mesh has them.
 * Each part is built when first asked for, so work on vertices alone never finds the edges. The complex owns them all.
 */
export class DeRhamComplex extends Resource implements CochainComplex {
  private readonly spaces: Space[] = [];
  private readonly derivatives: MapOf<Degree, Degree, "primal">[] = [];

  constructor(readonly mesh: Mesh) {
    super();
  }

  /** The number of simplices of this dimension. */
  count(degree: Degree): number {
    this.requireDegree(degree);
    return simplexCount(this.mesh, degree);
  }

  /** The Whitney forms that interpolate cochains of this degree, for the loads and evaluation of `@proj/fem`. */
  space(degree: Degree): Space {
    this.requireDegree(degree);
    this.spaces[degree] ??= this.scope.own(whitney(this.mesh, degree));
    return this.spaces[degree];
  }

  /** The exterior derivative of cochains of this degree, with entries 1 and -1. */
  d<K extends 0 | 1 | 2>(degree: K): MapOf<K, Next<K>, "primal"> {
    this.requireDegree(degree);
    this.requireDegree(degree + 1);
    const kind = { complex: this, side: "primal" } as const;
    this.derivatives[degree] ??= this.scope.own(
      new CochainMap(
        incidenceMatrix(this.mesh, degree),
        { ...kind, degree },
        { ...kind, degree: (degree + 1) as Degree },
      ),
    );
    return this.derivatives[degree] as MapOf<K, Next<K>, "primal">;
  }

  private requireDegree(degree: number): void {
    const { dimension } = this.mesh;
    if (Number.isInteger(degree) && degree >= 0 && degree <= dimension) return;
    throw new InputError(
      `A mesh of dimension ${dimension} has no cochains of degree ${degree}.`,
      `Use degrees from 0 to ${dimension}, and d below ${dimension}.`,
    );
  }
}

/** The de Rham complex of triangles, tetrahedra or a surface in space. */
export function deRham(mesh: Mesh): DeRhamComplex {
  return new DeRhamComplex(mesh);
}
