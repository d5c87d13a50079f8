import { layerPotential } from "@proj/bem";
import { lagrange } from "@proj/fem";
import { type Complex, complex, entry, vectors } from "@proj/linalg";
import { expect, test } from "vitest";
import { ball, block, moved } from "./surfaces";

test("the double layer of 1 is -1 inside and 0 outside, however close to a face, an edge or a corner", () => {
  using space = lagrange(block([0, 0, 0], [1, 1, 1], 2));
  using potential = layerPotential(space, { wavenumber: 0, double: vectors(new Float64Array(space.size).fill(1)) });
  for (const d of [0.1, 1e-4, 1e-9, -1e-9, -1e-4, -0.1]) {
    const { values } = potential.at(Float64Array.of(0.3, 0.6, d, d, 0.5, d, d, d, d));
    for (let p = 0; p < 3; p++) expect(entry(values, p)[0]).toBeCloseTo(d > 0 ? -1 : 0, 4);
  }
  expect(() => potential.at(Float64Array.of(0.3, 0.6, 0))).toThrow(/lies on the surface/);
});

test("across the surface, the two layers make the gradient jump by their densities", () => {
  using space = lagrange(block([0, 0, 0], [1, 1, 1], 2));
  const { vertices } = space.mesh;
  const linear = vectors(new Float64Array(space.size).map((_, v) => 2 * vertices[3 * v] - vertices[3 * v + 1]));
  using potential = layerPotential(space, { wavenumber: 2, single: linear, double: linear });
  const { gradients } = potential.at(Float64Array.of(0.8, 0.4, 1 + 1e-7, 0.8, 0.4, 1 - 1e-7));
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
    using potential = layerPotential(space, { wavenumber: k, single: density("inward"), double: density("u") });
    const { values, gradients } = potential.at(Float64Array.from(point, (x, c) => x + centre[c]));
    const found = [
      entry(values, 0),
      ...[0, 1, 2].map((c) => entry(gradients, c)),
      entry(potential.farField(Float64Array.from(s)), 0),
    ];
    return found.map((value, i) => complex.abs(complex.sub(value, exact[i])));
  });
  errors[1].forEach((error, i) => {
    expect(error).toBeLessThan(5e-3);
    expect(errors[0][i] / error).toBeGreaterThan(3.5);
  });
});
