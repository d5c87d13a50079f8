import type { Mesh } from "../core/mesh";
import { cellMeasures } from "../geometry/measures";
import { CellMap, cross, dot } from "./cell-map";
import { Jacobian } from "./jacobian";

/** Gauss's rule of five points on [0, 1], as (point, weight). */
const GAUSS = [-1, 1]
  .flatMap((sign) => {
    const x = Math.sqrt(5 + 2 * sign * Math.sqrt(10 / 7)) / 6;
    return [-x, x].map((offset) => [0.5 + offset, (322 - 13 * sign * Math.sqrt(70)) / 1800]);
  })
  .concat([[0.5, 64 / 225]]);

/** The area or volume of each cell, curved if the mesh is: exact, or on a surface in space by a rule of degree 8. */
export function curvedMeasures(mesh: Mesh): Float64Array {
  const straight = cellMeasures(mesh);
  if (!mesh.curved) return straight;
  const map = new CellMap(mesh);
  if (mesh.dimension === mesh.spaceDimension) {
    const jacobian = Jacobian.of(mesh.dimension, mesh.curved.order);
    return straight.map((measure, cell) => {
      const coefficients = jacobian.coefficients(map.load(cell).offsets);
      return (measure * coefficients.reduce((sum, c) => sum + c)) / coefficients.length;
    });
  }
  const rule = GAUSS.flatMap(([s, a]) =>
    GAUSS.map(([t, b]) => ({
      weight: a * b * (1 - s),
      slopes: map.basis.at([(1 - s) * (1 - t), s, (1 - s) * t]).slopes.slice(),
    })),
  );
  const [u, v, normal] = [0, 1, 2].map(() => new Float64Array(3));
  return straight.map((_, cell) => {
    map.load(cell);
    return rule.reduce((area, { weight, slopes }) => {
      cross(map.combine(slopes, 0, u), map.combine(slopes, map.basis.size, v), normal);
      return area + weight * Math.sqrt(dot(normal, normal));
    }, 0);
  });
}
