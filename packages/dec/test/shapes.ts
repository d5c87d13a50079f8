// Meshes whose topology is known.
import { box, createMesh, type Mesh, plate, sphere, torus } from "@proj/mesh";

function cellsOf(mesh: Mesh, keep: (cell: number) => boolean): Mesh {
  const { dimension, spaceDimension: s } = mesh;
  const cells = mesh.cells.filter((_, slot) => keep(Math.floor(slot / (dimension + 1))));
  const place = new Int32Array(mesh.vertexCount);
  for (const v of cells) place[v] = 1;
  const vertices = mesh.vertices.filter((_, i) => place[Math.floor(i / s)] === 1);
  for (let v = 0, next = 0; v < place.length; v++) if (place[v]) place[v] = next++;
  return createMesh({ dimension, spaceDimension: s, vertices, cells: cells.map((v) => place[v]) });
}

/** The unit cubes of a grid whose lowest corners pass a test. */
export function voxels(counts: number[], keep: (i: number, j: number, k: number) => boolean): Mesh {
  const grid = box({ min: [0, 0, 0], max: counts, cells: counts });
  const kept = new Uint8Array(grid.cellCount).map((_, cell) => {
    const corner = 3 * Math.min(...grid.cells.subarray(4 * cell, 4 * cell + 4));
    const [i, j, k] = grid.vertices.subarray(corner, corner + 3).map(Math.round);
    return Number(keep(i, j, k));
  });
  return cellsOf(grid, (cell) => kept[cell] === 1);
}

/**
 * The (2, q) torus knot, a trefoil for q = 3, as a tube of cubes; or a box with that tube taken out. It is drawn from
 * its grid diagram, with the strands along y passing over those along x. Each cube is cut into `fineness`^3.
 */
export function knot(q: number, part: "tube" | "complement", fineness = 1): Mesh {
  const n = q + 2;
  const tube = new Set<string>();
  const segment = (from: number[], to: number[]): void => {
    const length = Math.max(...from.map((x, axis) => Math.abs(to[axis] - x)));
    for (let t = 0; t <= 2 * length; t++)
      tube.add(String(from.map((x, axis) => 1 + 2 * x + t * Math.sign(to[axis] - x))));
  };
  for (let i = 0; i < n; i++) {
    const j = (i + 2) % n;
    segment([i, i, 1], [i, j, 1]);
    segment([i, j, 0], [j, j, 0]);
    for (const y of [i, j]) segment([i, y, 0], [i, y, 1]);
  }
  const counts = [2 * n + 1, 2 * n + 1, 5].map((count) => count * fineness);
  return voxels(counts, (...at) => tube.has(String(at.map((x) => Math.floor(x / fineness)))) === (part === "tube"));
}

export const ring = (size: number): Mesh => torus({ majorRadius: 2, minorRadius: 1, size });

export function shell(size: number): Mesh {
  const ball = sphere({ radii: [0.5, 1], size });
  return cellsOf(ball, (cell) => ball.cellRegion[cell] === 1);
}

export const fiveHoles = (dimension: number, size: number): Mesh =>
  plate({
    min: [0, 0, 0].slice(0, dimension),
    max: [5, 2, 0.5].slice(0, dimension),
    holes: [0, 1, 2, 3, 4].map((i) => ({ centre: [i + 0.5, 0.6 + 0.8 * (i % 2)], radius: 0.25 })),
    size,
  });

/** Triangles on points of the moment curve, no three of which are in line. The surface may cut itself. */
function abstractSurface(cells: number[]): Mesh {
  const vertices = Array.from({ length: Math.max(...cells) + 1 }, (_, v) => [v / 4, (v / 4) ** 2, (v / 4) ** 3]).flat();
  return createMesh({ dimension: 2, spaceDimension: 3, vertices, cells });
}

/** Disks with rims sewn to two triangular loops at one vertex, along words such as "abaB", where B is b backward. */
export function sewnDisks(...words: string[]): Mesh {
  const loops = { a: [0, 1, 2], A: [0, 2, 1], b: [0, 3, 4], B: [0, 4, 3] };
  const cells: number[] = [];
  let centre = 5;
  for (const word of words) {
    const rim = [...word].flatMap((letter) => loops[letter as "a"]);
    const inner = (i: number): number => centre + 1 + (i % rim.length);
    rim.forEach((v, i) => {
      const w = rim[(i + 1) % rim.length];
      cells.push(v, w, inner(i), w, inner(i + 1), inner(i), inner(i), inner(i + 1), centre);
    });
    centre += rim.length + 1;
  }
  return abstractSurface(cells);
}
