// The two integrals over the volume that involve the incident wave. They must sample it alike: in a conductor the
// field is the small difference between that wave and the scattered one.
import { type CellQuadrature, cellQuadrature, type Space } from "@proj/fem";
import { copyLanes, scale, type Vectors, zeros } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { PHI } from "./equations";
import { onCells, type Scene } from "./scene";

const CELLS_AT_ONCE = 4096;

/** The quadrature points of some cells. A complex vector field on them is six planes: x, y, z real, then imaginary. */
interface Batch {
  readonly quadrature: CellQuadrature;
  readonly begin: number;
  readonly end: number;
  /** Points in a plane. */
  readonly count: number;
  readonly weights: Float64Array;
  /** The incident E, which may be overwritten. */
  readonly incident: Float64Array;
  /** Room for two more fields. */
  readonly spare: readonly Float64Array[];
}

function* batches(space: Space, { mesh, k, wave }: Scene): Generator<Batch> {
  using scope = new Scope();
  const quadrature = scope.own(cellQuadrature(space, 2));
  const [points, incident, ...spare] = [4, 6, 6, 6].map((planes) =>
    scope.f64(planes * CELLS_AT_ONCE * quadrature.pointsPerCell),
  );
  const [dx, dy, dz] = wave.direction;
  const p = wave.polarization.flat();
  for (let begin = 0; begin < mesh.cellCount; begin += CELLS_AT_ONCE) {
    const end = Math.min(mesh.cellCount, begin + CELLS_AT_ONCE);
    const count = (end - begin) * quadrature.pointsPerCell;
    quadrature.points(begin, end, points);
    for (let q = 0; q < count; q++) {
      const phase = k * (dx * points[q] + dy * points[count + q] + dz * points[2 * count + q]);
      const cos = Math.cos(phase);
      const sin = Math.sin(phase);
      for (let c = 0; c < 3; c++) {
        incident[c * count + q] = p[2 * c] * cos - p[2 * c + 1] * sin;
        incident[(c + 3) * count + q] = p[2 * c] * sin + p[2 * c + 1] * cos;
      }
    }
    yield { quadrature, begin, end, count, weights: points.subarray(3 * count), incident, spare };
  }
}

/** The loads -i k int P N_i of a and int P . grad N_i of phi, where P = chi E_inc. */
export function incidentLoads(space: Space, scene: Scene): [a: Vectors, phi: Vectors] {
  using scope = new Scope();
  const [a, phi] = [3, 1].map((lanes) => zeros({ rows: space.size, lanes, field: "complex" }, scope));
  const [chiRe, chiIm] = [onCells(scene, ([re]) => re - 1), onCells(scene, ([, im]) => im)];
  for (const { quadrature, begin, end, count, incident: P } of batches(space, scene)) {
    for (let i = 0; i < 3 * count; i++) {
      const cell = begin + Math.floor((i % count) / quadrature.pointsPerCell);
      const re = P[i];
      const im = P[i + 3 * count];
      P[i] = chiRe[cell] * re - chiIm[cell] * im;
      P[i + 3 * count] = chiRe[cell] * im + chiIm[cell] * re;
    }
    quadrature.addLoads(begin, end, P, a);
    quadrature.addGradientLoads(begin, end, P, phi);
  }
  scale(Array(3).fill([0, -scene.k]), a);
  return [
    { ...a, data: a.data.slice() },
    { ...phi, data: phi.data.slice() },
  ];
}

/** The absorption cross section, k int Im(eps) |E|^2. */
export function absorption(space: Space, scene: Scene, potentials: Vectors): number {
  if (scene.permittivities.every(([, im]) => im === 0)) return 0;
  using scope = new Scope();
  const [a, phi] = [[0, 1, 2], [PHI]].map((lanes) => {
    const part = zeros({ ...potentials, lanes: lanes.length }, scope);
    copyLanes(
      potentials,
      part,
      lanes.map((from, to) => ({ from, to })),
    );
    return part;
  });
  scale(Array(3).fill([0, scene.k]), a);
  const loss = onCells(scene, ([, im]) => im);
  let sum = 0;
  for (const { quadrature, begin, end, count, weights, incident, spare } of batches(space, scene)) {
    const [induced, gradient] = spare;
    quadrature.interpolate(begin, end, a, induced);
    quadrature.interpolateGradients(begin, end, phi, gradient);
    for (let q = 0; q < count; q++) {
      let square = 0;
      for (let i = q; i < 6 * count; i += count) square += (incident[i] - gradient[i] + induced[i]) ** 2;
      sum += loss[begin + Math.floor(q / quadrature.pointsPerCell)] * weights[q] * square;
    }
  }
  return scene.k * sum;
}
