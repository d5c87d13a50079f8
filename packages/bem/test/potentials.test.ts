import { type GreensFunction, helmholtz, layerPotential, potential, project, singleLayer, solve } from "@proj/bem";
import { dofCoordinates, lagrange, piecewiseConstant } from "@proj/fem";
import { type Complex, complex, entry, vectors } from "@proj/linalg";
import { box, createMesh } from "@proj/mesh";
import { createRuntime, Scope } from "@proj/runtime";
import { expect, test } from "vitest";
import { ball, block, moved, roundBall } from "./surfaces";

const largest = (values: Float64Array): number => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
const gap = (a: Float64Array, b: ArrayLike<number>): number => largest(a.map((x, i) => x - b[i]));
const asComplex = (values: number[]): number[] => values.flatMap((re) => [re, 0]);

test("Green's formula gives a linear function inside a cube and 0 outside, up to and on a face, an edge and a corner", () => {
  using scope = new Scope();
  const mesh = block([0, 0, 0], [1, 1, 1], 6);
  const u = (x: ArrayLike<number>): number => 1 + x[0] + 2 * x[1] + 3 * x[2];
  const single = project(scope.own(piecewiseConstant(mesh)), (_, n) => u(n) - 1);
  const double = project(scope.own(lagrange(mesh)), u).times(-1);
  const field = scope.own(potential({ single, double }, { wavenumber: 0 }));
  for (const [d, side] of [[0.1], [1e-9], [0, "interior"], [0, "exterior"], [-1e-9], [-0.1]] as const) {
    const points = [
      [0.3, 0.61, d],
      [d, 0.47, d],
      [d, d, d],
      [0.5, 0.5, d],
    ];
    const { values, gradients, onSurface, singular } = field.at(Float64Array.from(points.flat()), { side });
    const inside = Number(d > 0 || side === "interior");
    expect(gap(values.data, asComplex(points.map((x) => inside * u(x))))).toBeLessThan(1e-6);
    expect(gap(gradients.data, asComplex(points.flatMap(() => [inside, 2 * inside, 3 * inside])))).toBeLessThan(1e-6);
    expect([onSurface.length, singular]).toEqual([d === 0 ? 4 : 0, []]);
  }
  // One layer alone is singular on the edge and at the corner, but not at a vertex within a face.
  const { gradients, singular } = scope
    .own(potential({ single }, { wavenumber: 0 }))
    .at(Float64Array.of(0.5, 0.5, 0, 0, 0.47, 0, 0, 0, 0));
  expect(singular).toEqual([1, 2]);
  expect(gradients.data.every(Number.isFinite)).toBe(true);
});

test("on curved triangles the double layer of 1 is -1 inside and 0 outside, next to a vertex, an edge and a face", () => {
  using space = lagrange(roundBall(2, 3), { degree: 3 });
  using field = layerPotential(space, { wavenumber: 0, double: vectors(new Float64Array(space.size).fill(1)) });
  const nodes = dofCoordinates(space);
  for (const d of [5e-9, 0, -5e-9]) {
    const points = [3, space.mesh.vertexCount + 5, space.size - 1].flatMap((i) => [
      ...nodes.subarray(3 * i, 3 * i + 3),
    ]);
    const { values, gradients } = field.at(Float64Array.from(points, (x) => x * (1 - d)));
    expect(gap(values.data, asComplex([0, 1, 2].map(() => (d > 0 ? -1 : 0))))).toBeLessThan(1e-5);
    expect(largest(gradients.data)).toBeLessThan(1e-8);
  }
});

test.each([piecewiseConstant, lagrange])(
  "on an open surface in a lossy medium, gradients and far field follow from the values (%#)",
  (make) => {
    const flat = box({ min: [0, 0], max: [1, 1], cells: 10 });
    const vertices = Array.from({ length: flat.vertexCount }, (_, v) => {
      const [x, y] = flat.vertices.subarray(2 * v);
      return [x, y, 0.4 * x * y];
    }).flat();
    using space = make(createMesh({ dimension: 2, spaceDimension: 3, vertices, cells: flat.cells }));
    const k: Complex = [1.5, 0.002];
    const wild = (n: number) =>
      vectors(
        new Float64Array(2 * space.size).map((_, i) => 1 + Math.sin(n * i)),
        { field: "complex" },
      );
    const densities = { single: wild(3), double: wild(5) };
    using field = layerPotential(space, { wavenumber: k, ...densities });
    using supplied = layerPotential(space, { green: { ...helmholtz(k) }, ...densities });
    const s = [0.6, 0.48, 0.64];
    const x = [0.02, 0.13, 0.03];
    const points = Float64Array.from(
      [0, 1e-6, -1e-6].flatMap((t) => x.map((c, axis) => c + t * s[axis])).concat(s.map((c) => 1e5 * c)),
    );
    const { values, gradients } = field.at(points);
    const slope = s.reduce((sum, c, axis) => complex.add(sum, complex.mul(c, entry(gradients, axis))), complex.of(0));
    expect(
      gap(Float64Array.from(slope), complex.mul(5e5, complex.sub(entry(values, 1), entry(values, 2)))),
    ).toBeLessThan(1e-6);
    const limit = complex.mul(entry(values, 3), complex.mul(1e5, complex.exp(complex.mul([0, -1e5], k))));
    expect(gap(field.farField(Float64Array.from(s)).data, limit)).toBeLessThan(1e-4);
    expect(gap(supplied.at(points).gradients.data, gradients.data)).toBeLessThan(1e-6);
  },
);

