// Bounds on the periodic solution of the homogeneous equation whose boundary values are what the discrete ones miss.
import { boundaryMeasures, type Diffusion, extremes } from "@proj/fem";
import { boundaryFacets, totalMeasure } from "@proj/mesh";
import { partOf } from "@proj/runtime";
import type { Body } from "../constants/body";
import { type Collar, collarOf } from "./collar";
import { costAt, type Lifting, meanCost, QUASI_OPTIMALITY } from "./cost";
import { KEPT, TAIL } from "./data";
import type { Interpolated } from "./fixed";
import { Layers } from "./layers";
import { type Majorant, type MajorantOptions, majorant } from "./majorant";
import { type Survey, survey } from "./survey";

export interface DefectNorms {
  /** The norm over space and one period. */
  readonly l2: number;
  /** The root of the integral of a(y, y) over one period. Infinite if the values jump in space. */
  readonly energy: number;
}

export interface BoundaryDefect {
  /** In the harmonics that are kept: a finer mesh reduces it. */
  readonly kept: DefectNorms;
  /** In the others: more harmonics reduce it. */
  readonly tail: DefectNorms;
  /** Each cell's share of `kept.energy` squared or, if that is infinite, of `kept.l2` squared. */
  readonly indicators: Float64Array;
}

/** A shape with less than this share of the tail's energy so far is not worth a solve. */
const MINOR_SHAPE = 0.1;

/** Root mean squares in time, like `tailNorms`. */
function keptNorms({ basis }: Interpolated, { sizes, jumps, liftings }: Survey, bound: Majorant): DefectNorms {
  const square = liftings.slice(0, basis.keptLanes).reduce((sum, lifting, lane) => {
    const kappa = (2 * Math.PI * basis.harmonicOf(lane)) / basis.spectrum.period;
    return sum + (kappa > 0 ? QUASI_OPTIMALITY : 1) * costAt(lifting, kappa);
  }, 0);
  return { l2: bound(sizes[KEPT], jumps[KEPT]), energy: jumps[KEPT].includes(1) ? Infinity : Math.sqrt(square) };
}

/** The greatest root mean square in time of the interpolated tail on each facet. */
function interpolatedSizes({ mesh, basis, nodal, pieces }: Interpolated): Float64Array {
  const { count, vertices } = boundaryFacets(mesh);
  const { lanes, rowOf, data } = nodal;
  const sizes = new Float64Array(count);
  for (const { facets } of pieces) {
    for (const facet of facets) {
      for (const v of vertices.subarray(mesh.dimension * facet, mesh.dimension * (facet + 1))) {
        const size = Math.hypot(...data.subarray(lanes * rowOf[v] + basis.keptLanes, lanes * (rowOf[v] + 1)));
        sizes[facet] = Math.max(sizes[facet], size);
      }
    }
  }
  return sizes;
}

function tailNorms(
  data: Interpolated,
  diffusion: Diffusion,
  collar: Collar,
  { sizes, jumps, liftings }: Survey,
  bound: Majorant,
  options: MajorantOptions,
): DefectNorms {
  const { mesh, basis, nodal } = data;
  const [omega, first] = [(2 * Math.PI) / basis.spectrum.period, basis.spectrum.harmonics + 1];
  using layers = nodal.lanes > basis.keptLanes ? new Layers(mesh, diffusion, nodal, collar) : undefined;
  // Sums over the shapes of roots of costs: of the whole tail, and at the first harmonic of its two parts.
  let [energy, interpolated, remaining] = [0, 0, 0];
  for (let lane = basis.keptLanes; lane < basis.lanes; lane++) {
    const choices: Lifting[] = layers && lane < nodal.lanes ? [layers.thinnest(lane)] : [];
    const ofInterpolant = (k: number): number =>
      choices.length > 0 ? Math.sqrt(Math.min(...choices.map((each) => costAt(each, k * omega)))) : 0;
    const ofDefect = (k: number): number => Math.sqrt(costAt(liftings[lane], k * omega));
    const ofShape = (): number =>
      Math.sqrt(meanCost((k) => (ofInterpolant(k) + ofDefect(k)) ** 2, first, basis.variation(lane)));
    if (layers && choices.length > 0 && ofShape() > MINOR_SHAPE * energy) {
      choices.push(...layers.deeper(lane, first * omega, options));
    }
    energy += ofShape();
    interpolated += ofInterpolant(first);
    remaining += ofDefect(first);
    options.progress?.((lane + 1 - basis.keptLanes) / (basis.lanes - basis.keptLanes));
  }
  // With capacity everywhere, the cost also bounds the norm, which then knows how thin the heated layer is.
  const rate = first * omega * extremes(diffusion.capacity)[0];
  const normOf = (root: number): number => (rate > 0 ? root * Math.sqrt(QUASI_OPTIMALITY / rate) : Infinity);
  const hasJump = jumps[TAIL].includes(1);
  const l2 = Math.min(
    bound(interpolatedSizes(data).map((size, facet) => size + sizes[TAIL][facet])),
    normOf(interpolated) + Math.min(bound(sizes[TAIL], jumps[TAIL]), hasJump ? Infinity : normOf(remaining)),
  );
  return { l2, energy: hasJump ? Infinity : Math.sqrt(QUASI_OPTIMALITY) * energy };
}

function indicatorsOf({ mesh }: Interpolated, { sizes, keptCosts }: Survey, { l2, energy }: DefectNorms): Float64Array {
  const byNorm = energy === Infinity;
  const shares = byNorm ? boundaryMeasures(mesh).map((area, facet) => area * sizes[KEPT][facet] ** 2) : keptCosts;
  const total = shares.reduce((sum, share) => sum + share, 0);
  const indicators = new Float64Array(mesh.cellCount);
  for (const [facet, cell] of boundaryFacets(mesh).cell.entries()) {
    if (total > 0) indicators[cell] += ((byNorm ? l2 : energy) ** 2 * shares[facet]) / total;
  }
  return indicators;
}

export function defectOf(
  data: Interpolated,
  body: Body,
  diffusion: Diffusion,
  options: MajorantOptions,
): BoundaryDefect {
  const { mesh, basis } = data;
  const { progress } = options;
  const collar = collarOf(body, diffusion.capacity);
  const found = survey(data, collar, partOf(progress, 0, 0.6));
  const bound = majorant(body, { ...options, progress: undefined });
  // What the rule in time may have put into the wrong harmonic.
  const misplaced = basis.rule.unsettled * basis.scale * Math.sqrt(totalMeasure(mesh));
  const root = Math.sqrt(basis.spectrum.period);
  const overPeriod = ({ l2, energy }: DefectNorms): DefectNorms => ({
    l2: root * (l2 + misplaced),
    energy: root * energy,
  });
  const kept = overPeriod(keptNorms(data, found, bound));
  const tail = tailNorms(data, diffusion, collar, found, bound, { ...options, progress: partOf(progress, 0.6, 1) });
  progress?.(1);
  return { kept, tail: overPeriod(tail), indicators: indicatorsOf(data, found, kept) };
}
