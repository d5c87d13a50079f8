// The interior-penalty solution of a stationary model, with linear elements.
import {
  boundaryMeasures,
  cellGradients,
  type Diffusivity,
  diffusivityRange,
  discontinuous,
  fixedFacets,
  floatingComponents,
  type InteriorPenaltyDiffusion,
  interiorPenalty,
  isTensor,
  mass,
  type Space,
} from "@proj/fem";
import { image, type SparseMatrix, type Vectors, vectors, zeros } from "@proj/linalg";
import { boundaryFacets, cellMeasures, connectedComponents } from "@proj/mesh";
import { FloatingBody, type HarmonicData, periodicDiffusion } from "@proj/multiharmonic";
import { Scope } from "@proj/runtime";
import type { Model } from "../problem/model";
import { solveInteriorPenalty } from "./broken-solver";
import { type Data, uncertainBalance } from "./data";
import type { Setting, Solved } from "./discrete";

/** Of the rule for the values on the fixed facets. */
const VALUE_DEGREE = 3;

/** Adds the integrals of the data against the linear functions of each simplex. They are those of its projection. */
function addLoads(
  data: HarmonicData,
  measures: Float64Array,
  dofOf: (simplex: number, corner: number) => number,
  loads: Float64Array,
): void {
  using scope = new Scope();
  const { data: values, rows } = data.project([0], scope).values;
  const n = rows / measures.length;
  measures.forEach((measure, simplex) => {
    let sum = 0;
    for (let k = 0; k < n; k++) sum += values[2 * (n * simplex + k)];
    for (let k = 0; k < n; k++)
      loads[dofOf(simplex, k)] += (measure * (sum + values[2 * (n * simplex + k)])) / (n * (n + 1));
  });
}

function loadsOf({ mesh, boundaries }: Model, method: InteriorPenaltyDiffusion, data: Data): Float64Array {
  const d = mesh.dimension;
  const outer = boundaryFacets(mesh);
  const valueOn = new Map(
    boundaries.values.flatMap(({ facets, f }) => Array.from(facets, (facet) => [facet, f] as const)),
  );
  const loads = method.loads({
    value: (x, y, z, facet) => valueOn.get(facet)?.at([x, y, z].slice(0, d), 0) ?? 0,
    degree: VALUE_DEGREE,
  });
  if (data.source) addLoads(data.source, cellMeasures(mesh), (cell, corner) => (d + 1) * cell + corner, loads);
  const areas = boundaryMeasures(mesh);
  boundaries.fluxes.forEach(({ facets }, i) => {
    const dofOf = (k: number, corner: number): number =>
      mesh.cells.indexOf(outer.vertices[d * facets[k] + corner], (d + 1) * outer.cell[facets[k]]);
    addLoads(
      data.fluxes[i],
      Float64Array.from(facets, (facet) => areas[facet]),
      dofOf,
      loads,
    );
  });
  return loads;
}

function floatingBodies({ mesh, diffusion }: Model, masses: () => SparseMatrix): FloatingBody[] {
  return floatingComponents(mesh, diffusion).map((component) => {
    const { ofVertex } = connectedComponents(mesh);
    return new FloatingBody(
      masses(),
      mesh.cells.map((_, dof) => dof).filter((dof) => ofVertex[mesh.cells[dof]] === component),
    );
  });
}

/** The mean at each vertex, in which the better conductor counts for more, and the given values on the fixed facets. */
function averaged({ mesh, diffusion }: Model, values: Float64Array, fixed: Vectors | undefined, owner: Scope): Vectors {
  const { cells, dimension, vertexCount } = mesh;
  const [, weight] = diffusivityRange(mesh, diffusion.diffusivity);
  const state = zeros({ rows: vertexCount, lanes: 1, field: "complex" }, owner);
  const totals = new Float64Array(vertexCount);
  for (let dof = 0; dof < cells.length; dof++) {
    const own = typeof weight === "number" ? weight : weight[Math.floor(dof / (dimension + 1))];
    state.data[2 * cells[dof]] += own * values[dof];
    totals[cells[dof]] += own;
  }
  for (let vertex = 0; vertex < vertexCount; vertex++) state.data[2 * vertex] /= totals[vertex];
  for (const vertex of fixedFacets(mesh, diffusion)) state.data[2 * vertex] = fixed?.data[2 * vertex] ?? 0;
  return state;
}

/** The constant nearest in energy to the solution. Started there, CG leaves no noise in a state that is uniform. */
function bestConstant(matrix: SparseMatrix, loads: Vectors): number {
  const total = ({ data }: Vectors): number => data.reduce((sum, value) => sum + value, 0);
  const energy = total(image(matrix, vectors(new Float64Array(matrix.rows).fill(1))));
  return energy > 0 ? total(loads) / energy : 0;
}

/** The solution belongs to `owner`. Its `state` is the continuous average. */
export function solveBroken(setting: Setting, data: Data, owner: Scope): Solved {
  using scope = new Scope();
  const { problem, model, monitor, guess } = setting;
  const { mesh, diffusion } = model;
  const space = owner.own(discontinuous(mesh));
  const { matrix, loads, system } = monitor.phase("assembly", () => {
    using method = interiorPenalty(space, { ...diffusion, penalty: problem.penalty });
    return {
      matrix: scope.own(method.matrix()),
      loads: vectors(scope.hold(loadsOf(model, method, data))),
      system: scope.own(periodicDiffusion(setting.space, { period: 1, harmonics: 0, ...diffusion })),
    };
  });

  return monitor.phase("solve", (progress) => {
    let masses: SparseMatrix | undefined;
    const bodies = floatingBodies(model, () => (masses ??= scope.own(mass(space))));
    for (const body of bodies) body.removeImbalance(loads, uncertainBalance(data));
    const solution = vectors(owner.f64(space.size));
    if (!guess && bodies.length === 0) solution.data.fill(bestConstant(matrix, loads));
    for (let dof = 0; guess && dof < space.size; dof++)
      solution.data[dof] = guess.state.data[2 * guess.state.lanes * mesh.cells[dof]];
    const report = solveInteriorPenalty({ problem, system, matrix, bodies }, loads, solution, progress);
    for (const body of bodies) body.centre(solution);
    return {
      state: averaged(model, solution.data, setting.values, owner),
      broken: { space, values: solution.data, norm: gradientNorm(space, diffusion.diffusivity, solution.data) },
      report,
      method: "cg",
      unknowns: space.size,
    };
  });
}

function gradientNorm(space: Space, diffusivity: Diffusivity, values: Float64Array): number {
  const { mesh } = space;
  const d = mesh.dimension;
  const gradients = cellGradients(space, vectors(values)).data;
  const entry = (cell: number, a: number, b: number): number => {
    if (isTensor(diffusivity)) return diffusivity.tensors[diffusivity.ofCell?.[cell] ?? 0][a][b];
    return a !== b ? 0 : typeof diffusivity === "number" ? diffusivity : diffusivity[cell];
  };
  let square = 0;
  cellMeasures(mesh).forEach((measure, cell) => {
    for (let a = 0; a < d; a++)
      for (let b = 0; b < d; b++)
        square += measure * entry(cell, a, b) * gradients[d * cell + a] * gradients[d * cell + b];
  });
  return Math.sqrt(square);
}
