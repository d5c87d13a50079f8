import type { Mesh } from "../../core/mesh";
import { cross, minus, unit, type Vector } from "../../geometry/vectors";
import { boundaryMesh } from "../../topology/boundary";
import { Output } from "../output";

/**
 * An STL file of triangles, or of the surface of tetrahedra. As text it keeps every digit, and has a solid for each
 * region. The binary form has single precision and no names.
 */
export function writeStl(mesh: Mesh, { binary = false }: { readonly binary?: boolean } = {}): Uint8Array {
  const surface = mesh.dimension === 3 ? boundaryMesh(mesh).mesh : mesh;
  const { vertices, cells, cellCount, cellRegion, spaceDimension: n } = surface;
  const facet = (cell: number): Vector[] => {
    const [a, b, c] = [0, 1, 2].map((k) => [0, 1, 2].map((i) => (i < n ? vertices[n * cells[3 * cell + k] + i] : 0)));
    return [unit(cross(minus(b, a), minus(c, a))), a, b, c];
  };
  const out = new Output();
  if (binary) {
    out.line("Binary STL".padEnd(79));
    out.int32s([cellCount]);
    for (let cell = 0; cell < cellCount; cell++) {
      out.float32s(facet(cell).flat());
      out.zeros(2);
    }
    return out.finish();
  }
  surface.regions.forEach(({ name }, region) => {
    if (!cellRegion.includes(region)) return;
    const plain = name.replace(/\p{Cc}/gu, " ");
    out.line(`solid ${plain}`);
    for (let cell = 0; cell < cellCount; cell++) {
      if (cellRegion[cell] !== region) continue;
      const [normal, ...corners] = facet(cell).map((vector) => vector.map((x) => x.toExponential()).join(" "));
      const loop = corners.map((corner) => `    vertex ${corner}`);
      out.line([`facet normal ${normal}`, "  outer loop", ...loop, "  endloop", "endfacet"].join("\n"));
    }
    out.line(`endsolid ${plain}`);
  });
  return out.finish();
}
