// A problem's keys, checked against its mesh.
import type { RealCoefficient } from "@proj/fem";
import { byBoundary, byRegion, type Locations, locate, type Mesh, perCell } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type { Context, Expression } from "@proj/study";
import type { Problem } from "./schema";

export interface Model {
  readonly mesh: Mesh;
  /** For each region. */
  readonly materials: readonly { readonly capacity: number; readonly diffusivity: number }[];
  /** The source or the target. */
  readonly data: Expression;
  readonly probes: Locations;
}

/** One number if all regions agree, which lets the control problem decouple. */
export function coefficient({ mesh, materials }: Model, name: "capacity" | "diffusivity"): RealCoefficient {
  const values = materials.map((material) => material[name]);
  return values.every((value) => value === values[0]) ? values[0] : perCell(mesh, values);
}

/** The values at the vertices, as [time][vertex]. */
export function atVertices(
  { vertexCount: count, dimension, vertices }: Mesh,
  f: Expression,
  times: number[],
): Float64Array {
  const coordinates = new Float64Array(vertices.length);
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < dimension; axis++) coordinates[axis * count + i] = vertices[i * dimension + axis];
  }
  const values = new Float64Array(count * times.length);
  f.sample({ count, dimension, coordinates }, Float64Array.from(times), values);
  return values;
}

function locateProbes(mesh: Mesh, probes: readonly number[][]): Locations {
  const key = (index: number): string => `outputs.probes[${index}]`;
  const misfit = probes.findIndex((point) => point.length !== mesh.dimension);
  if (misfit >= 0) {
    throw new InputError(
      `The probe has ${probes[misfit].length} coordinates, but the mesh is in ${mesh.dimension}D.`,
      `Give ${mesh.dimension}.`,
      key(misfit),
    );
  }
  const located = locate(mesh, probes.flat());
  const outside = located.cell.indexOf(-1);
  if (outside >= 0) {
    throw new InputError(
      `The probe (${probes[outside].join(", ")}) lies outside the mesh.`,
      "Move it inside. Probes are in metres, whatever the mesh's unit.",
      key(outside),
    );
  }
  return located;
}

export function buildModel(problem: Problem, { loadMesh }: Context): Model {
  const mesh = loadMesh(problem.mesh);
  if (mesh.dimension !== mesh.spaceDimension) {
    throw new InputError("The mesh is a surface in space.", "Give triangles in the xy-plane, or tetrahedra.", "mesh");
  }
  const materials = byRegion(mesh, problem.materials, { what: "material", where: "materials" });
  byBoundary(mesh, problem.boundaries, { what: "condition", where: "boundaries" });
  const data = problem.kind === "control" ? problem.target : problem.source;
  // Quadrature points avoid the round numbers at which poles usually lie.
  atVertices(mesh, data, [0, problem.period / 2]);
  return { mesh, materials, data, probes: locateProbes(mesh, problem.outputs.probes) };
}
