// The constants of Friedrichs and of the trace on any mesh, from those of triangles that cover the same domain.
import { type BoundaryConditions, extremes, floatingComponents, type InteriorPenaltyDiffusion } from "@proj/fem";
import {
  boundaryFacets,
  type CubeMesh,
  connectedComponents,
  createMesh,
  faceTopology,
  isCubeMesh,
  type Mesh,
} from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { type Body, takeCells, valueIn } from "../constants/body";
import { type ConstantsOptions, domainConstants } from "../constants/constants";
import { Conductor } from "./conductor";

/** With a(z, z) the energy, and z zero on the fixed faces or, where it has no energy otherwise, of zero mean. */
export interface EnergyConstants {
  /** |z| <= friedrichs a(z, z)^(1/2) over the domain. */
  readonly friedrichs: number;
  /** |z| <= trace a(z, z)^(1/2) over the faces that are not fixed. */
  readonly trace: number;
}

/** Quadrilaterals are halved. Intervals are first widened to a strip, whose long sides are insulated. */
function triangles({ dimension, vertices, cells, cellCount, vertexCount }: CubeMesh): Mesh {
  const [low, high] = extremes(vertices);
  const corner = (cell: number, k: number): number =>
    dimension === 2 ? cells[4 * cell + k] : cells[2 * cell + Number(k === 1 || k === 2)] + (k > 1 ? vertexCount : 0);
  const halves = [0, 1, 2, 0, 2, 3];
  return createMesh({
    dimension: 2,
    vertices: dimension === 2 ? vertices : [0, high - low].flatMap((y) => [...vertices].flatMap((x) => [x, y])),
    cells: new Int32Array(6 * cellCount).map((_, k) => corner(Math.floor(k / 6), halves[k % 6])),
  });
}

function conditionsOn(cover: Mesh, mesh: CubeMesh, { fixed, transfer }: BoundaryConditions): BoundaryConditions {
  const { boundary, vertices } = faceTopology(mesh);
  const [d, n] = [mesh.dimension, mesh.vertexCount];
  const key = (a: number, b: number): number => Math.min(a % n, b % n) * n + Math.max(a % n, b % n);
  const indexOf = new Map(Array.from(boundary, (face, k) => [key(vertices[d * face], vertices[d * face + d - 1]), k]));
  const outer = boundaryFacets(cover);
  const faces = outer.cell.map((_, k) => indexOf.get(key(outer.vertices[2 * k], outer.vertices[2 * k + 1])) ?? -1);
  return {
    fixed: Uint8Array.from(faces, (k) => fixed[k] ?? 0),
    transfer: Float64Array.from(faces, (k) => transfer[k] ?? 0),
  };
}

/** A function on intervals is one on the strip with the same quotients of norms, so the strip's constants hold for it. */
function bodyOf({ space: { mesh }, diffusivity, boundary }: InteriorPenaltyDiffusion): Body {
  if (!isCubeMesh(mesh)) return { mesh, diffusivity, boundary };
  const cover = triangles(mesh);
  const halved = new Int32Array(cover.cellCount).map((_, cell) => cell >> 1);
  return {
    mesh: cover,
    diffusivity: takeCells(mesh.dimension === 1 ? new Conductor(mesh, diffusivity).least : diffusivity, halved),
    boundary: conditionsOn(cover, mesh, boundary),
  };
}

/** The cells of each connected part that has no fixed face, no transfer and no reaction. */
export function floatingCells(method: InteriorPenaltyDiffusion): Int32Array[] {
  if (method.boundary.fixed.every(Boolean)) return [];
  const { cellCount } = method.space.mesh;
  const body = bodyOf(method);
  const { ofCell } = connectedComponents(body.mesh);
  const all = new Int32Array(cellCount).map((_, cell) => cell);
  const pieces = body.mesh.cellCount / cellCount;
  return floatingComponents(body.mesh, body)
    .map((part) => all.filter((cell) => ofCell[pieces * cell] === part))
    .filter((cells) => cells.every((cell) => valueIn(method.reaction, cell) === 0));
}

/** Proved constants for the method's problem. They serve every mesh of the same domain. */
export function energyConstants(method: InteriorPenaltyDiffusion, options: ConstantsOptions = {}): EnergyConstants {
  const body = bodyOf(method);
  const domain = domainConstants(body.mesh, { ...body, capacity: 0 }, options);
  const [leastReaction, greatestReaction] = extremes(method.reaction);
  // A reaction decides the mean of a floating part, which then cannot be left out.
  const least = leastReaction + (domain.floating && greatestReaction > 0 ? 0 : domain.least);
  if (!(least > 0)) {
    throw new InputError(
      "No Friedrichs constant could be proved. A part of the mesh may be held by a vertex alone, or by a reaction in only some of its cells.",
      "Give `constants: { friedrichs, trace }`.",
    );
  }
  const { fixed, transfer } = method.boundary;
  const friedrichs = 1 / Math.sqrt(least);
  if (fixed.every(Boolean)) return { friedrichs, trace: 0 };
  const { mass, mixed } = domain.trace();
  const [leastTransfer] = extremes(transfer.filter((_, face) => !fixed[face]));
  return { friedrichs, trace: Math.sqrt(Math.min(mass / least + 2 * mixed * friedrichs, 1 / leastTransfer)) };
}
