import { type BoundaryOperator, boundaryOperators, layerOperators } from "@proj/bem";
import { curvedGeometry, lagrange, lagrangeElement, lumpedMass, Space } from "@proj/fem";
import { complex, dots, image, lu, vectors } from "@proj/linalg";
import { createMesh, edges, type Mesh } from "@proj/mesh";
import { createRuntime, MemoryError, memoryUsage, Scope } from "@proj/runtime";
import { describe, expect, test } from "vitest";
import { plainAssembly } from "./plain-assembly";
import { ball, block, joined, moved } from "./surfaces";

function entriesOf(operator: BoundaryOperator, transposed = false): number[] {
  const { rows } = operator;
  return Array.from({ length: rows * rows }, (_, k) => {
    const [i, j] = [Math.floor(k / rows), k % rows];
    return transposed ? operator.entry(j, i) : operator.entry(i, j);
  }).flat();
}

const largest = (values: Iterable<number>): number => [...values].reduce((most, x) => Math.max(most, Math.abs(x)), 0);
const gap = (actual: number[], expected: ArrayLike<number>): number =>
  largest(actual.map((x, i) => x - expected[i])) / largest(actual);
const ones = (space: Space) => vectors(new Float64Array(space.size).fill(1));

/** Gauss's law says that K 1 = -M 1 / 2 on any closed surface. This is the worst row's relative defect. */
function solidAngleDefect(mesh: Mesh): number {
  using space = lagrange(mesh);
  using sum = boundaryOperators(space, [{ identity: 0.5, doubleLayer: 1 }], { wavenumber: 0 })[0];
  const areas = lumpedMass(space);
  return largest(image(sum, ones(space)).data.map((x, i) => x / areas[i]));
}

describe("the kernels", () => {
  const mesh = moved(ball(4), (x, y, z) => [x + 0.1 * y * z, 0.6 * y, z + 0.2 * x * x]);
  const plain = plainAssembly(mesh, 1.7);

  test.each([
    ["on flat triangles", mesh],
    ["through a geometry map of degree 2", quadratic(mesh, (point) => point)],
  ])("agree with a plain loop %s", (_, surface) => {
    using space = lagrange(surface, { geometry: curvedGeometry(surface) });
    const quadrature = { nearDegree: 5, farDegree: 2 };
    const operators = layerOperators(space, { wavenumber: 1.7, quadrature });
    // A higher degree has a finer rule along shared edges, but the integrand there is a polynomial.
    expect(gap(entriesOf(operators.singleLayer), plain.singleLayer)).toBeLessThan(1e-12);
    expect(gap(entriesOf(operators.doubleLayer), plain.doubleLayer)).toBeLessThan(1e-12);
    expect(gap(entriesOf(operators.adjointDoubleLayer, true), plain.doubleLayer)).toBeLessThan(1e-12);
    expect(gap(entriesOf(operators.hypersingular), plain.hypersingular)).toBeLessThan(1e-12);
    for (const operator of Object.values(operators)) operator.dispose();
  });

  test("form a combination, with the same bits on any number of threads", async () => {
    using space = lagrange(mesh);
    const results: number[][] = [];
    for (const threads of [1, 3]) {
      const runtime = await createRuntime({ threads });
      using sum = boundaryOperators(space, [{ singleLayer: [2, -1], doubleLayer: [0, 3], hypersingular: 0.5 }], {
        wavenumber: 1.7,
      })[0];
      results.push(entriesOf(sum));
      runtime.dispose();
    }
    const { singleLayer: V, doubleLayer: K, hypersingular: W } = plain;
    const expected = V.map((_, k) => 2 * V[k] + W[k] / 2 + (k % 2 ? -1 : 1) * (V[k ^ 1] - 3 * K[k ^ 1]));
    expect(gap(results[0], expected)).toBeLessThan(1e-12);
    expect(results[1]).toEqual(results[0]);
  });
});

/** The same triangles with nodes at the middles of their edges, each put where `place` says. */
function quadratic(mesh: Mesh, place: (point: number[]) => number[]): Mesh {
  const { count, vertices: ends, ofCell } = edges(mesh);
  const middles = Array.from({ length: count }, (_, e) =>
    place([0, 1, 2].map((c) => (mesh.vertices[3 * ends[2 * e] + c] + mesh.vertices[3 * ends[2 * e + 1] + c]) / 2)),
  );
  const cellNodes = Array.from({ length: mesh.cellCount }, (_, cell) => [
    ...mesh.cells.subarray(3 * cell, 3 * cell + 3),
    ...ofCell.subarray(3 * cell, 3 * cell + 3).map((edge) => mesh.vertexCount + edge),
  ]).flat();
  return createMesh({ ...mesh, curved: { order: 2, nodes: [...mesh.vertices, ...middles.flat()], cellNodes } });
}

test("the static operators of a sphere keep constants, and give its capacitance", () => {
  using scope = new Scope();
  const space = scope.own(lagrange(ball(8)));
  const [V, W] = boundaryOperators(space, [{ singleLayer: 1 }, { hypersingular: 1 }], { wavenumber: 0 }).map((each) =>
    scope.own(each),
  );
  expect(V.field).toBe("real");
  expect(solidAngleDefect(space.mesh)).toBeLessThan(5e-5);
  expect(largest(image(W, ones(space)).data)).toBeLessThan(1e-13);
  const areas = vectors(lumpedMass(space));
  const [[capacitance]] = dots(areas, image(scope.own(lu(scope.own(V.toDense()))), areas));
  expect(capacitance / (4 * Math.PI)).toBeCloseTo(0.9941, 4);
});

