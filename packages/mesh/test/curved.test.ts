import {
  bisect,
  boundaryMesh,
  box,
  createMesh,
  curve,
  curvedMeasures,
  cylinder,
  disk,
  ellipsoid,
  findBoundary,
  geometricError,
  lens,
  locate,
  type Mesh,
  NodalBasis,
  plate,
  readMesh,
  refine,
  reorder,
  scale,
  sphere,
  torus,
  translate,
} from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { describe, expect, test } from "vitest";
import { distance, eulerCharacteristic, expectSound, fixture, points, rows, sum, worstShape } from "./support";

const { PI } = Math;
const measure = (mesh: Mesh): number => sum(curvedMeasures(mesh));
const holes = [
  { centre: [0.5, 0.5], radius: 0.3 },
  { centre: [1.5, 0.4], radius: 0.2 },
];
const cap = 2 - Math.sqrt(3);

function mapped({ curved, dimension, spaceDimension: axes }: Mesh, cell: number, lambda: ArrayLike<number>): number[] {
  const { order, nodes, cellNodes } = curved as NonNullable<Mesh["curved"]>;
  const { values, size } = new NodalBasis(dimension, order).at(lambda);
  return Array.from({ length: axes }, (_, k) =>
    sum(values.map((w, i) => w * nodes[axes * cellNodes[size * cell + i] + k])),
  );
}

describe.each<[string, Mesh, number, number]>([
  ["ball", sphere({ radii: [1], size: 0.8 }), (4 * PI) / 3, 1],
  ["ellipse", ellipsoid({ semiAxes: [2, 1], size: 1 }), 2 * PI, 1],
  ["cylinder", cylinder({ radius: 1, height: 0.5, size: 1 }), PI / 2, 1],
  [
    "lens",
    lens({ radius: 1, thickness: 0.6, curvatureRadii: [2], size: 1 }),
    PI * (cap ** 2 * (2 - cap / 3) + 0.6 - cap),
    1,
  ],
  ["plate", plate({ min: [0, 0], max: [2, 1], holes, size: 0.3 }), 2 - 0.13 * PI, -1],
  ["surface", boundaryMesh(sphere({ radii: [1], size: 0.6 })).mesh, 4 * PI, 2],
])("a built-in %s", (_, mesh, exact, euler) => {
  test("converges to its measure and its surface at the rate of each order, wherever it is", () => {
    expect(eulerCharacteristic(mesh)).toBe(euler);
    const coarse = reorder(translate(scale(mesh, 1e-6), [3e-6, 1e-6, 2e-6].slice(0, mesh.spaceDimension)));
    const meshes = [coarse, refine(coarse)];
    for (const order of [1, 2, 3, 4]) {
      const errors = meshes.map((each) => Math.abs(measure(curve(each, order)) / exact / 1e-6 ** mesh.dimension - 1));
      const gaps = meshes.map((each) => geometricError(each, order));
      expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan(order + 0.7);
      expect(Math.log2(gaps[0] / gaps[1])).toBeGreaterThan(order + 0.4);
    }
  });
});

test("a torus and a solid plate have their volume, holes and boundaries", () => {
  const ring = torus({ majorRadius: 1, minorRadius: 0.4, size: 0.5 });
  const solid = plate({ min: [0, 0, 0], max: [2, 1, 0.2], holes, size: 0.25 });
  for (const mesh of [ring, solid]) expectSound(mesh);
  expect([ring, solid].map(eulerCharacteristic)).toEqual([0, -1]);
  expect(measure(curve(ring, 2)) / (0.32 * PI ** 2)).toBeCloseTo(1, 2);
  expect(measure(curve(solid, 4))).toBeCloseTo(0.2 * (2 - 0.13 * PI), 5);
  const x = points(solid);
  for (const v of findBoundary(solid, "hole2").facets) expect(distance([1.5, 0.4], x[v])).toBeCloseTo(0.2, 12);
  for (const [name, axis, value] of [
    ["xmin", 0, 0],
    ["ymax", 1, 1],
    ["zmin", 2, 0],
    ["zmax", 2, 0.2],
  ] as const) {
    expect(new Set(Array.from(findBoundary(solid, name).facets, (v) => x[v][axis]))).toEqual(new Set([value]));
  }
});

test("a plate has good cells beside small holes and in narrow gaps", () => {
  for (let k = 1; k <= 12; k++) {
    const radius = 0.3 * 0.6 ** k;
    const pair = [
      { centre: [0.5, 0.5], radius: 0.4 },
      { centre: [0.9 + radius * (1 + 0.7 ** k), 0.5], radius },
    ];
    const mesh = plate({ min: [0, 0], max: [2, 0.9 + 0.5 ** (k / 2)], holes: pair, size: 0.1 * k });
    expectSound(mesh);
    expect(worstShape(mesh)).toBeGreaterThan(0.2);
  }
});

test.each([
  () => torus({ majorRadius: 1, minorRadius: 1, size: 1 }),
  () => cylinder({ radius: 1, height: 0, size: 1 }),
  () => ellipsoid({ semiAxes: [1, -1], size: 1 }),
  () => lens({ radius: 1, thickness: 0.1, curvatureRadii: [2], size: 1 }),
  () => plate({ min: [0, 0], max: [1, 1], holes, size: 1 }),
  () => plate({ min: [0, 0], max: [2, 1], holes: [holes[0], holes[0]], size: 1 }),
  () => curve(disk({ radii: [1], size: 1 }), 5),
])("what cannot be made is refused (%#)", (make) => {
  expect(make).toThrow(InputError);
});

