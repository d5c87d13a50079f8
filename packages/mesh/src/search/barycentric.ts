import { type Mesh, ROUNDING } from "../core/mesh";

/** A point counts as in a cell up to this share of the cell's size, besides the rounding of its coordinates. */
export const SLACK = 1e-10;

/**
 * If the cell holds the point, writes its `dimension + 1` barycentric coordinates, none negative, and returns true.
 * A triangle is handled as a tetrahedron whose third edge is its normal.
 */
export function barycentricIn(
  mesh: Mesh,
  cell: number,
  points: ArrayLike<number>,
  point: number,
  out: Float64Array,
): boolean {
  const { dimension, spaceDimension: n, vertices: x, cells } = mesh;
  const at = (dimension + 1) * cell;
  const a = n * cells[at];
  const b = n * cells[at + 1];
  const c = n * cells[at + 2];
  const d = n * cells[at + dimension];
  const p = n * point;
  // Differences come first, so that nothing is lost far from the origin.
  const ux = x[b] - x[a];
  const uy = x[b + 1] - x[a + 1];
  const uz = n === 3 ? x[b + 2] - x[a + 2] : 0;
  const vx = x[c] - x[a];
  const vy = x[c + 1] - x[a + 1];
  const vz = n === 3 ? x[c + 2] - x[a + 2] : 0;
  const rx = points[p] - x[a];
  const ry = points[p + 1] - x[a + 1];
  const rz = n === 3 ? points[p + 2] - x[a + 2] : 0;

  // g1, g2 and g3 are the gradients of the coordinates of vertices 1, 2 and 3, times the determinant.
  const g3x = uy * vz - uz * vy;
  const g3y = uz * vx - ux * vz;
  const g3z = ux * vy - uy * vx;
  const wx = dimension === 3 ? x[d] - x[a] : g3x;
  const wy = dimension === 3 ? x[d + 1] - x[a + 1] : g3y;
  const wz = dimension === 3 ? x[d + 2] - x[a + 2] : g3z;
  const g1x = vy * wz - vz * wy;
  const g1y = vz * wx - vx * wz;
  const g1z = vx * wy - vy * wx;
  const g2x = wy * uz - wz * uy;
  const g2y = wz * ux - wx * uz;
  const g2z = wx * uy - wy * ux;
  const determinant = wx * g3x + wy * g3y + wz * g3z;

  const reach = Math.abs(x[a]) + Math.abs(x[a + 1]) + Math.abs(x[a + n - 1]);
  const margin = SLACK * (norm(ux, uy, uz) + norm(vx, vy, vz)) + ROUNDING * reach;
  const l1 = rx * g1x + ry * g1y + rz * g1z;
  if (!(l1 >= -margin * norm(g1x, g1y, g1z))) return false;
  const l2 = rx * g2x + ry * g2y + rz * g2z;
  if (l2 < -margin * norm(g2x, g2y, g2z)) return false;
  const height = rx * g3x + ry * g3y + rz * g3z;
  if ((dimension === 3 ? -height : Math.abs(height)) > margin * norm(g3x, g3y, g3z)) return false;
  const third = dimension - 2;
  const l0 = determinant - l1 - l2 - third * height;
  if (l0 < -margin * norm(g1x + g2x + third * g3x, g1y + g2y + third * g3y, g1z + g2z + third * g3z)) return false;

  out[0] = Math.max(l0, 0);
  out[1] = Math.max(l1, 0);
  out[2] = Math.max(l2, 0);
  if (dimension === 3) out[3] = Math.max(height, 0);
  const sum = out[0] + out[1] + out[2] + third * out[dimension];
  for (let k = 0; k <= dimension; k++) out[k] /= sum;
  return true;
}

function norm(x: number, y: number, z: number): number {
  return Math.sqrt(x * x + y * y + z * z);
}