test("a supplied Green's function with an image puts a grounded plane under a sphere", () => {
  using space = piecewiseConstant(moved(ball(2), (x, y, z) => [x, y, z + 2]));
  const free = helmholtz(0);
  const green: GreensFunction = {
    field: "real",
    evaluate(x, y, out) {
      free.evaluate(
        x,
        y.map((c, i) => (i % 3 === 2 ? -c : c)),
        out,
      );
      const image = out.value.slice();
      free.evaluate(x, y, out);
      for (let q = 0; q < image.length; q++) out.value[q] -= image[q];
    },
  };
  using V = singleLayer(space, { green });
  using field = potential(
    {
      single: solve(
        V,
        project(space, () => 1),
      ).solution,
    },
    { green },
  );
  const { values } = field.at(Float64Array.of(0.3, 0.2, 0, 0, 0, 2));
  expect(Math.abs(entry(values, 0)[0])).toBeLessThan(1e-14);
  expect(entry(values, 1)[0]).toBeCloseTo(1, 2);
});

test("many points and lanes agree with a few, with the same bits on any number of threads", async () => {
  using space = lagrange(ball(8));
  const lanes = 17;
  const density = vectors(
    new Float64Array(lanes * space.size).map(
      (_, i) => Math.cos(i % lanes) + space.mesh.vertices[3 * Math.floor(i / lanes)],
    ),
    { lanes },
  );
  using field = layerPotential(space, { wavenumber: 1, single: density, double: density });
  const line = new Float64Array(3 * 200).map((_, i) => [0.5 + i / 80, 0.2, 0.1][i % 3]);
  const results = [];
  for (const threads of [1, 2]) {
    const runtime = await createRuntime({ threads });
    results.push(field.at(line, { tolerance: 1e-6 }).gradients.data);
    runtime.dispose();
  }
  expect(gap(results[0], results[1])).toBe(0);
  for (const p of [0, 13, 60, 120, 199]) {
    const { data } = field.at(line.slice(3 * p, 3 * p + 3)).gradients;
    expect(gap(data, results[0].subarray(6 * lanes * p))).toBeLessThan(1e-6 * largest(results[0]));
  }
});

test("across the surface, the two layers make the gradient jump by their densities", () => {
  using space = lagrange(block([0, 0, 0], [1, 1, 1], 2));
  const { vertices } = space.mesh;
  const linear = vectors(new Float64Array(space.size).map((_, v) => 2 * vertices[3 * v] - vertices[3 * v + 1]));
  using field = layerPotential(space, { wavenumber: 2, single: linear, double: linear });
  const { gradients } = field.at(Float64Array.of(0.8, 0.4, 1 + 1e-7, 0.8, 0.4, 1 - 1e-7));
  [2, -1, -1.2].forEach((jump, axis) => {
    expect(
      complex.abs(complex.sub(complex.sub(entry(gradients, axis), entry(gradients, 3 + axis)), jump)),
    ).toBeLessThan(2e-4);
  });
});

test("the traces of a point source give its wave outside, at second order", () => {
  const k = 1.5;
  const centre = [100, -200, 50];
  const source = [0.2, -0.1, 0.3];
  /** The wave and its gradient, at a point relative to the centre. */
  const wave = (point: number[]): Complex[] => {
    const offset = point.map((x, c) => x - source[c]);
    const r = Math.hypot(...offset);
    const u = complex.div(complex.exp([0, k * r]), r);
    return [u, ...offset.map((x) => complex.mul(u, [-x / r ** 2, (k * x) / r]))];
  };
  const [point, s] = [
    [1.1, 0.7, -0.9],
    [0.6, 0.48, 0.64],
  ];
  const exact = [...wave(point), complex.exp([0, -k * s.reduce((sum, x, c) => sum + x * (centre[c] + source[c]), 0)])];

  const errors = [8, 16].map((cells) => {
    const unit = ball(cells);
    const traces = Array.from({ length: unit.vertexCount }, (_, v) => {
      const normal = [...unit.vertices.subarray(3 * v, 3 * v + 3)];
      const [u, ...gradient] = wave(normal);
      return { u, inward: gradient.reduce((sum, g, c) => complex.sub(sum, complex.mul(normal[c], g)), complex.of(0)) };
    });
    const density = (key: "u" | "inward") =>
      vectors(Float64Array.from(traces.flatMap((each) => each[key])), { field: "complex" });
    using space = lagrange(moved(unit, (...x) => x.map((value, c) => value + centre[c])));
    using field = layerPotential(space, { wavenumber: k, single: density("inward"), double: density("u") });
    const { values, gradients } = field.at(Float64Array.from(point, (x, c) => x + centre[c]));
    const found = [
      entry(values, 0),
      ...[0, 1, 2].map((c) => entry(gradients, c)),
      entry(field.farField(Float64Array.from(s)), 0),
    ];
    return found.map((value, i) => complex.abs(complex.sub(value, exact[i])));
  });
  errors[1].forEach((error, i) => {
    expect(error).toBeLessThan(5e-3);
    expect(errors[0][i] / error).toBeGreaterThan(3.5);
  });
});
