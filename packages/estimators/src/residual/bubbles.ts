import { dots, scaleRows, uninitialized, zeros } from "@proj/linalg";
import { boundaryFacets, edges, findEntity } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { Pass } from "./passes";
import type { Residual } from "./residual";

/** What is known of a test function z that vanishes on the whole boundary. */
export interface Witness {
  /** The real part of the residual of z is at least this. */
  readonly residual: number;
  /** a(z, z)^(1/2) and (capacity z, z)^(1/2). */
  readonly energy: number;
  readonly stored: number;
}

/** For each lane, the sum of the inner edges' quadratic bubbles, each with its own residual over its energy. */
export function bubbleWitnesses(residual: Residual): Witness[] {
  using scope = new Scope();
  const { mesh } = residual.domain;
  const all = edges(mesh);
  const indices = scope.hold(all.ofCell);
  const residuals = zeros({ rows: all.count, lanes: residual.lanes, field: "complex" }, scope);
  const weights = scope.f64(all.count);
  residual.run(
    Pass.TestBubbles,
    { count: mesh.vertexCount, grain: 512 },
    { indices, out: residuals.data, extra: weights },
  );

  for (let edge = 0; edge < all.count; edge++) weights[edge] = 1 / weights[edge];
  const { vertices } = boundaryFacets(mesh);
  const d = mesh.dimension;
  for (let i = 0; i < vertices.length; i++)
    weights[findEntity(all, [vertices[i], vertices[i - (i % d) + ((i + 1) % d)]])] = 0;
  const coefficients = uninitialized(residuals, scope);
  scaleRows(weights, residuals, coefficients);
  const [energies, stored, unseen] = residual.overCells(Pass.WeighBubbles, { indices, input: coefficients.data });
  return dots(coefficients, residuals).map(([paired], lane) => ({
    residual: paired - unseen[lane],
    energy: Math.sqrt(energies[lane]),
    stored: Math.sqrt(stored[lane]),
  }));
}
