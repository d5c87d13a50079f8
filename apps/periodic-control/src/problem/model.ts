// A problem's keys, checked against a mesh and resolved to its cells and facets.
import { type Diffusion, type Simplices, takeSimplices } from "@proj/fem";
import { boundaryFacets, byRegion, findRegions, type Locations, locate, type Mesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { Expression } from "@proj/study";
import type { ControlProblem, Problem } from "../schema";
import { type Boundaries, resolveBoundaries } from "./boundaries";
import { coefficientsOf, type Material, resolveMaterials } from "./materials";

export interface Piece {
  readonly f: Expression;
  /** By default all simplices. */
  readonly members?: Int32Array;
  readonly factor?: number;
  /** A further factor that varies in time. */
  readonly signal?: Expression;
}

/** A function on some simplices, and what messages call it. */
export interface Datum {
  readonly name: string;
  readonly simplices: Simplices;
  readonly pieces: readonly Piece[];
}

export interface Model {
  readonly mesh: Mesh;
  /** For each region. */
  readonly materials: readonly Material[];
  readonly diffusion: Diffusion;
  readonly boundaries: Boundaries;
  readonly source?: Datum;
  /** Beside `fluxes`, `values` and `varying` of the boundaries. */
  readonly fluxes: readonly Datum[];
  readonly values: readonly Datum[];
  readonly transfers: readonly Datum[];
  /** One function, or one for each axis. None in a simulation. */
  readonly target: readonly Datum[];
  /** A flag for each cell, unless it is all of them. */
  readonly observed?: Uint8Array;
  readonly controlled?: Uint8Array;
  readonly probes: Locations;
}

export const dataOf = ({ source, fluxes, values, transfers, target }: Model): Datum[] => [
  ...(source ? [source] : []),
  ...fluxes,
  ...values,
  ...transfers,
  ...target,
];

/** The values at the given vertices, or at all, as [time][vertex]. */
export function atVertices(
  { spaceDimension: dimension, vertices }: Simplices,
  f: Expression,
  times: number[],
  which?: Int32Array,
): Float64Array {
  const count = which?.length ?? vertices.length / dimension;
  const coordinates = new Float64Array(dimension * count);
  for (let i = 0; i < count; i++) {
    for (let axis = 0; axis < dimension; axis++)
      coordinates[axis * count + i] = vertices[(which ? which[i] : i) * dimension + axis];
  }
  const values = new Float64Array(count * times.length);
  f.sample({ count, dimension, coordinates }, Float64Array.from(times), values);
  return values;
}

/** Quadrature points avoid the round numbers at which poles usually lie, so those are looked at here. */
export function requireFiniteData(model: Model, period: number): void {
  for (const { simplices, pieces } of dataOf(model)) {
    for (const { f, members } of pieces) {
      const corners = members
        ? takeSimplices(simplices, members).cells
        : simplices === model.mesh
          ? undefined
          : simplices.cells;
      atVertices(simplices, f, [0, period / 2], corners);
    }
  }
}

const flagged = (flags: Uint8Array): Int32Array =>
  new Int32Array(flags.length).map((_, cell) => cell).filter((cell) => flags[cell]);

function cellsOf(mesh: Mesh, isIn: (region: number) => boolean): Uint8Array | undefined {
  const inside = mesh.regions.map((_, region) => Number(isIn(region)));
  return inside.includes(0)
    ? new Uint8Array(mesh.cellCount).map((_, cell) => inside[mesh.cellRegion[cell]])
    : undefined;
}

function namedCells(mesh: Mesh, names: readonly string[], where: string): Uint8Array | undefined {
  const regions = names.filter((name) => name !== "all").flatMap((name) => findRegions(mesh, name, { where }));
  const flags = cellsOf(mesh, (region) => names.includes("all") || regions.includes(region));
  if (flags && !flags.includes(1)) throw new InputError("The region is empty.", "Name a region that has cells.", where);
  return flags;
}

function sourceOf(mesh: Mesh, { source }: Problem): Datum | undefined {
  const written = source instanceof Expression ? { all: source } : source;
  const ofRegion = byRegion<Expression | undefined>(
    mesh,
    { all: undefined, ...written },
    { what: "source", where: "source" },
  );
  const pieces = [...new Set(ofRegion)].flatMap((f) => {
    if (!f || f.constant === 0) return [];
    const flags = cellsOf(mesh, (region) => ofRegion[region] === f);
    return [{ f, members: flags && flagged(flags) }];
  });
  return pieces.length > 0 ? { name: "source", simplices: mesh, pieces } : undefined;
}

function objectiveOf(
  mesh: Mesh,
  { target, observe, control }: ControlProblem,
): Pick<Model, "target" | "observed" | "controlled"> {
  const components = [target].flat();
  if (observe.quantity === "gradient" && components.length !== mesh.dimension) {
    throw new InputError(
      `A target for the gradient needs ${mesh.dimension} components.`,
      "Give a list with an expression for each axis.",
      "target",
    );
  }
  if (observe.quantity === "state" && components.length > 1) {
    throw new InputError(
      "The target is a list, but the state is one number.",
      'Give one expression, or set "observe: {quantity: gradient}".',
      "target",
    );
  }
  for (const [{ min = -Infinity, max = Infinity }, where] of [
    [control, "control.min"],
    [control.harmonics ?? {}, "control.harmonics.min"],
  ] as const) {
    if (min > max)
      throw new InputError(`The limit min, ${min}, lies above max, ${max}.`, "Let min be the smaller one.", where);
  }
  const observed = namedCells(mesh, observe.region, "observe.region");
  const members = observed && flagged(observed);
  return {
    target: components.map((f) => ({ name: "target", simplices: mesh, pieces: [{ f, members }] })),
    observed,
    controlled: namedCells(mesh, control.region, "control.region"),
  };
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

export function buildModel(problem: Problem, mesh: Mesh): Model {
  const { dimension, spaceDimension, vertices } = mesh;
  if (dimension !== spaceDimension)
    throw new InputError("The mesh is a surface in space.", "Give triangles in the xy-plane, or tetrahedra.", "mesh");
  const materials = resolveMaterials(mesh, problem.materials);
  const boundaries = resolveBoundaries(mesh, problem);
  const surface = { dimension: dimension - 1, spaceDimension, vertices, cells: boundaryFacets(mesh).vertices };
  const [fluxes, values, transfers] = [boundaries.fluxes, boundaries.values, boundaries.varying].map((list) =>
    list.map(({ facets, f, factor, signal }) => ({
      name: f.key ?? "boundary data",
      simplices: takeSimplices(surface, facets),
      pieces: [{ f, factor, signal }],
    })),
  );
  return {
    mesh,
    materials,
    diffusion: { ...coefficientsOf(mesh, materials), boundary: boundaries.conditions },
    boundaries,
    source: sourceOf(mesh, problem),
    fluxes,
    values,
    transfers,
    ...(problem.kind === "control" ? objectiveOf(mesh, problem) : { target: [] }),
    probes: locateProbes(mesh, problem.outputs.probes),
  };
}
