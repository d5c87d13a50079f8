import { cellGradients, cellQuadrature, cellValues, derivative, evaluate, lagrange, mass, stiffness } from "@proj/fem";
import { asReal, image, type Vectors, vectors, zeros } from "@proj/linalg";
import { locate, type Mesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { describe, expect, test } from "vitest";
import { cornersOf, dot, expectClose, hatFunctions, MESHES, noise, unitBox, vertex } from "./support";

/** The values at a point of a cell, and then the gradients as [axis][column]. */
function plainField(mesh: Mesh, u: Vectors, cell: number, barycentric: ArrayLike<number>): [number[], number[]] {
  const { lanes, data } = asReal(u);
  const columns = Array.from({ length: lanes }, (_, k) => cornersOf(mesh, cell).map((v) => data[v * lanes + k]));
  const { gradients } = hatFunctions(mesh, cell);
  const slopes = gradients[0].map((_, axis) => gradients.map((gradient) => gradient[axis]));
  return [columns.map((c) => dot(c, barycentric)), slopes.flatMap((slope) => columns.map((c) => dot(c, slope)))];
}

describe.each(MESHES)("on %s", (_, mesh) => {
  const { cellCount, dimension, spaceDimension: axes } = mesh;

  test("points and weights are those of the rule on each cell", () => {
    using quadrature = cellQuadrature(lagrange(mesh), 3);
    const { count, points, weights } = quadrature.rule;
    const begin = Math.floor(cellCount / 3);
    const planes: number[][] = Array.from({ length: axes + 1 }, () => []);
    for (let cell = begin; cell < cellCount; cell++) {
      const [origin, ...others] = cornersOf(mesh, cell).map((v) => vertex(mesh, v));
      const { measure } = hatFunctions(mesh, cell);
      for (let q = 0; q < count; q++) {
        for (const [c, x] of origin.entries()) {
          planes[c].push(others.reduce((sum, other, a) => sum + (other[c] - x) * points[q * dimension + a], x));
        }
        planes[axes].push(weights[q] * measure * (dimension === 2 ? 2 : 6));
      }
    }
    const out = new Float64Array(planes.flat().length);
    quadrature.points(begin, cellCount, out);
    expectClose(out, planes.flat());
  });

  test.each([1, 2, 31])("loads of %i interpolated columns are products with the matrices, in any batches", (lanes) => {
    using space = lagrange(mesh);
    using quadrature = cellQuadrature(space, 2);
    const u = vectors(noise(space.size * lanes), { lanes });
    const data = new Float64Array(cellCount * quadrature.pointsPerCell * lanes * axes);
    const [whole, pieces] = [cellCount, 77].map((batch) => {
      const [Mu, Ku] = [zeros(u), zeros(u)];
      for (let begin = 0; begin < cellCount; begin += batch) {
        const end = Math.min(cellCount, begin + batch);
        quadrature.interpolate(begin, end, u, data);
        quadrature.addLoads(begin, end, data, Mu);
        quadrature.interpolateGradients(begin, end, u, data);
        quadrature.addGradientLoads(begin, end, data, Ku);
      }
      return [Mu.data, Ku.data];
    });
    expectClose(whole[0], image(mass(space), u).data);
    expectClose(whole[1], image(stiffness(space), u).data);
    for (const k of [0, 1]) expectClose(pieces[k], whole[k]);
  });

  test("the components of a gradient are planes within its column", () => {
    using space = lagrange(mesh);
    using quadrature = cellQuadrature(space, 2);
    const u = vectors(noise(2 * space.size), { field: "complex" });
    const data = new Float64Array(cellCount * quadrature.pointsPerCell * 2 * axes);
    const loads = zeros({ ...u, lanes: axes });
    quadrature.interpolateGradients(0, cellCount, u, data);
    quadrature.addLoads(0, cellCount, data, loads);
    for (let axis = 0; axis < axes; axis++) {
      expectClose(
        loads.data.filter((_, k) => k % axes === axis),
        image(derivative(space, axis), u).data,
      );
    }
  });

  test("values and gradients at points and at centroids equal a plain loop", () => {
    using space = lagrange(mesh);
    const u = vectors(noise(6 * space.size), { lanes: 3, field: "complex" });
    const cells = Array.from({ length: cellCount }, (_, k) => (7 * k) % cellCount);
    const places = cells
      .map((_, k) => [...noise(dimension, k)])
      .map((xi) => [xi.reduce((rest, x) => rest - x, 1), ...xi]);
    const found = evaluate(space, u, { cell: Int32Array.from(cells), barycentric: Float64Array.from(places.flat()) });
    const expected = cells.map((cell, k) => plainField(mesh, u, cell, places[k]));
    expectClose(
      found.values.data,
      expected.flatMap(([values]) => values),
    );
    expectClose(
      found.gradients.data,
      expected.flatMap(([, gradients]) => gradients),
    );
    const central = cells.map((_, cell) => plainField(mesh, u, cell, Array(dimension + 1).fill(1 / (dimension + 1))));
    expectClose(
      cellValues(space, u).data,
      central.flatMap(([values]) => values),
    );
    expectClose(
      cellGradients(space, u).data,
      central.flatMap(([, gradients]) => gradients),
    );
  });
});

test("a batch larger than the buffer for loads gives the same", () => {
  using space = lagrange(unitBox(3, 12));
  using quadrature = cellQuadrature(space, 2);
  const u = vectors(noise(31 * space.size), { lanes: 31 });
  const [data, loads] = [new Float64Array(31 * 4 * space.mesh.cellCount), zeros(u)];
  quadrature.interpolate(0, space.mesh.cellCount, u, data);
  quadrature.addLoads(0, space.mesh.cellCount, data, loads);
  expectClose(loads.data, image(mass(space), u).data);
});

test("located points give a linear function back, and NaN outside", () => {
  using space = lagrange(unitBox(2, 3));
  const points = noise(40000).map((x, k) => (k < 2 ? 7 : Math.abs(x)));
  const { values } = evaluate(space, vectors(space.mesh.vertices, { lanes: 2 }), locate(space.mesh, points));
  expect([...values.data.subarray(0, 2)]).toEqual([NaN, NaN]);
  expectClose(values.data.subarray(2), points.subarray(2));
});

test("batches that do not fit are refused", () => {
  using quadrature = cellQuadrature(lagrange(unitBox(2, 2)), 2);
  const [u, data] = [vectors(new Float64Array(9)), new Float64Array(24)];
  expect(() => quadrature.points(0, 8, data)).toThrow(/at least 72/);
  expect(() => quadrature.addLoads(1, 9, data, u)).toThrow(/from 0 to 8/);
  expect(() => quadrature.addLoads(0, 8, data, vectors(new Float64Array(8)))).toThrow(InputError);
  expect(() => quadrature.interpolateGradients(0, 8, u, data)).toThrow(InputError);
  const stray = { cell: Int32Array.of(8), barycentric: Float64Array.of(1, 0, 0) };
  expect(() => evaluate(quadrature.space, u, stray)).toThrow(InputError);
});
