import { boundaryFacets, longestEdges } from "@proj/mesh";
import { type Assessment, type Context, counted, formatNumber } from "@proj/study";
import { expectedMemory, preconditionerOf } from "./choices";
import { buildModel, coefficient } from "./model";
import type { Problem } from "./schema";

export function check(problem: Problem, context: Context): Assessment {
  const model = buildModel(problem, context);
  const { mesh, materials } = model;
  const cells = materials.map(() => 0);
  const longest = materials.map(() => 0);
  longestEdges(mesh).forEach((length, cell) => {
    const region = mesh.cellRegion[cell];
    cells[region]++;
    longest[region] = Math.max(longest[region], length);
  });
  const frequency = (2 * Math.PI * problem.harmonics) / problem.period;
  const perDepth = Math.min(
    ...materials.map(
      ({ capacity, diffusivity }, i) => Math.sqrt((2 * diffusivity) / (frequency * capacity)) / longest[i],
    ),
  );
  const describe = (i: number): string =>
    `${counted(cells[i], "cell")}, capacity ${formatNumber(materials[i].capacity)}, diffusivity ${formatNumber(materials[i].diffusivity)}`;
  const free = mesh.vertexCount - new Set(boundaryFacets(mesh).vertices).size;
  return {
    regions: Object.fromEntries(mesh.regions.map(({ name }, i) => [name, describe(i)])),
    unknowns: free * (2 * problem.harmonics + 1) * (problem.kind === "control" ? 2 : 1),
    resolution:
      perDepth < Infinity
        ? `${formatNumber(perDepth, 2)} edges per penetration depth of harmonic ${problem.harmonics}`
        : `longest edge ${formatNumber(Math.max(...longest), 2)} m`,
    memory: expectedMemory(problem, mesh, typeof coefficient(model, "capacity") === "number"),
    details: { preconditioner: preconditionerOf(problem, mesh) },
  };
}
