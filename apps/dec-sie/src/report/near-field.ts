// The total field on the body, and on a plane through it and its surroundings.
import { boundingBox, type Locations, locate, type Mesh } from "@proj/mesh";
import {
  axesAcross,
  cutOf,
  fieldOf,
  nameOfPlane,
  type Plane,
  partOf,
  type Scene,
  sheet,
  surfaceOf,
  type Triangles,
  thinningOf,
} from "@proj/report";
import type { Body } from "../body/body";
import type { Field } from "../results/solution";
import type { Excitation } from "../sources/excitation";

/** Points along the longer side of the plane: so many a wavelength, within limits, as each costs a pass over the surface. */
const POINTS = { perWavelength: 10, least: 33, most: 97 };

export interface NearField {
  readonly body: Body;
  /** The body's own mesh, curved as it was solved on. */
  readonly mesh: Mesh;
  readonly order: number;
  /** In own coordinates. */
  readonly wavenumber: number;
  readonly impedance: number;
  readonly excitation: Excitation;
  fieldAt(points: Float64Array, locations?: Locations): Field;
}

/** The plane that best holds a wave's direction and its E, or that passes through a dipole and holds its moment. */
function planeOf({ body, mesh, excitation: { wave, dipoles } }: NearField): Plane {
  const { min, max } = boundingBox(mesh);
  const [dipole] = dipoles;
  const vector = (wave?.field ?? dipole?.moment)?.map((z) => Math.hypot(...z)) ?? [1, 0, 1];
  const line = wave?.direction ?? dipole?.position ?? [0, 0, 0];
  const misfits = vector.map((size, axis) => 2 * Math.abs(line[axis]) + size / (Math.hypot(...vector) || 1));
  const axis = [1, 0, 2].reduce((best, next) => (misfits[next] < misfits[best] - 1e-9 ? next : best));
  const [middle, zero] = [(min[axis] + max[axis]) / 2, -body.centre[axis] / body.radius];
  if (dipole) return { axis, at: dipole.position[axis] };
  return { axis, at: Math.abs(zero - middle) < 0.02 * (max[axis] - min[axis]) ? zero : middle };
}

function surroundings({ mesh, wavenumber, excitation }: NearField, plane: Plane): Triangles & { columns: number } {
  const box = boundingBox(mesh);
  const sources = excitation.dipoles.map(({ position }) => position);
  const longest = Math.max(...box.max.map((x, axis) => x - box.min[axis]));
  // A source far away would shrink the body to a dot.
  const near = [box.min, box.max, ...sources.filter((position) => Math.hypot(...position) < 3 * longest)];
  const axes = axesAcross(plane.axis);
  const low = axes.map((axis) => Math.min(...near.map((point) => point[axis])) - 0.6 * longest);
  const extent = axes.map((axis, i) => Math.max(...near.map((point) => point[axis])) + 0.6 * longest - low[i]);
  const wanted = (POINTS.perWavelength * wavenumber * Math.max(...extent)) / (2 * Math.PI);
  const spacing = Math.max(...extent) / Math.min(POINTS.most, Math.max(POINTS.least, wanted));
  // An even number, so that no point lies on an axis of symmetry, where dipoles do.
  const [columns, rows] = extent.map((length) => 2 * Math.ceil(length / spacing / 2));
  const lattice = sheet(columns, rows, (i, j) => {
    const point = [plane.at, plane.at, plane.at];
    point[axes[0]] = low[0] + (extent[0] * i) / (columns - 1);
    point[axes[1]] = low[1] + (extent[1] * j) / (rows - 1);
    return point;
  });
  return { ...lattice, columns };
}

/** The field jumps at the surface. So points just inside, which the cut covers, take the mean of their neighbours outside. */
function fieldAround({ mesh, fieldAt }: NearField, { positions, triangles }: Triangles): Field {
  const locations = locate(mesh, positions);
  const field = fieldAt(positions, locations);
  const outside = new Map<number, number[]>();
  triangles.forEach((point, corner) => {
    if (locations.cell[point] < 0) return;
    const first = corner - (corner % 3);
    const neighbours = triangles.subarray(first, first + 3).filter((other) => locations.cell[other] < 0);
    if (neighbours.length > 0) outside.set(point, [...(outside.get(point) ?? []), ...neighbours]);
  });
  for (const planes of [field.E, field.H])
    for (let start = 0; start < planes.length; start += field.count)
      for (const [point, others] of outside)
        planes[start + point] = others.reduce((sum, other) => sum + planes[start + other], 0) / others.length;
  return field;
}

export function nearFieldScene(near: NearField): Scene {
  const { body, mesh, order, impedance, fieldAt } = near;
  const splits = order === 1 || mesh.cellCount > 20_000 ? 0 : mesh.cellCount > 2000 ? 1 : 2;
  const plane = planeOf(near);
  const patches = [surfaceOf(mesh, { splits, most: 30_000 }), cutOf(mesh, plane, { splits, most: 15_000 })];
  const lattice = surroundings(near, plane);
  const fields = [
    ...patches.map(({ positions, locations }) => fieldAt(positions, locations)),
    fieldAround(near, lattice),
  ];
  const inMetres = ({ positions, triangles }: Triangles): Triangles => ({
    positions: positions.map((x, i) => body.centre[i % 3] + body.radius * x),
    triangles,
  });
  const at = body.centre[plane.axis] + body.radius * plane.at;
  const name = nameOfPlane({ axis: plane.axis, at: Math.abs(at) < 1e-9 * body.radius ? 0 : at });
  return {
    kind: "scene",
    title: "Total field",
    caption: `On the body, the field is that just inside its surface. Around it, it is sampled at ${lattice.columns} × ${lattice.positions.length / 3 / lattice.columns} points.${thinningOf(patches)}`,
    parts: [...patches, lattice].map(inMetres).map(partOf),
    fields: [
      fieldOf(
        { name: "E", unit: "V/m", layout: "phasor" },
        fields.map(({ E }) => E),
      ),
      fieldOf(
        { name: "H", unit: "A/m", layout: "phasor" },
        fields.map(({ H }) => H.map((x) => x / impedance)),
      ),
    ],
    views: [
      { name: "on the body", parts: [0] },
      { name: "body and plane", parts: [0, 2] },
      { name, parts: [2, 1], flat: axesAcross(plane.axis), outlined: [1] },
    ],
    beside: "views",
    clock: { label: "ωt =", unit: "°", period: 360, steps: 36 },
  };
}
