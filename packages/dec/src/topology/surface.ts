import { SparseMatrix } from "@proj/linalg";
import { boundaryMesh, edges, faces, findEntity } from "@proj/mesh";
import type { CochainComplex } from "../cochains/kind";
import { CochainMap, type MapOf } from "../cochains/map";
import { DeRhamComplex } from "./complex";
import { orientedVertices } from "./incidence";

/** The complex on `boundaryMesh` of a solid, whose triangles face outward. */
export class BoundaryComplex extends DeRhamComplex {
  private readonly traces: MapOf<0 | 1 | 2, 0 | 1 | 2, "primal">[] = [];

  constructor(readonly solid: CochainComplex) {
    super(boundaryMesh(solid.mesh).mesh);
  }

  /** Restricts cochains of the solid to its surface. It commutes with d, and each row has one entry, 1 or -1. */
  trace<K extends 0 | 1 | 2>(degree: K): MapOf<K, K, "primal"> {
    const kind = { degree, side: "primal" } as const;
    this.traces[degree] ??= this.scope.own(
      new CochainMap(this.restriction(degree), { ...kind, complex: this.solid }, { ...kind, complex: this }),
    );
    return this.traces[degree] as MapOf<K, K, "primal">;
  }

  private restriction(k: 0 | 1 | 2): SparseMatrix {
    const { mesh } = this.solid;
    const rows = this.count(k);
    const { parentVertex } = boundaryMesh(mesh);
    const vertices = orientedVertices(this.mesh, k).map((vertex) => parentVertex[vertex]);
    const rowStart = new Int32Array(rows + 1).map((_, row) => row);
    const among = k > 0 && (k === 1 ? edges(mesh) : faces(mesh));
    const columnIndex = among ? rowStart.slice(0, rows).map((row) => findEntity(among, vertices, row)) : vertices;
    // The surface keeps the order of the vertices, so only triangles can be turned.
    const signs = new Float64Array(rows).map((_, row) => {
      if (k < 2) return 1;
      const [a, b, c] = vertices.subarray(3 * row, 3 * row + 3);
      return Math.sign((b - a) * (c - a) * (c - b));
    });
    return new SparseMatrix({ rows, columns: this.solid.count(k), rowStart, columnIndex }, signs);
  }
}

/** The de Rham complex of the surface of a tetrahedral mesh, cavities included, with the traces onto it. */
export function boundaryComplex(solid: CochainComplex): BoundaryComplex {
  return new BoundaryComplex(solid);
}
