// The loads of sources inside the mesh: -i k int P N_i for a, and int P . grad N_i for phi, where P = i J / k.
import { CellQuadrature, locateIn, type Space } from "@proj/fem";
import { complex } from "@proj/linalg";
import { pointsOfRegion, spreadOverBatch } from "../body/region-points";
import { type Scene, volumeRule } from "../potentials/scene";
import type { Loads } from "../potentials/solve";
import type { Current } from "../sources/excitation";
import type { SpreadDipole } from "../sources/spread-dipole";
import { AXES, times, turned } from "../vector";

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

/** A magnetic dipole loads a with moment x grad N_i. */
export function addDipole(space: Space, k: number, source: SpreadDipole, [a, phi]: Loads): void {
  const { magnetic, moment } = source.dipole;
  const samples = source.samples();
  const { cell: cells, barycentric } = locateIn(
    space,
    samples.flatMap(({ point }) => point),
  );
  const vectorsOf = magnetic
    ? AXES.map((axis) =>
        turned(
          AXES.map((c) => Number(c === axis)),
          moment,
        ),
      )
    : [moment];
  for (const cell of new Set(cells)) {
    const chosen = [...cells.keys()].filter((s) => cells[s] === cell);
    const count = chosen.length;
    const points = Float64Array.from(chosen.flatMap((s) => [...barycentric.subarray(4 * s + 1, 4 * s + 4)]));
    using quadrature = new CellQuadrature(space, { count, points, weights: new Float64Array(count).fill(1) });
    const mapped = new Float64Array(4 * count);
    quadrature.points(cell, cell + 1, mapped);
    const components = vectorsOf.flat();
    const planes = new Float64Array(2 * components.length * count);
    chosen.forEach((s, q) => {
      times(complex.div(samples[s].share, mapped[3 * count + q]), components).forEach(([re, im], c) => {
        planes[c * count + q] = re;
        planes[(components.length + c) * count + q] = im;
      });
    });
    quadrature.addGradientLoads(cell, cell + 1, planes, magnetic ? a : phi);
    if (!magnetic) quadrature.addLoads(cell, cell + 1, turnedPhase(-k, planes), a);
  }
}
