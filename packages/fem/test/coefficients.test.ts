import { image, vectors } from "@proj/linalg";
import { boundaryMesh } from "@proj/mesh";
import { expect, test } from "vitest";
import { assemble, cellQuadrature, discontinuous, forms, lagrange, lumpedMass, piecewiseConstant } from "../src/index";
import { dense, dot, expectClose, unitBox } from "./support";

test("a complex coefficient at the points of a rule is integrated as the polynomial that it samples", () => {
  const mesh = unitBox(3, 2);
  using space = lagrange(mesh);
  using quadrature = cellQuadrature(space, 4);
  const count = mesh.cellCount * quadrature.pointsPerCell;
  const points = new Float64Array(4 * count);
  quadrature.points(0, mesh.cellCount, points);
  const squares = (axis: number) => ({
    degree: 4,
    values: points.slice(axis * count, (axis + 1) * count).map((x) => x * x),
  });
  using M = assemble(space, [forms.mass({ re: squares(0), im: squares(1) })])[0];
  const x = mesh.vertices.filter((_, k) => k % 3 === 0);
  const pairing = (part?: Float64Array) =>
    dense(M, part).reduce((sum, m, k) => sum + m * x[k % x.length] * x[Math.floor(k / x.length)], 0);
  expectClose([pairing(M.values), pairing(M.imaginary)], [1 / 5, 1 / 9]);
  expect(() => assemble(space, [forms.mass(squares(0))], { degree: 2 })).toThrow(/degrees 4 and 2/);
  expect(() => assemble(space, [forms.mass({ degree: 4, values: x })])).toThrow(/each of the 14 points/);
});

test.each([undefined, 2, 8])(
  "a tensor and a sum give the energy of linear functions, by the rule of degree %s",
  (degree) => {
    const mesh = unitBox(3, 2);
    using space = lagrange(mesh);
    // biome-ignore format: a matrix
    const tensor = [[3, 1, 0], [1, 4, -2], [0, -2, 5]];
    using A = assemble(space, [forms.sum(forms.stiffness(tensor), forms.mass(12))], { degree })[0];
    const axes = [0, 1, 2].map((axis) => mesh.vertices.filter((_, k) => k % 3 === axis));
    expectClose(
      axes.flatMap((u) => axes.map((v) => dot(u, image(A, vectors(v)).data))),
      tensor.flatMap((row, a) => row.map((entry, b) => entry + (a === b ? 4 : 3))),
    );
    const entries = dense(A);
    expect(entries.map((_, k) => entries[(k % A.rows) * A.rows + Math.floor(k / A.rows)])).toEqual(entries);
    expect(() =>
      assemble(space, [
        forms.stiffness([
          [1, 0],
          [0, 1],
        ]),
      ]),
    ).toThrow(/3 rows of 3/);
  },
);

test("the masses of constants and of quartics add up to the measure", () => {
  const total = (masses: Float64Array) => masses.reduce((sum, each) => sum + each);
  using constants = piecewiseConstant(boundaryMesh(unitBox(3, 2)).mesh);
  using quartics = discontinuous(unitBox(3, 1), { degree: 4 });
  expectClose([total(lumpedMass(constants)), total(lumpedMass(quartics))], [6, 1]);
});
