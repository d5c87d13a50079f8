// What the operators that involve normals ask of a surface. The single layer asks nothing.
import { connectedComponents, edges, type Mesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";

/** The corners at the ends of each local edge, in the direction in which the triangle runs through it. */
const RUNS = [0, 1, 2, 0, 1, 2];

/** An edge of each kind, or -1. Along the others, as many triangles run one way as the other. */
interface Flaws {
  /** It has one triangle. */
  readonly rim: number;
  /** It has two, which face opposite sides. */
  readonly clash: number;
  /** It has more. */
  readonly junction: number;
}

function flawsOf(mesh: Mesh): Flaws {
  const { cells } = mesh;
  const { count, ofCell } = edges(mesh);
  const [sharers, balance] = [new Int32Array(count), new Int32Array(count)];
  for (let slot = 0; slot < ofCell.length; slot++) {
    const local = slot % 3;
    sharers[ofCell[slot]]++;
    balance[ofCell[slot]] += Math.sign(
      cells[slot - local + RUNS[2 * local + 1]] - cells[slot - local + RUNS[2 * local]],
    );
  }
  const find = (least: number, most = least): number =>
    sharers.findIndex((n, edge) => balance[edge] !== 0 && n >= least && n <= most);
  return { rim: find(1), clash: find(2), junction: find(3, Infinity) };
}

function refuse(mesh: Mesh, edge: number, problem: string, remedy: string): void {
  if (edge < 0) return;
  const [a, b] = edges(mesh).vertices.subarray(2 * edge);
  throw new InputError(`${problem}, as on the edge from vertex ${a} to ${b}.`, remedy);
}

export function requireOriented(mesh: Mesh): void {
  refuse(
    mesh,
    flawsOf(mesh).clash,
    "A double layer needs normals that agree, but neighbouring triangles face opposite sides",
    "List the vertices of each anticlockwise as seen from the exterior. `readMesh` does that for a file.",
  );
}

/** Integration by parts leaves a term along each rim and junction, unless the functions vanish there. */
export function requireNoLineTerms(mesh: Mesh, zeroOnRim: boolean): void {
  const { rim, junction } = flawsOf(mesh);
  refuse(
    mesh,
    zeroOnRim ? -1 : rim,
    "The hypersingular operator needs functions that vanish on the rim of an open surface",
    "Give `withoutRim(space)`. If the surface is meant to be closed, let its triangles share their vertices.",
  );
  refuse(
    mesh,
    junction,
    "The hypersingular operator is not defined on continuous functions where the surface branches",
    "Give the closed surface of each body, with vertices of its own.",
  );
}

export function requireClosed(mesh: Mesh, what: string): void {
  const { rim, junction } = flawsOf(mesh);
  requireOriented(mesh);
  refuse(
    mesh,
    Math.max(rim, junction),
    `${what} holds on closed surfaces, but this one is open or branches`,
    "Let the triangles share their vertices. On a screen, solve with `singleLayer` or `hypersingular` alone.",
  );
}

/** The determinant of a triangle's corners as seen from a point, and the solid angle (Van Oosterom and Strackee, 1983). */
function seenFrom({ vertices, cells }: Mesh, cell: number, point: readonly number[]): [number, number] {
  const [a, b, c] = [0, 1, 2].map((i) => point.map((x, axis) => vertices[3 * cells[3 * cell + i] + axis] - x));
  const dot = (u: number[], v: number[]): number => u[0] * v[0] + u[1] * v[1] + u[2] * v[2];
  const [p, q, r] = [a, b, c].map((u) => Math.sqrt(dot(u, u)));
  const determinant = dot(a, [b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2], b[0] * c[1] - b[1] * c[0]]);
  return [determinant, 2 * Math.atan2(determinant, p * q * r + r * dot(a, b) + p * dot(b, c) + q * dot(c, a))];
}

/** For a closed surface. A component may face inward only as the wall of a cavity in another. */
export function requireOutward(mesh: Mesh): void {
  const { count, ofCell } = connectedComponents(mesh);
  const corners: number[][] = [];
  const volumes = new Float64Array(count);
  ofCell.forEach((component, cell) => {
    corners[component] ??= [0, 1, 2].map((axis) => mesh.vertices[3 * mesh.cells[3 * cell] + axis]);
    volumes[component] += seenFrom(mesh, cell, corners[component])[0];
  });
  for (const [component, point] of corners.entries()) {
    if (volumes[component] >= 0) continue;
    const around = ofCell.reduce((sum, of, cell) => (of === component ? sum : sum + seenFrom(mesh, cell, point)[1]), 0);
    if (around > 2 * Math.PI) continue;
    throw new InputError(
      `The normals of the body that has triangle ${ofCell.indexOf(component)} point into it.`,
      "List the vertices of each triangle anticlockwise as seen from the exterior.",
    );
  }
}
