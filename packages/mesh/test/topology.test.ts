import {
  boundaryFacets,
  boundaryMesh,
  box,
  connectedComponents,
  createMesh,
  disk,
  edges,
  faces,
  facets,
  findEntity,
  LOCAL_EDGES,
  LOCAL_FACETS,
  type MeshInput,
  referenceNodes,
  scale,
  sphere,
  totalMeasure,
  translate,
} from "@proj/mesh";
import { expect, test } from "vitest";
import { enclosed, eulerCharacteristic, regionMeasures, rows } from "./support";

const ball = sphere({ radii: [0.5, 1], cells: 4 });

test.each([ball, disk({ radii: [1], cells: 4 })])("edges and facets follow the local numbering (%#)", (mesh) => {
  for (const [all, local] of [
    [edges(mesh), LOCAL_EDGES[mesh.dimension]],
    [facets(mesh), LOCAL_FACETS[mesh.dimension]],
  ] as const) {
    const listed = rows(all.vertices, local[0].length);
    const ofCells = rows(mesh.cells, mesh.dimension + 1).flatMap((cell) =>
      local.map((corners) => corners.map((k) => cell[k])),
    );
    expect(ofCells.map((entity) => findEntity(all, entity))).toEqual([...all.ofCell]);
    expect([...all.ofCell].map((id) => listed[id])).toEqual(ofCells.map((entity) => entity.sort((a, b) => a - b)));
    expect(new Set(listed.map(String)).size).toBe(all.count);
  }
  expect(findEntity(edges(mesh), [0, mesh.vertexCount - 1])).toBe(-1);
});

test("the surface of a hollow ball is two spheres that face away from the material", () => {
  const shellCells = rows(ball.cells, 4)
    .filter((_, cell) => ball.cellRegion[cell] === 1)
    .flat();
  const first = Math.min(...shellCells);
  const hollow = createMesh({
    dimension: 3,
    vertices: ball.vertices.slice(3 * first),
    cells: shellCells.map((v) => v - first),
  });
  const { mesh: surface, parentVertex, parentCell } = boundaryMesh(hollow);
  expect([eulerCharacteristic(hollow), eulerCharacteristic(surface)]).toEqual([2, 4]);
  expect([connectedComponents(hollow).count, connectedComponents(surface).count]).toEqual([1, 2]);
  expect(boundaryFacets(surface).count).toBe(0);
  const triangles = surface.cells.map((v) => parentVertex[v]);
  expect(enclosed(hollow, triangles)).toBeCloseTo(regionMeasures(ball)[1], 12);
  expect(triangles.every((v, i) => hollow.cells.subarray(4 * parentCell[Math.floor(i / 3)]).indexOf(v) < 4)).toBe(true);
  expect(totalMeasure(boundaryMesh(box({ min: [0, 0, 0], max: [1, 2, 3], cells: 2 })).mesh)).toBeCloseTo(22, 12);
});

test("a moved mesh shares its incidence, and its shape moves with it", () => {
  const moved = translate(scale(ball, 2), [1, 2, 3]);
  expect(faces(moved)).toBe(faces(ball));
  expect(totalMeasure(moved)).toBeCloseTo(8 * totalMeasure(ball), 10);
  const point = Float64Array.of(1, 2, 8);
  moved.shape?.surfaces[1].project(point);
  expect([...point]).toEqual([1, 2, 5]);
});

test("reference nodes go by vertices, edges and interior", () => {
  const text = (nodes: number[][]): string => nodes.map((node) => node.join("")).join(" ");
  expect(text(referenceNodes(2, 3))).toBe("300 030 003 210 120 201 102 021 012 111");
  expect(text(referenceNodes(3, 2))).toBe("2000 0200 0020 0002 1100 1010 1001 0110 0101 0011");
  expect(referenceNodes(3, 4)).toHaveLength(35);
});

const square: MeshInput = { dimension: 2, vertices: [0, 0, 1, 0, 0, 1, 1, 1], cells: [0, 1, 2, 1, 2, 3] };

test("an inverted cell is turned with its curved nodes, at any scale", () => {
  expect(totalMeasure(createMesh(square))).toBe(1);
  const nodes = referenceNodes(2, 3).flatMap(([, b, c]) => [c * 1e-12, b * 1e-12]);
  const curved = { order: 3, nodes, cellNodes: [...Array(10).keys()] };
  const mesh = createMesh({ dimension: 2, vertices: nodes.slice(0, 6), cells: [0, 1, 2], curved });
  expect([...mesh.cells]).toEqual([2, 1, 0]);
  expect([...(mesh.curved?.cellNodes ?? [])]).toEqual([2, 1, 0, 8, 7, 6, 5, 4, 3, 9]);
});

test.each<[Partial<MeshInput>, RegExp]>([
  [{ cells: [0, 1, 2, 1, 2, 4] }, /cells: Entry 5 is 4/],
  [{ cells: [0, 1, 2] }, /Vertex 3 belongs to no cell/],
  [{ vertices: [0, 0, 1, 0, 0, Number.NaN, 1, 1] }, /Entry 5 is NaN/],
  [{ vertices: [0, 0, 0.1, 0.3, 0.3, 0.9, 1, 1] }, /Cell 0 is flat/],
  [{ cellRegion: [0, 1] }, /cellRegion/],
  [{ boundaries: [{ name: "cut", tag: 1, facets: [0, 3] }] }, /"cut": Facet 0 is a side of no cell/],
  [{ dimension: 3, spaceDimension: 2 }, /no mesh of dimension 3/],
])("createMesh refuses %j", (change, message) => {
  expect(() => createMesh({ ...square, ...change })).toThrow(message);
});
