// The loads of sources inside the mesh: -i k int P N_i for a, and int P . grad N_i for phi, where P = i J / k.
import { CellQuadrature, locateIn, type Space, simplexRule } from "@proj/fem";
import { longestEdges } from "@proj/mesh";
import { pointsOfRegion, spreadOverBatch } from "../body/region-points";
import { type Scene, volumeRule } from "../potentials/scene";
import type { Loads } from "../potentials/solve";
import type { Current, Dipole } from "../sources/excitation";
import type { SpreadDipole } from "../sources/spread-dipole";
import { AXES, times, turned } from "../vector";

/** Of the rule for a spread dipole, whose ball may be smaller than a cell. */
const MOST_DEGREE = 60;

/** Six planes times i factor. */
const turnedPhase = (factor: number, planes: Float64Array): Float64Array => {
  const half = planes.length / 2;
  return planes.map((_, i) => (i < half ? -factor * planes[i + half] : factor * planes[i - half]));
};

export function addCurrent(space: Space, { body, k }: Scene, current: Current, [a, phi]: Loads): void {
  const rule = volumeRule(space);
  using quadrature = new CellQuadrature(space, rule);
  const batches = () => pointsOfRegion(body, space, rule, ...current.regions);
  // Closed loops have no mean. What the facets leave of one would radiate as a dipole, and at a low frequency outshine them.
  const sums = new Float64Array(7);
  for (const { points, weights } of current.closed ? batches() : []) {
    const J = current.sample(points);
    for (let i = 0; i < J.length; i++) sums[Math.floor(i / points.count)] += weights[i % points.count] * J[i];
    for (const weight of weights) sums[6] += weight;
  }
  for (const batch of batches()) {
    const J = current.sample(batch.points);
    if (current.closed) for (let i = 0; i < J.length; i++) J[i] -= sums[Math.floor(i / batch.points.count)] / sums[6];
    const planes = spreadOverBatch(batch, J);
    quadrature.addLoads(batch.begin, batch.end, planes, a);
    if (!current.closed) quadrature.addGradientLoads(batch.begin, batch.end, turnedPhase(1 / k, planes), phi);
  }
}

/** Adds a dipole's moment times a real density, given at the points of a cell. A magnetic one loads a with m x grad N_i. */
function addDensity(
  quadrature: CellQuadrature,
  cell: number,
  density: Float64Array,
  k: number,
  { magnetic, moment }: Dipole,
  [a, phi]: Loads,
): void {
  const components = magnetic
    ? AXES.flatMap((axis) =>
        turned(
          AXES.map((c) => Number(c === axis)),
          moment,
        ),
      )
    : moment;
  const planes = new Float64Array(2 * components.length * density.length);
  [0, 1]
    .flatMap((part) => components.map((z) => z[part]))
    .forEach((factor, plane) => {
      for (let q = 0; q < density.length; q++) planes[plane * density.length + q] = factor * density[q];
    });
  quadrature.addGradientLoads(cell, cell + 1, planes, magnetic ? a : phi);
  if (!magnetic) quadrature.addLoads(cell, cell + 1, turnedPhase(-k, planes), a);
}

export function addDipole(space: Space, k: number, source: SpreadDipole, loads: Loads): void {
  const { dipole, radius } = source;
  const { mesh } = space;
  const {
    cell: [home],
    barycentric,
  } = locateIn(space, dipole.position);
  const sizes = longestEdges(mesh);
  const rule =
    radius > 0
      ? simplexRule(3, Math.min(MOST_DEGREE, 2 * space.element.degree + Math.ceil((12 * sizes[home]) / radius)))
      : { count: 1, points: barycentric.slice(1), weights: Float64Array.of(1) };
  using quadrature = new CellQuadrature(space, rule);
  const { count } = rule;
  const mapped = new Float64Array(4 * count);
  if (radius === 0) {
    quadrature.points(home, home + 1, mapped);
    addDensity(quadrature, home, Float64Array.of(1 / mapped[3]), k, dipole, loads);
    return;
  }
  const [x, y, z] = dipole.position;
  const away = (all: Float64Array, i: number, step: number): number =>
    Math.sqrt((all[i] - x) ** 2 + (all[i + step] - y) ** 2 + (all[i + 2 * step] - z) ** 2);
  const scaled = { ...dipole, moment: times(source.peak, dipole.moment) };
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    if (away(mesh.vertices, 3 * mesh.cells[4 * cell], 1) > radius + 1.2 * sizes[cell]) continue;
    quadrature.points(cell, cell + 1, mapped);
    const density = new Float64Array(count).map((_, q) => source.shape(away(mapped, q, count)));
    if (density.some(Boolean)) addDensity(quadrature, cell, density, k, scaled, loads);
  }
}
