import { CellQuadrature, curvedGeometry, lagrange, simplexRule } from "@proj/fem";
import { zeros } from "@proj/linalg";
import { findRegions } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import type { Points } from "@proj/study";
import type { Body } from "../body/body";
import { pointsOfRegion, spreadOverBatch } from "../body/region-points";
import { sampleProfile } from "../problem/profile";
import type { CurrentSource } from "../problem/source";
import type { Current } from "./excitation";

/** The charge at a node over the current past it. Facets leave a few thousandths, and the end of a wire a half. */
const FACETING = 0.04;
/** For derivatives, as a share of a cell. */
const STEP = 1e-4;

type Density = Omit<Current, "closed">;

/** Whether div J vanishes beside the other derivatives of J. A jump is for `leavesCharge` to find. */
function isSolenoidal({ sample }: Density, points: Points, step: number): boolean {
  const { count, coordinates } = points;
  const here = sample(points);
  const divergence = new Float64Array(2 * count);
  const slope = new Float64Array(count);
  for (let axis = 0; axis < 3; axis++) {
    const moved = coordinates.map((x, i) => (Math.floor(i / count) === axis ? x + step : x));
    sample({ ...points, coordinates: moved }).forEach((there, i) => {
      const plane = Math.floor(i / count);
      if (plane % 3 === axis) divergence[(plane < 3 ? 0 : count) + (i % count)] += there - here[i];
      slope[i % count] += Math.abs(there - here[i]);
    });
  }
  const diverging = slope.filter((size, q) => Math.hypot(divergence[q], divergence[count + q]) > 1e-3 * size);
  return diverging.length <= 0.002 * count;
}

/** Whether the current has sources or sinks, or crosses the surface of its regions by more than their facets explain. */
function leavesCharge(density: Density, body: Body): boolean {
  using scope = new Scope();
  const mesh = body.shaped;
  const space = scope.own(lagrange(mesh, { geometry: curvedGeometry(mesh) }));
  const rule = simplexRule(3, 3);
  const quadrature = scope.own(new CellQuadrature(space, rule));
  const charge = zeros({ rows: space.size, lanes: 1, field: "complex" }, scope);
  const passing = new Float64Array(space.size);
  for (const batch of pointsOfRegion(body, space, rule, ...density.regions)) {
    const { cells, points, weights } = batch;
    if (!isSolenoidal(density, points, STEP * body.radius * Math.cbrt(weights[0]))) return true;
    const J = density.sample(points);
    quadrature.addGradientLoads(batch.begin, batch.end, spreadOverBatch(batch, J), charge);
    cells.forEach((cell, c) => {
      let [volume, square] = [0, 0];
      for (let q = c * rule.count; q < (c + 1) * rule.count; q++) {
        volume += weights[q];
        for (let i = q; i < J.length; i += points.count) square += weights[q] * J[i] ** 2;
      }
      for (let i = 4 * cell; i < 4 * cell + 4; i++) passing[mesh.cells[i]] += Math.sqrt(square) * volume ** (1 / 6);
    });
  }
  const most = passing.reduce((a, b) => Math.max(a, b));
  if (most === 0) throw new InputError("The current is zero all over its region.", "Check its density.", "source");
  return passing.some(
    (size, v) => Math.hypot(charge.data[2 * v], charge.data[2 * v + 1]) > (FACETING * (size + most)) / 2,
  );
}

/** `factor` converts the real part of a density from A/m^2, and `sign` times it the imaginary one. */
export function currentOf(source: CurrentSource, body: Body, factor: number, sign: number): Current {
  const { key, region, closed } = source;
  const regions = region.includes("all")
    ? [...body.mesh.regions.keys()]
    : [...new Set(region.flatMap((name) => findRegions(body.mesh, name, { where: `${key}.region` })))];
  const sample = (points: Points): Float64Array => {
    const planes = new Float64Array(6 * points.count);
    source.density.forEach((component, axis) => {
      const [re, im] = sampleProfile(component, points);
      planes.set(re, axis * points.count);
      planes.set(im, (axis + 3) * points.count);
    });
    for (let i = 0; i < planes.length; i++) planes[i] *= 2 * i < planes.length ? factor : sign * factor;
    return planes;
  };
  return { regions, sample, closed: closed === "auto" ? !leavesCharge({ regions, sample }, body) : closed };
}
