import { faceTopology, referenceCell } from "@proj/mesh";
import { CellMap } from "../spaces/cell-map";
import type { AnySpace } from "../spaces/space";
import type { Moduli } from "./moduli";

/** Jacobians at the corners that agree to this share are those of a parallelogram. */
const SAME = 1e-9;

/**
 * For each side of each face a tau such that, in every cell, the sum over its faces of ||flux||^2 / tau is at most the
 * energy. With delta the normal stiffness and p the degree:
 *
 * - On a simplex, polynomials of degree p - 1 have ||w||_F^2 <= p (p + d - 1) / d |F| / |K| ||w||_K^2, for d + 1 faces.
 * - On a quadrilateral, the gradient times the Jacobian J has a degree q <= p in each reference coordinate, and each of
 *   two pairs of opposite sides has w(0)^2 + w(1)^2 <= (q + 1) (q + 2) int w^2. That leaves |F| max_K J / min_F J^2.
 */
export function traceConstants({ mesh, element, geometry }: AnySpace, moduli: Moduli): Float64Array {
  const { dimension: d, corners, sides } = referenceCell(mesh);
  const { count, cells, ofCell, normals, measures } = faceTopology(mesh);
  const p = element.degree;
  const isSimplex = corners.length === d + 1;
  const isRotated = element.family.endsWith("rotated-bilinear");
  const map = new CellMap(geometry, Float64Array.from(corners.flat()));
  const jacobians = new Float64Array(isSimplex ? 1 : corners.length);
  const constants = new Float64Array(2 * count);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    let [least, greatest] = [Infinity, 0];
    for (let k = 0; k < jacobians.length; k++) {
      jacobians[k] = Math.abs(map.at(cell, k).determinant);
      least = Math.min(least, jacobians[k]);
      greatest = Math.max(greatest, jacobians[k]);
    }
    const q = isRotated && greatest - least <= SAME * least ? 1 : p;
    for (let side = 0; side < sides.length; side++) {
      const face = ofCell[sides.length * cell + side];
      const perMeasure = isSimplex
        ? ((d + 1) * p * (p + d - 1) * (d === 3 ? 2 : 1)) / greatest
        : (2 * (q + 1) * (q + 2) * greatest) / Math.min(jacobians[sides[side][0]], jacobians[sides[side][1]]) ** 2;
      constants[2 * face + Number(cells[2 * face] !== cell)] =
        moduli.normalStiffness(cell, normals, face) * measures[face] * perMeasure;
    }
  }
  return constants;
}
