import { cellQuadrature, interiorDofs, interpolate, lagrange, lumpedMass, mass, stiffness, trace } from "@proj/fem";
import { cg, image, submatrix, vectors } from "@proj/linalg";
import { curve, curvedMeasures, disk, type Mesh, sphere } from "@proj/mesh";
import { describe, expect, test } from "vitest";
import { dot } from "./support";

/** The first Dirichlet mode of the unit ball as a series in r^2: J0 in the plane, sin(x) / x in space. */
function mode(dimension: number, eigenvalue: number, squared: number): number {
  let sum = 1;
  for (let k = 16; k > 0; k--) sum = 1 - (sum * eigenvalue * squared) / (4 * k * (k - 1 + dimension / 2));
  return sum;
}

/** The L2 error for -Lap u = lambda times the mode, and the error of the solution's Rayleigh quotient. */
function errors(mesh: Mesh, degree: number, eigenvalue: number): number[] {
  const { dimension, cellCount } = mesh;
  using space = lagrange(curve(mesh, degree), { degree });
  using quadrature = cellQuadrature(space, 2 * degree + 2);
  using K = stiffness(space);
  using M = mass(space);
  const inside = interiorDofs(space);
  using A = submatrix(K, inside);
  const source = interpolate(space, (x, y, z) => eigenvalue * mode(dimension, eigenvalue, x * x + y * y + z * z));
  const loads = image(M, vectors(source)).data;
  const { solution } = cg(A, vectors(Float64Array.from(inside, (dof) => loads[dof])), { tolerance: 1e-10 });
  const u = vectors(new Float64Array(space.size));
  for (const [k, dof] of inside.entries()) u.data[dof] = solution.data[k];
  const count = cellCount * quadrature.pointsPerCell;
  const [planes, values] = [new Float64Array((dimension + 1) * count), new Float64Array(count)];
  quadrature.points(0, cellCount, planes);
  quadrature.interpolate(0, cellCount, u, values);
  const squares = new Float64Array(count);
  for (let k = 0; k < dimension * count; k++) squares[k % count] += planes[k] ** 2;
  const squaredError = values.reduce(
    (sum, value, p) => sum + planes[dimension * count + p] * (value - mode(dimension, eigenvalue, squares[p])) ** 2,
    0,
  );
  const quotient = dot(u.data, image(K, u).data) / dot(u.data, image(M, u).data);
  return [Math.sqrt(squaredError), Math.abs(quotient - eigenvalue)];
}

// The coarser mesh for each degree. Cubics reach their rate late on the ball.
describe.each([
  ["disk", disk, [16, 16, 16], 2.404825557695773 ** 2],
  ["ball", sphere, [4, 8, 4], Math.PI ** 2],
])("on a curved %s", (_, ball, sizes, eigenvalue) => {
  test.each([2, 3, 4])("Poisson's equation and the least eigenvalue converge at the rates of degree %i", (p) => {
    const [coarse, fine] = [sizes[p - 2], 1.5 * sizes[p - 2]].map((cells) =>
      errors(ball({ radii: [1], cells }), p, eigenvalue),
    );
    const rates = coarse.map((error, k) => Math.log(error / fine[k]) / Math.log(1.5));
    expect(rates[0]).toBeGreaterThan(p + 0.6);
    // The eigenvalue is no better than the volume, whose error is of the first even order above p.
    expect(rates[1]).toBeGreaterThan(2 * Math.floor(p / 2) + 1.5);
  });
});

test("the space and its trace integrate over the curved cells", () => {
  const mesh = curve(sphere({ radii: [1], size: 0.6 }), 4);
  using space = lagrange(mesh, { degree: 4 });
  using surface = trace(space);
  const total = (values: Float64Array): number => values.reduce((sum, x) => sum + x);
  expect(total(lumpedMass(space))).toBeCloseTo(total(curvedMeasures(mesh)), 8);
  expect(total(lumpedMass(surface.space)) / (4 * Math.PI)).toBeCloseTo(1, 4);
});