test("curved quadratic elements give the eigenvalues of a sphere", () => {
  using scope = new Scope();
  const mesh = quadratic(ball(4), (point) => point.map((x) => x / Math.hypot(...point)));
  const geometry = curvedGeometry(mesh);
  const size = geometry.nodes.length / 3;
  const space = scope.own(
    new Space({ mesh, element: lagrangeElement(2, 2), size, cellDofs: geometry.cellNodes, geometry }),
  );
  const k = 1.2;
  const combinations = [{ identity: 1 }, { singleLayer: 1 }, { doubleLayer: 1, identity: 0.5 }, { hypersingular: 1 }];
  const z = vectors(
    new Float64Array(2 * size).map((_, i) => (i % 2 ? 0 : geometry.nodes[1.5 * i + 2])),
    { field: "complex" },
  );
  const [M, ...forms] = boundaryOperators(space, combinations, { wavenumber: k }).map(
    (each) => dots(z, image(scope.own(each), z))[0],
  );

  // The spherical Bessel and Hankel functions of order 1, and their derivatives.
  const h = complex.mul(complex.exp([0, k]), [-1 / k, -1 / k ** 2]);
  const dh = complex.sub(complex.mul(complex.exp([0, k]), [0, -1 / k]), complex.mul(2 / k, h));
  const exact = [
    complex.mul([0, k * h[0]], h),
    complex.mul([0, k * k * dh[0]], h),
    complex.mul([0, -(k ** 3) * dh[0]], dh),
  ];
  forms.forEach((form, i) => {
    expect(complex.abs(complex.sub(complex.div(form, M), exact[i]))).toBeLessThan(1e-3);
  });
});

test.each<[string, Mesh]>([
  ["a tiny body far from the origin", moved(ball(4), (x, y, z) => [1e-9 * x + 1e-3, 1e-9 * y, 1e-9 * z - 2e-3])],
  [
    "a cube with a row of slivers",
    moved(block([0, 0, 0], [1, 1, 1], [3, 2, 2]), (x, y, z) => [x > 0.9 ? 1 : x && 0.5 + 0.01 * x, y, z]),
  ],
  [
    "a box sheared into obtuse slivers",
    moved(block([0, 0, 0], [1, 0.04, 1], [2, 1, 2]), (x, y, z) => [x - 6 * y, y, z]),
  ],
  ["a thin plate", block([0, 0, 0], [1, 1, 0.025], [2, 2, 1])],
  ["a foil", block([0, 0, 0], [1, 1, 1e-5], [2, 2, 1])],
  ["a hair", block([0, 0, 0], [1, 1e-5, 1e-5], [2, 1, 1])],
  ["cubes across a crack", joined(block([0, 0, 0], [1, 1, 1], 2), block([1.00001, 0.1, 0.2], [2, 1, 1], 2))],
  ["a needle", block([0, 0, 0], [1, 0.02, 0.02], 1)],
  ["a sharp wedge", moved(block([0, 0, 0], [1, 1, 1], [2, 2, 1]), (x, y, z) => [x, y, z * (0.02 + 0.1 * x)])],
  ["a graded cube", moved(block([0, 0, 0], [1, 1, 1], 3), (...point) => point.map((x) => x ** 3))],
  [
    "a hollow ball",
    joined(
      ball(4),
      moved(ball(4), (x, y, z) => [-0.9 * x, 0.9 * y, 0.9 * z]),
    ),
  ],
  ["cubes across a narrow gap", joined(block([0, 0, 0], [1, 1, 1], 2), block([1.03, 0.1, 0.2], [2, 1, 1], 2))],
  ["cubes that share an edge", joined(block([0, 0, 0], [1, 1, 1], 2), block([1, 1, 0], [2, 2, 1], 2))],
  [
    "cubes that touch along part of an edge",
    joined(block([0, 0, 0], [1, 1, 1], 2), block([1, 1, 0.3], [2, 2, 1.4], 1)),
  ],
  ["cubes that share a vertex", joined(block([0, 0, 0], [1, 1, 1], 2), block([1, 1, 1], [2, 2, 2], 2))],
])("Gauss's law holds on %s", (_, mesh) => {
  expect(solidAngleDefect(mesh)).toBeLessThan(3e-4);
});

test("what cannot be integrated or stored is refused, and leaves nothing behind", async () => {
  using space = lagrange(ball(4));
  using doubled = lagrange(joined(block([0, 0, 0], [1, 1, 1], 1), block([0, 0, 0], [1, 1, 1], 1)));
  const before = memoryUsage().used;
  expect(() => layerOperators(doubled, { wavenumber: 1 })).toThrow(/lie on others/);
  expect(() => layerOperators(space, { wavenumber: -1 })).toThrow(/wavenumber/);
  const runtime = await createRuntime({ memoryLimit: before + 1e5 });
  expect(() => layerOperators(space, { wavenumber: 1 })).toThrow(MemoryError);
  runtime.dispose();
  expect(memoryUsage().used).toBe(before);
});
