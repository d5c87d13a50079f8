import { takeRows } from "../core/arrays";
import { type Mesh, trustedMesh } from "../core/mesh";
import { LOCAL_EDGES } from "../core/reference";
import { boundingBox, extent } from "../geometry/measures";
import { latticePoints } from "./basis";
import { Bending } from "./bending";
import { CellMap, cross, dot } from "./cell-map";
import { requireOrder } from "./curve";
import { fitWalls } from "./fit";
import { distance } from "./shape";
import { isOnWall, wallsOf } from "./walls";

/**
 * An estimate of the largest gap between the true boundaries and interfaces and those of `curve(mesh, order)`, over the
 * longest side of the mesh's box. It leaves out any relaxing, and is 0 if nothing is known of the curvature.
 */
export function geometricError(mesh: Mesh, order: number): number {
  requireOrder(order);
  const gap = mesh.shape ? gapToShape(mesh, order) : mesh.curved ? gapToArcs(mesh, order) : 0;
  return gap / extent(boundingBox(mesh));
}

/** Curves only the cells at the surfaces, and samples their walls. */
function gapToShape(mesh: Mesh, order: number): number {
  const { dimension, spaceDimension, vertices, shape } = mesh;
  const onShape = wallsOf(mesh).filter((wall) => wall.surface);
  const rows = onShape.map((wall) => wall.cell);
  const cells = takeRows(mesh.cells, dimension + 1, rows);
  const walls = onShape.map((wall, cell) => ({ ...wall, cell }));
  const bending = new Bending(trustedMesh({ dimension, spaceDimension, vertices, cells, shape }), order);
  fitWalls(bending, walls);
  const map = new CellMap({ ...bending.mesh, curved: bending.geometry() });
  const samples = latticePoints(dimension, 2 * order + 3).map((at) => ({
    at,
    values: map.basis.at(at).values.slice(),
  }));
  const [point, image] = [new Float64Array(3), new Float64Array(3)];
  let gap = 0;
  for (const wall of walls) {
    map.load(wall.cell);
    for (const { at, values } of samples) {
      if (!isOnWall(wall, at)) continue;
      image.set(map.point(values, point));
      wall.surface?.project(image);
      gap = Math.max(gap, distance(point, image));
    }
  }
  return gap;
}

/**
 * Takes the surface for a sphere around each edge. With a sag s over a chord c, a quadratic triangle misses it by about
 * 2 s^3 / c^2, and no higher order knows better.
 */
function gapToArcs(mesh: Mesh, order: number): number {
  const map = new CellMap(mesh);
  const [vertices, middles] = [1, 2].map((k) => latticePoints(mesh.dimension, k));
  const valuesAt = (lambda: number[]): Float64Array => map.basis.at(lambda).values.slice();
  const edges = LOCAL_EDGES[mesh.dimension].map(([a, b], e) => {
    const middle = middles[vertices.length + e];
    const [from, to, mid] = [vertices[a], vertices[b], middle].map(valuesAt);
    return { middle, chord: to.map((x, i) => x - from[i]), rise: mid.map((x, i) => x - from[i]) };
  });
  const [chord, rise, area] = [0, 1, 2].map(() => new Float64Array(3));
  let gap = 0;
  for (const wall of wallsOf(mesh)) {
    map.load(wall.cell);
    for (const edge of edges) {
      if (!isOnWall(wall, edge.middle)) continue;
      cross(map.combine(edge.chord, 0, chord), map.combine(edge.rise, 0, rise), area);
      const sag = Math.sqrt(dot(area, area) / dot(chord, chord));
      gap = Math.max(gap, order === 1 ? (sag * (mesh.spaceDimension + 1)) / 3 : (2 * sag ** 3) / dot(chord, chord));
    }
  }
  return gap;
}