test("a thin coating is curved with its core, and a box stays straight", () => {
  const coated = curve(sphere({ radii: [0.9999, 1], size: 1 }), 3);
  const coating = sum(curvedMeasures(coated).filter((_, cell) => coated.cellRegion[cell] === 1));
  expect(coating / (4e-4 * PI)).toBeCloseTo(1, 2);
  expect(coated.curving.relaxed).toHaveLength(0);
  const straight = curve(box({ min: [0, 0], max: [1, 1], cells: 2 }), 3);
  expect([straight.curved, straight.curving.source]).toEqual([undefined, "none"]);
});

test("points are found up to the curved surface and no further", () => {
  const mesh = curve(sphere({ radii: [0.5, 1], size: 0.7 }), 4);
  const radii = [0.2, 0.49, 0.51, 0.8, 0.998, 1.002];
  const x = Array.from({ length: 240 }, (_, i) => {
    const direction = [Math.sin(i * 1.7), Math.cos(i * 2.9), Math.sin(i * 0.61 + 1)];
    return direction.map((c) => (c * radii[i % 6]) / Math.hypot(...direction));
  });
  const { cell, barycentric } = locate(mesh, x.flat());
  rows(barycentric, 4).forEach((lambda, i) => {
    expect(mesh.cellRegion[cell[i]]).toBe([0, 0, 1, 1, 1, undefined][i % 6]);
    if (cell[i] >= 0) expect(distance(mapped(mesh, cell[i], lambda), x[i])).toBeLessThan(1e-9);
  });
  expect(locate(mesh, mesh.curved?.nodes.subarray(0, 900) ?? []).cell).not.toContain(-1);
});

test("a second-order file keeps its shape at higher orders and under refinement", () => {
  const file = readMesh(fixture("ball-order2.msh"));
  const quadratic = curve(file, 2);
  expect(quadratic.curving.source).toBe("nodes");
  expect(measure(quadratic) / ((4 * PI) / 3)).toBeCloseTo(1, 1);
  const fine = [refine(file), refine(curve(file, 3)), bisect(file, Int32Array.of(0, 5), { times: 3 }).mesh];
  for (const mesh of [curve(file, 4), ...fine]) expect(measure(mesh)).toBeCloseTo(measure(quadratic), 11);
  for (const mesh of fine) expectSound(mesh);
  const gap = Math.max(...points(boundaryMesh(refine(file, 2)).mesh).map((p) => Math.abs(Math.hypot(...p) - 1))) / 2;
  expect(Math.abs(Math.log2(geometricError(file, 2) / gap))).toBeLessThan(1.5);
});

describe("a cell that curving turns inside out", () => {
  /** The triangle (0, 0), (1, 0), (0, 1) with these middle nodes. */
  const triangle = (middles: number[]): Mesh => {
    const vertices = [0, 0, 1, 0, 0, 1];
    const curved = { order: 2, nodes: [...vertices, ...middles], cellNodes: [0, 1, 2, 3, 4, 5] };
    return createMesh({ dimension: 2, vertices, cells: [0, 1, 2], curved });
  };

  test("is told from a valid one, as by dense samples of the Jacobian", () => {
    const basis = new NodalBasis(2, 2);
    const samples = new NodalBasis(2, 24).nodes.map((node) => basis.at(node.map((m) => m / 24)).slopes.slice());
    const outcomes = new Set<boolean>();
    for (let k = 1; k <= 150; k++) {
      const mesh = triangle([0.5, 0, 0, 0.5, 0.5, 0.5].map((x, i) => x + 0.3 * Math.sin(k * k * (i + 1.3))));
      const x = mesh.curved?.nodes as Float64Array;
      const slope = (s: Float64Array, a: number, c: number): number =>
        s.subarray(6 * a, 6 * a + 6).reduce((t, w, i) => t + w * x[2 * i + c], 0);
      const least = Math.min(...samples.map((s) => slope(s, 0, 0) * slope(s, 1, 1) - slope(s, 0, 1) * slope(s, 1, 0)));
      if (least > 0 && least < 0.02) continue;
      expect(curve(mesh, 2).curving.relaxed.length).toBe(least > 0 ? 0 : 1);
      outcomes.add(least > 0);
    }
    expect(outcomes.size).toBe(2);
  });

  test("is repaired by bending inner edges, which leaves the boundary alone", () => {
    const vertices = [0, 0, 1, 0, 0.5, 0.15, 0.5, 1];
    const nodes = [...vertices, 0.5, 0.1, 0.25, 0.075, 0.75, 0.075, 0.25, 0.5, 0.5, 0.575, 0.75, 0.5];
    const cellNodes = [0, 1, 2, 4, 5, 6, 0, 2, 3, 5, 7, 8, 2, 1, 3, 6, 8, 9];
    const cells = [0, 1, 2, 0, 2, 3, 2, 1, 3];
    const mesh = curve(createMesh({ dimension: 2, vertices, cells, curved: { order: 2, nodes, cellNodes } }), 3);
    expect([[...mesh.curving.repaired], [...mesh.curving.relaxed]]).toEqual([[0], []]);
    expect(measure(mesh)).toBeCloseTo(0.5 - 0.2 / 3, 12);
  });

  test("is otherwise relaxed with a warning, or refused with its place", () => {
    const mesh = triangle([0.5, 0.6, 0, 0.5, 0.5, 0.5]);
    const relaxed = curve(mesh, 2);
    expect(relaxed.curving.warnings[0]).toMatch(/1 cell inside out, at \(0.3333, 0.3333\)/);
    expect(curve(relaxed, 2, { relax: false }).curving.warnings).toEqual([]);
    expect(() => curve(mesh, 2, { relax: false })).toThrow(/cell 0 inside out, at \(0.3333/);
  });
});
