// What must hold for a body of any shape.
import { type Complex, complex } from "@proj/linalg";
import { createMesh, curve, type Mesh, referenceNodes } from "@proj/mesh";
import { directionOf, relativeError } from "./mie-errors";
import { BASE, runs } from "./problems";

const ROTATION = [
  [2, -1, 2],
  [2, 2, -1],
  [-1, 2, 2],
];
const turn = (v: readonly number[]): number[] =>
  ROTATION.map((row) => row.reduce((sum, r, c) => sum + (r * v[c]) / 3, 0));
const dot = (u: readonly number[], v: readonly Complex[]): Complex =>
  v.map((z, c) => complex.mul(u[c], z)).reduce(complex.add);

const mapped = (points: Float64Array, place: (point: number[]) => number[]): number[] =>
  Array.from({ length: points.length / 3 }, (_, p) => place([...points.subarray(3 * p, 3 * p + 3)])).flat();

function placed({ vertices, cells, curved }: Mesh, place: (point: number[]) => number[]): Mesh {
  const bent = curved && { ...curved, nodes: Float64Array.from(mapped(curved.nodes, place)) };
  return createMesh({ dimension: 3, vertices: mapped(vertices, place), cells, curved: bent });
}

/** With the vertices and the cells in reverse, and three corners of each cell turned round. */
export function renumbered({ vertices, vertexCount, cells, cellCount, curved }: Mesh): Mesh {
  const corners = [1, 2, 0, 3];
  const shuffled = (all: Int32Array, local: readonly number[]): Int32Array =>
    all.map((_, i) => all[(cellCount - 1 - Math.floor(i / local.length)) * local.length + local[i % local.length]]);
  const nodes = referenceNodes(3, curved?.order ?? 1);
  const local = nodes.map((node) => nodes.findIndex((old) => corners.every((from, to) => old[from] === node[to])));
  return createMesh({
    dimension: 3,
    vertices: vertices.map((_, i) => vertices[3 * (vertexCount - 1 - Math.floor(i / 3)) + (i % 3)]),
    cells: shuffled(cells, corners).map((vertex) => vertexCount - 1 - vertex),
    curved: curved && { ...curved, cellNodes: shuffled(curved.cellNodes, local) },
  });
}

export type Defects = Record<"order" | "reciprocity" | "opticalTheorem" | "placement" | "numbering", number>;

/** Relative defects at k = 1, for a body that is about a metre across. */
export async function identityDefects(body: Mesh, order: number | "auto"): Promise<Defects> {
  const mesh = placed(curve(body, 2), (point) => point);
  const common = { order, materials: { all: { permittivity: [4, 1] } } };
  const probe = [1.9, -1.3, 1.8];
  // The first wave travels along +z with E along x; the second against the direction (60, 40).
  const [s, polar] = [60, 150].map((theta) => directionOf({ theta, phi: 40 }));
  const outputs = { farField: { theta: [0, 60, 180], phi: 40 }, probes: [probe] };
  const planeWave = { direction: [[0, 0, 1], s.map((x) => -x)], polarization: "theta" };
  const [there, back] = await runs({ ...common, outputs, source: { planeWave } }, mesh);
  const [shuffled] = await runs({ ...common, outputs }, renumbered(mesh));

  const [unit, offset] = [1e-9, [3e-7, -1e-7, 2e-7]];
  const place = (point: number[]): number[] => turn(point).map((x, c) => unit * x + offset[c]);
  const [direction, polarization] = [turn([0, 0, 1]), turn([1, 0, 0])];
  const [carried] = await runs(
    {
      ...common,
      wavelength: unit * BASE.wavelength,
      source: { planeWave: { direction, polarization } },
      outputs: { probes: [place(probe)] },
    },
    placed(mesh, place),
  );
  const phase = complex.exp([0, -direction.reduce((sum, d, c) => sum + (d * offset[c]) / unit, 0)]);
  const axes = [0, 1, 2].map((axis) => turn([0, 1, 2].map((c) => Number(c === axis))));
  const turnedBack = axes.map((axis) => complex.mul(phase, dot(axis, carried.probes[0].E ?? [])));

  const extinction = ({ crossSections }: typeof there): number => crossSections?.extinction ?? Number.NaN;
  const patternOf = ({ farField }: typeof there) => farField.map(({ F }) => F);
  return {
    order: there.order,
    reciprocity: relativeError([[dot(polar, there.farField[1].F)]], [[back.farField[2].F[0]]]),
    opticalTheorem: Math.abs((4 * Math.PI * there.farField[0].F[0][1]) / extinction(there) - 1),
    placement: Math.max(
      Math.abs(extinction(carried) / unit ** 2 / extinction(there) - 1),
      relativeError([turnedBack], [there.probes[0].E ?? []]),
    ),
    numbering: relativeError(patternOf(shuffled), patternOf(there)),
  };
}
