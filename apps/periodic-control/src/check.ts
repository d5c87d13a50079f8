import { eigenvalueRange, fixedFacets } from "@proj/fem";
import { longestEdges } from "@proj/mesh";
import { type Assessment, type Context, counted, formatNumber } from "@proj/study";
import { preconditionerOf } from "./choices";
import type { Material } from "./problem/materials";
import type { WrittenProblem } from "./schema";
import { choosesHarmonics, firstProblem } from "./solve/adapt";
import { unknownsOf } from "./solve/discrete";
import { loadModel } from "./solve/run";
import { memoryOf } from "./solve/step";

const rangeOf = ({ diffusivity }: Material): number[] =>
  typeof diffusivity === "number" ? [diffusivity] : eigenvalueRange(diffusivity);

export function check(written: WrittenProblem, context: Context): Assessment {
  const model = loadModel(written, context);
  const problem = firstProblem(written, model);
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
      (material, i) => Math.sqrt((2 * rangeOf(material)[0]) / (frequency * material.capacity)) / longest[i],
    ),
  );
  const describe = (material: Material, i: number): string =>
    `${counted(cells[i], "cell")}, capacity ${formatNumber(material.capacity)}, diffusivity ${rangeOf(material)
      .map((value) => formatNumber(value))
      .join(" to ")}`;
  const grows = problem.accuracy !== undefined || (problem.certify && choosesHarmonics(written));
  return {
    regions: Object.fromEntries(mesh.regions.map(({ name }, i) => [name, describe(materials[i], i)])),
    unknowns: unknownsOf(problem, mesh, mesh.vertexCount - new Set(fixedFacets(mesh, model.diffusion)).size),
    resolution:
      perDepth < Infinity
        ? `${formatNumber(perDepth, 2)} edges per penetration depth of harmonic ${problem.harmonics}`
        : `longest edge ${formatNumber(Math.max(...longest), 2)} m`,
    memory: memoryOf(problem, model),
    details: {
      preconditioner: `${preconditionerOf(problem, mesh)}`,
      ...(grows && { refinement: "these figures are for the first step" }),
    },
  };
}
