import {
  boundaryMeasures,
  type Diffusion,
  type Diffusivity,
  isTensor,
  type RealCoefficient,
  takeSimplices,
} from "@proj/fem";
import { type Vectors, vectors } from "@proj/linalg";
import { boundaryFacets, cellMeasures, connectedComponents, createMesh, type Mesh, totalMeasure } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { type DomainConstants, domainConstants } from "../constants/constants";
import { Domain } from "../residual/domain";
import { equilibrate, measureResidual } from "../residual/flux";
import { Residual } from "../residual/residual";
import { GalerkinCorrection } from "./correction";
import { type BodyConstants, Gains } from "./gains";
import type { BoundOptions } from "./problem";

/** Each separate part of a region costs a solve. Beyond this many, the whole domain's constant serves. */
const MOST_PARTS = 16;

function submesh(mesh: Mesh, members: Int32Array): Mesh {
  const { dimension, vertices } = mesh;
  const numbers = new Map<number, number>();
  const renumbered = takeSimplices(mesh, members).cells.map((vertex) => {
    if (!numbers.has(vertex)) numbers.set(vertex, numbers.size);
    return numbers.get(vertex) as number;
  });
  const kept = [...numbers.keys()].flatMap((vertex) => [
    ...vertices.subarray(dimension * vertex, dimension * (vertex + 1)),
  ]);
  return createMesh({ dimension, vertices: kept, cells: renumbered });
}

function restricted(diffusivity: Diffusivity, members: Int32Array): Diffusivity {
  if (typeof diffusivity === "number") return diffusivity;
  if (!isTensor(diffusivity)) return Float64Array.from(members, (cell) => diffusivity[cell]);
  const { tensors, ofCell } = diffusivity;
  return { tensors, ofCell: ofCell && members.map((cell) => ofCell[cell]) };
}

function insulated(mesh: Mesh, diffusivity: Diffusivity): Diffusion {
  const { count } = boundaryFacets(mesh);
  return { diffusivity, capacity: 0, boundary: { fixed: new Uint8Array(count), transfer: new Float64Array(count) } };
}

/** A functional, by its density on each cell and on each boundary facet. */
interface Functional {
  readonly weight: RealCoefficient;
  readonly onBoundary?: Float64Array;
}

/** At least the norms of some functionals against the energy, each from one solve and its flux. */
function dualNorms(
  mesh: Mesh,
  diffusion: Diffusion,
  least: number,
  functionals: readonly Functional[],
  options: BoundOptions,
): number[] {
  using domain = new Domain(mesh, diffusion);
  using correction = new GalerkinCorrection(domain, options);
  const real = (rows: number, value: (row: number) => number): Vectors =>
    vectors(
      new Float64Array(2 * rows).map((_, i) => (i % 2 ? 0 : value(i / 2))),
      { field: "complex" },
    );
  return functionals.map(({ weight, onBoundary }) => {
    using scope = new Scope();
    const boundaryData = onBoundary && {
      values: real(mesh.dimension * onBoundary.length, (row) => onBoundary[Math.floor(row / mesh.dimension)]),
      remainders: new Float64Array(onBoundary.length),
    };
    const residual = scope.own(
      new Residual(domain, { lanes: 1, drive: { weight, field: real(mesh.vertexCount, () => 1) }, boundaryData }),
    );
    const flux = correction.flux(residual, equilibrate(residual, scope).loads, scope);
    return new Gains(least, 0).dualNorm(measureResidual(residual, flux, scope).bounds[0]);
  });
}

const integral = (mesh: Mesh, value: (cell: number) => number): number =>
  cellMeasures(mesh).reduce((sum, measure, cell) => sum + measure * value(cell), 0);

/** On each part of the region, z is its mean plus the rest. Poincare's inequality bounds the rest, and a flux the mean. */
function regionConstant(
  { mesh, diffusion }: Regions,
  flags: Uint8Array | undefined,
  { least, floating }: DomainConstants,
  options: BoundOptions,
): number {
  if (flags && flags.length !== mesh.cellCount)
    throw new InputError("A region does not fit the mesh.", "Give a flag for each cell.");
  if (!flags?.some(Boolean) || floating || 2 * integral(mesh, (cell) => Math.sign(flags[cell])) > totalMeasure(mesh))
    return Infinity;
  const members = new Int32Array(mesh.cellCount).map((_, cell) => cell).filter((cell) => flags[cell]);
  const region = submesh(mesh, members);
  const parts = connectedComponents(region);
  if (parts.count > MOST_PARTS) return Infinity;
  const within = domainConstants(region, insulated(region, restricted(diffusion.diffusivity, members)), {
    preconditioner: options.preconditioner,
  });
  const indicators = Array.from({ length: parts.count }, () => ({ weight: new Float64Array(mesh.cellCount) }));
  for (const [i, cell] of members.entries()) indicators[parts.ofCell[i]].weight[cell] = 1;
  const means = dualNorms(mesh, diffusion, least, indicators, options).map(
    (norm, part) => norm ** 2 / integral(mesh, (cell) => indicators[part].weight[cell]),
  );
  return Math.sqrt(means.reduce((sum, square) => sum + square, 1 / within.least));
}

function bodyConstants({ mesh, diffusion }: Regions, options: BoundOptions): BodyConstants | undefined {
  const { boundary, capacity } = diffusion;
  if (!boundary || boundary.fixed.includes(1) || connectedComponents(mesh).count > 1) return undefined;
  const alone = insulated(mesh, diffusion.diffusivity);
  const { least } = domainConstants(mesh, alone, { preconditioner: options.preconditioner });
  if (least === 0) return undefined;
  const measure = totalMeasure(mesh);
  const transfer = boundaryMeasures(mesh).reduce((sum, area, facet) => sum + area * boundary.transfer[facet], 0);
  const capacityOf = (cell: number): number => (typeof capacity === "number" ? capacity : capacity[cell]);
  const stored = integral(mesh, capacityOf);
  return {
    measure,
    poincare: 1 / Math.sqrt(least),
    transfer,
    capacity: stored,
    transferSpread:
      transfer > 0
        ? dualNorms(mesh, alone, least, [{ weight: -transfer / measure, onBoundary: boundary.transfer }], options)[0]
        : 0,
    capacitySpread: Math.sqrt(integral(mesh, (cell) => (capacityOf(cell) - stored / measure) ** 2) / least),
  };
}

interface Regions {
  readonly mesh: Mesh;
  readonly diffusion: Diffusion;
  readonly observed?: Uint8Array;
  readonly controlled?: Uint8Array;
}

/** Constants that narrow the bounds on a cost. Like `DomainConstants`, they hold on every mesh of the same domain. */
export interface ControlConstants {
  /** For each region a C with |z| <= C a(z, z)^(1/2), the norm taken over its cells alone. Infinite unless it is small. */
  readonly observed: number;
  readonly controlled: number;
  readonly body?: BodyConstants;
}

export function controlConstants(
  problem: Regions,
  constants: DomainConstants,
  options: BoundOptions = {},
): ControlConstants {
  const [observed, controlled] = [problem.observed, problem.controlled].map((flags) =>
    regionConstant(problem, flags, constants, options),
  );
  return { observed, controlled, body: bodyConstants(problem, options) };
}
