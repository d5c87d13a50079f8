import { type Space, whitney } from "@proj/fem";
import { transpose } from "@proj/linalg";
import { isCubeMesh, type Mesh } from "@proj/mesh";
import { InputError, Resource } from "@proj/runtime";
import type { CochainComplex, Degree, Kind, Next, Previous } from "../cochains/kind";
import { CochainMap, type MapOf } from "../cochains/map";
import { incidenceMatrix, simplexCount } from "./incidence";

type DualDerivative<K extends Degree, L extends Degree> = CochainMap<Kind<K, "dual">, Kind<L, "dual">>;

/**
 * The cochains of every degree on a mesh, joined by d. Simplices are numbered as the mesh numbers its vertices, edges,
 * faces and cells. Edges and faces are oriented by ascending vertices, and cells as the mesh has them.
 * Each part is built when first asked for, so work on vertices alone never finds the edges. The complex owns them all.
 */
export class DeRhamComplex extends Resource implements CochainComplex {
  private readonly spaces: Space[] = [];
  private readonly derivatives: MapOf<Degree, Degree, "primal">[] = [];
  private readonly dualDerivatives: DualDerivative<Degree, Degree>[] = [];

  constructor(readonly mesh: Mesh) {
    super();
    if (isCubeMesh(mesh)) {
      throw new InputError("A de Rham complex needs simplices.", "Give a mesh of triangles or tetrahedra.");
    }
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

  /**
   * The exterior derivative on the cells dual to the k-simplices: (-1)^k times the transpose of d(k - 1). A dual cell
   * that the boundary of the mesh cuts off gets nothing from the cut.
   */
  dualD<K extends 1 | 2 | 3>(degree: K): DualDerivative<K, Previous<K>> {
    this.requireDegree(degree);
    if (degree < 1) {
      throw new InputError("A dual 0-cochain is a form of the highest degree, and has no d.", "Give degree 1 or more.");
    }
    if (!this.dualDerivatives[degree]) {
      const lower = (degree - 1) as 0 | 1 | 2;
      const matrix = transpose(this.d(lower));
      if (degree % 2) for (let at = 0; at < matrix.values.length; at++) matrix.values[at] *= -1;
      const kind = { complex: this, side: "dual" } as const;
      this.dualDerivatives[degree] = this.scope.own(
        new CochainMap(matrix, { ...kind, degree }, { ...kind, degree: lower }),
      );
    }
    return this.dualDerivatives[degree] as DualDerivative<K, Previous<K>>;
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
