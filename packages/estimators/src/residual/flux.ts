// Fluxes in H(div): a row for each of `facets(mesh)`, with the total flux out of the cell of lower number.
import { norms, uninitialized, type Vectors, zeros } from "@proj/linalg";
import { boundaryFacets, cellMeasures } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { Pass, POINCARE_2D, POINCARE_3D } from "./passes";
import type { Residual } from "./residual";

/** A flux for a residual, owned by `scope`. On a facet without transfer whose flux is given, it must be that flux. */
export type FluxReconstruction = (residual: Residual, scope: Scope) => Vectors;

const emptyFlux = ({ domain, lanes }: Residual, scope: Scope): Vectors =>
  zeros({ rows: domain.facetCount, lanes, field: "complex" }, scope);

/** The mean of the normal components of q on both sides. It is cheap, but its divergence converges slowly. */
export const averagedFlux: FluxReconstruction = (residual, scope) => {
  const flux = emptyFlux(residual, scope);
  for (const pass of [Pass.AverageLeaving, Pass.AverageEntering]) residual.overCells(pass, { flux: flux.data });
  return flux;
};

/** The sum of the fluxes of all vertex stars, and the residual of each hat function. Where those vanish, div t = -f in the mean. */
export function equilibrate(residual: Residual, scope: Scope): { flux: Vectors; loads: Vectors } {
  const flux = emptyFlux(residual, scope);
  const loads = uninitialized({ ...flux, rows: residual.domain.mesh.vertexCount }, scope);
  // Stars in different blocks of one colour share no facet.
  for (const indices of residual.domain.colouring.colours) {
    residual.run(Pass.Equilibrate, { count: indices.length, grain: 1 }, { indices, flux: flux.data, out: loads.data });
  }
  return { flux, loads };
}

export const equilibratedFlux: FluxReconstruction = (residual, scope) => equilibrate(residual, scope).flux;

/** |residual(z)| <= energy a(z, z)^(1/2) + l2 |z| for every z that vanishes on the fixed facets. */
export interface ResidualBound {
  readonly energy: number;
  readonly l2: number;
  /** With no fixed facet, |residual(1)| is at most this plus l2 |1|. */
  readonly offset?: number;
}

export interface MeasuredResidual {
  readonly bounds: readonly ResidualBound[];
  /** A row for each cell. The squares in a lane add up to the square of its `energy`. */
  readonly indicators: Vectors;
}

/** Adds what the facets with a given flux contribute: g less the flux's normal component. Returns the `offset`s. */
function addBoundary(residual: Residual, flux: Vectors, reach: Float64Array, indicators: Float64Array): number[] {
  const { domain, lanes, parts } = residual;
  const { mesh, conditions, boundaryMeasures } = domain;
  const { count, cell, localFacet } = boundaryFacets(mesh);
  const [d, width, values] = [mesh.dimension, 2 * lanes, residual.boundaryValues.data];
  const poincare = d === 2 ? POINCARE_2D : POINCARE_3D;
  const offsets = Array<number>(lanes).fill(0);
  const againstTransfer: [place: number, square: number][] = [];
  for (let facet = 0; facet < count; facet++) {
    if (conditions.fixed[facet]) continue;
    const [K, area, alpha] = [cell[facet], boundaryMeasures[facet], conditions.transfer[facet]];
    // The trace inequality for a function of mean zero on the cell.
    const traceSquared = (area / cellMeasures(mesh)[K]) * reach[K] ** 2 * poincare * (poincare + 2 / d);
    const row = domain.facetOf[(d + 1) * K + localFacet[facet]] * width;
    for (let lane = 0; lane < lanes; lane++) {
      let varying = parts.boundaryData?.remainders[facet * lanes + lane] ?? 0;
      let offset = 0;
      for (let column = lane; column < width; column += lanes) {
        let mean = 0;
        for (let k = 0; k < d; k++) mean += values[(d * facet + k) * width + column] / d;
        for (let k = 0; k < d; k++)
          varying += (area * (values[(d * facet + k) * width + column] - mean) ** 2) / (d * (d + 1));
        offset += area * (mean - flux.data[row + column] / area) ** 2;
      }
      offsets[lane] += Math.sqrt(area * offset);
      const byTransfer = alpha * traceSquared > 1;
      if (!byTransfer) indicators[K * lanes + lane] += Math.sqrt(traceSquared * varying);
      if (alpha > 0) againstTransfer.push([K * lanes + lane, (offset + (byTransfer ? varying : 0)) / alpha]);
    }
  }
  // These pair with the boundary's share of the energy, so they add in squares.
  for (const [place, square] of againstTransfer) indicators[place] = Math.sqrt(indicators[place] ** 2 + square);
  return offsets;
}

/** Bounds a residual with the help of any flux. The indicators belong to `scope`. */
export function measureResidual(residual: Residual, flux: Vectors, scope: Scope): MeasuredResidual {
  using work = new Scope();
  const { cellCount } = residual.domain.mesh;
  const indicators = uninitialized({ rows: cellCount, lanes: residual.lanes, field: "real" }, scope);
  const reach = work.f64(cellCount);
  const [defects] = residual.overCells(Pass.Measure, { flux: flux.data, out: indicators.data, extra: reach });
  const offsets = addBoundary(residual, flux, reach, indicators.data);
  return {
    bounds: norms(indicators).map((energy, lane) => ({ energy, l2: Math.sqrt(defects[lane]), offset: offsets[lane] })),
    indicators,
  };
}

/**
 * The squares that the bound is made of, at `3 * (cell * lanes + lane)` and after: of |t - q| in the norm of the inverse
 * diffusivity, of |f - its mean|, and of the mean of f + div t.
 */
export function residualSquares(residual: Residual, flux: Vectors): Float64Array {
  const { cellCount } = residual.domain.mesh;
  const out = new Float64Array(3 * cellCount * residual.lanes);
  residual.overCells(Pass.MeasureParts, { flux: flux.data, out, extra: new Float64Array(cellCount) });
  return out;
}
