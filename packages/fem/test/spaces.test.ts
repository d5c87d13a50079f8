import {
  boundaryDofs,
  cellQuadrature,
  curvedGeometry,
  interiorDofs,
  lagrange,
  lagrangeElement,
  lumpedMass,
  mass,
  prolongations,
  Space,
  stiffness,
  trace,
} from "@proj/fem";
import { cg, image, product, submatrix, transpose, vectors, zeros } from "@proj/linalg";
import { createMesh, disk, edges, findBoundary, type Mesh, sphere } from "@proj/mesh";
import { describe, expect, test } from "vitest";
import { dense, dot, expectClose, unitBox, vertex } from "./support";

const total = (values: Float64Array): number => values.reduce((sum, x) => sum + x, 0);

test("boundary and interior dofs split the vertices", () => {
  using space = lagrange(unitBox(3, 4));
  const where = (wanted: (x: number[]) => boolean): Int32Array =>
    Int32Array.from(Array(space.size).keys()).filter((v) => wanted(vertex(space.mesh, v)));
  expect(boundaryDofs(space)).toEqual(where((x) => x.some((c) => c % 1 === 0)));
  expect(interiorDofs(space)).toEqual(where((x) => x.every((c) => c % 1 !== 0)));
  expect(boundaryDofs(space, findBoundary(space.mesh, "ymax").facets)).toEqual(where((x) => x[1] === 1));
  expect(() => boundaryDofs(space, Int32Array.of(0, 1, 125))).toThrow(/vertex 125/);
});

test("the trace integrates over the surface", () => {
  using space = lagrange(unitBox(3, 3));
  using boundary = trace(space);
  const x = image(boundary.restriction, vectors(space.mesh.vertices.filter((_, k) => k % 3 === 0)));
  expect(boundary.dofs).toEqual(boundaryDofs(space));
  expect(dot(x.data, image(mass(boundary.space), x).data)).toBeCloseTo(1 + 4 / 3, 13);
});

test.each([2, 3])("prolongation in %iD turns the fine matrices into the coarse ones", (dimension) => {
  using space = lagrange(unitBox(dimension, 8));
  for (const form of [stiffness, mass]) {
    let A = form(space);
    const steps = prolongations(space);
    expect(steps.length).toBe(2);
    for (const [level, P] of steps.entries()) {
      A = product(transpose(P), product(A, P));
      expectClose(dense(A), dense(form(lagrange(unitBox(dimension, 4 >> level)))));
    }
  }
});

/** The unit ball or disk with a node on each edge, moved outward where the edge is on the boundary. */
function quadratic(mesh: Mesh): Mesh {
  const { count, vertices, ofCell } = edges(mesh);
  const { dimension, vertexCount, cellCount } = mesh;
  const outer = mesh.boundaries[0].facets;
  const onBoundary = new Set<string>();
  for (let k = 0; k < outer.length; k++) {
    const next = outer[k - (k % dimension) + ((k + 1) % dimension)];
    onBoundary.add(`${Math.min(outer[k], next)},${Math.max(outer[k], next)}`);
  }
  const nodes = [...mesh.vertices];
  for (let e = 0; e < count; e++) {
    const ends = [...vertices.subarray(2 * e, 2 * e + 2)];
    const [a, b] = ends.map((v) => vertex(mesh, v));
    const middle = a.map((x, c) => (x + b[c]) / 2);
    nodes.push(...middle.map((x) => (onBoundary.has(ends.join()) ? x / Math.hypot(...middle) : x)));
  }
  const [n, m] = [dimension + 1, ofCell.length / cellCount];
  const cellNodes = Array.from({ length: cellCount }, (_, cell) => [
    ...mesh.cells.subarray(n * cell, n * (cell + 1)),
    ...ofCell.slice(m * cell, m * (cell + 1)).map((e) => vertexCount + e),
  ]).flat();
  return createMesh({ ...mesh, curved: { order: 2, nodes, cellNodes } });
}

/** The element of the geometry, with a dof at each of its nodes. */
function isoparametric(mesh: Mesh): Space {
  const geometry = curvedGeometry(mesh);
  const size = geometry.nodes.length / mesh.spaceDimension;
  return new Space({ mesh, geometry, element: geometry.element, size, cellDofs: geometry.cellNodes });
}

