import { type Diffusion, type Diffusivity, isTensor } from "@proj/fem";
import { zeros } from "@proj/linalg";
import { boundaryFacets, cellMeasures, connectedComponents, createMesh, type Mesh, totalMeasure } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { type DomainConstants, domainConstants } from "../constants/constants";
import { Domain } from "../residual/domain";
import { equilibrate, measureResidual } from "../residual/flux";
import { Residual } from "../residual/residual";
import { GalerkinCorrection } from "./correction";
import { Gains } from "./gains";
import type { BoundOptions } from "./problem";

/** Each separate part of a region costs a solve. Beyond this many, the whole domain's constant serves. */
const MOST_PARTS = 16;

function submesh({ dimension, vertices, cells }: Mesh, members: Int32Array): Mesh {
  const n = dimension + 1;
  const numbers = new Map<number, number>();
  const renumbered = new Int32Array(n * members.length).map((_, i) => {
    const vertex = cells[n * members[Math.floor(i / n)] + (i % n)];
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

/**
 * A C with |z| <= C a(z, z)^(1/2), where |z| is taken over the flagged cells alone. For a small heater or sensor it is
 * far below the whole domain's constant. Like that one, it holds on every mesh of the same domain.
 *
 * On each part of the region, z is its mean plus the rest. Poincare's inequality on the part bounds the rest, and the
 * mean is a functional whose dual norm a flux bounds.
 */
export function regionConstant(
  mesh: Mesh,
  diffusion: Diffusion,
  flags: Uint8Array,
  constants: DomainConstants,
  options: BoundOptions = {},
): number {
  const whole = 1 / Math.sqrt(constants.least);
  const members = new Int32Array(mesh.cellCount).map((_, cell) => cell).filter((cell) => flags[cell]);
  if (constants.floating) return Infinity;
  const measures = cellMeasures(mesh);
  if (2 * members.reduce((sum, cell) => sum + measures[cell], 0) > totalMeasure(mesh)) return whole;
  const region = submesh(mesh, members);
  const parts = connectedComponents(region);
  if (parts.count > MOST_PARTS) return whole;
  const { count } = boundaryFacets(region);
  const insulated = {
    diffusivity: restricted(diffusion.diffusivity, members),
    capacity: 0,
    boundary: { fixed: new Uint8Array(count), transfer: new Float64Array(count) },
  };
  let square = 1 / domainConstants(region, insulated, { preconditioner: options.preconditioner }).least;

  using domain = new Domain(mesh, diffusion);
  using correction = new GalerkinCorrection(domain, options);
  for (let part = 0; part < parts.count && square < whole ** 2; part++) {
    using scope = new Scope();
    const weight = scope.f64(mesh.cellCount);
    for (const [i, cell] of members.entries()) weight[cell] = Number(parts.ofCell[i] === part);
    const field = zeros({ rows: mesh.vertexCount, lanes: 1, field: "complex" }, scope);
    for (let vertex = 0; vertex < mesh.vertexCount; vertex++) field.data[2 * vertex] = 1;
    const integral = scope.own(new Residual(domain, { lanes: 1, drive: { weight, field } }));
    const flux = correction.flux(integral, equilibrate(integral, scope).loads, scope);
    const norm = new Gains(constants.least, 0).dualNorm(measureResidual(integral, flux, scope).bounds[0]);
    square += norm ** 2 / measures.reduce((sum, measure, cell) => sum + weight[cell] * measure, 0);
  }
  return Math.min(whole, Math.sqrt(square));
}