/** The L2 error for -Lap u = 4 d r^2 + 8 r^2 on the unit ball of dimension d, whose solution is 1 - r^4. */
function poissonError(space: Space): number {
  const { cellCount, dimension } = space.mesh;
  using quadrature = cellQuadrature(space, 6);
  const count = cellCount * quadrature.pointsPerCell;
  const planes = new Float64Array((dimension + 1) * count);
  quadrature.points(0, cellCount, planes);
  const squares = new Float64Array(count);
  for (let k = 0; k < dimension * count; k++) squares[k % count] += planes[k] ** 2;
  const u = zeros({ rows: space.size, lanes: 1, field: "real" });
  quadrature.addLoads(
    0,
    cellCount,
    squares.map((r2) => (4 * dimension + 8) * r2),
    u,
  );
  const radius = (dof: number): number =>
    Math.hypot(...space.geometry.nodes.subarray(dof * dimension, (dof + 1) * dimension));
  const inside = Int32Array.from(Array(space.size).keys()).filter((dof) => radius(dof) < 1 - 1e-12);
  const b = vectors(Float64Array.from(inside, (dof) => u.data[dof]));
  const { solution } = cg(submatrix(stiffness(space), inside), b, { tolerance: 1e-10 });
  u.data.fill(0);
  for (const [k, dof] of inside.entries()) u.data[dof] = solution.data[k];
  const values = new Float64Array(count);
  quadrature.interpolate(0, cellCount, u, values);
  return Math.sqrt(total(values.map((x, p) => planes[dimension * count + p] * (x - 1 + squares[p] ** 2) ** 2)));
}

describe.each([
  ["disk", disk, Math.PI, [8, 16]],
  ["ball", sphere, (4 * Math.PI) / 3, [6, 12]],
])("on a %s", (_, ball, measure, sizes) => {
  const meshes = sizes.map((cells) => quadratic(ball({ radii: [1], cells })));
  const order = (error: (mesh: Mesh) => number): number => Math.log2(error(meshes[0]) / error(meshes[1]));
  const curved = (mesh: Mesh): Space => lagrange(mesh, { geometry: curvedGeometry(mesh) });

  test("the measure converges at second order when flat, and at fourth when quadratic", () => {
    expect(Math.abs(order((mesh) => total(lumpedMass(lagrange(mesh))) - measure) - 2)).toBeLessThan(0.1);
    expect(Math.abs(order((mesh) => total(lumpedMass(curved(mesh))) - measure) - 4)).toBeLessThan(0.2);
    if (ball === sphere) {
      expect(order((mesh) => total(lumpedMass(trace(curved(mesh)).space)) - 4 * Math.PI)).toBeGreaterThan(3.8);
    }
  });

  test("Poisson's equation converges at second order with degree 1, and at third with degree 2", () => {
    expect(order((mesh) => poissonError(lagrange(mesh)))).toBeGreaterThan(1.85);
    expect(order((mesh) => poissonError(isoparametric(mesh)))).toBeGreaterThan(2.8);
  });
});

test("a cell that curving turns inside out is named, and so is a numbering that does not fit", () => {
  const mesh = createMesh({ dimension: 2, vertices: [0, 0, 1, 0, 0, 1], cells: [0, 1, 2] });
  const element = lagrangeElement(2, 2);
  const nodes = Float64Array.of(0, 0, 1, 0, 0, 1, 0.5, 0.6, 0, 0.5, 0.5, 0.5);
  const geometry = { element, nodes, cellNodes: Int32Array.of(0, 1, 2, 3, 4, 5) };
  expect(() => mass(lagrange(mesh, { geometry }))).toThrow(/Cell 0 .* inside out/);
  expect(() => new Space({ mesh, element, size: 5, cellDofs: geometry.cellNodes })).toThrow(/index 5/);
  expect(() => new Space({ mesh, element, size: 6, cellDofs: mesh.cells })).toThrow(/6 each/);
  expect(() => prolongations(new Space({ mesh, element, size: 6, cellDofs: geometry.cellNodes.toReversed() }))).toThrow(
    /Lagrange space/,
  );
});
