import {
  boundary,
  boundaryComplex,
  chain,
  circumcentricStar,
  cochain,
  combination,
  d,
  deRham,
  deRhamMap,
  dualCochain,
  dualMeasures,
  flat,
  integrate,
  interiorProduct,
  laplacian,
  pairing,
  pointwise,
  sharp,
  vectorField,
  wedge,
  whitneyMap,
} from "@proj/dec";
import { vectors } from "@proj/linalg";
import { cellMeasures, createMesh, edges, findEntity, scale, totalMeasure } from "@proj/mesh";
import { describe, expect, test } from "vitest";
import { BALL, DISK, degreesOf, formOf, gap, largest, MESHES, noise, rough, SPHERE, total, unitBox } from "./support";

const repeated = (vector: number[], times: number) => Float64Array.from(Array(times).fill(vector).flat());

describe.each(MESHES)("on %s", (_, mesh) => {
  const n = mesh.dimension;
  const degrees = degreesOf(mesh);

  test("the wedge obeys the Leibniz rule, and is graded commutative", () => {
    using complex = deRham(mesh);
    for (const k of degrees) {
      for (const l of degrees.slice(0, n + 1 - k)) {
        const [a, b] = [rough(complex, k), rough(complex, l, 7)];
        expect(largest(wedge(a, b).data)).toBeGreaterThan(0.05);
        expect(gap(wedge(a, b), combination([(-1) ** (k * l), wedge(b, a)]))).toBeLessThan(1e-14);
        if (k + l === n) continue;
        expect(gap(d(wedge(a, b)), combination([1, wedge(d(a), b)], [(-1) ** k, wedge(a, d(b))]))).toBeLessThan(1e-14);
      }
    }
  });

  test("Stokes holds on any chain, and d of dual cochains integrates by parts", () => {
    using complex = deRham(mesh);
    for (const k of degrees.slice(0, n)) {
      const a = rough(complex, k);
      const c = chain(complex, k + 1, [0, 1, 2, 9], [1, -2, 3, 1]);
      expect(integrate(d(a), c)[0][0]).toBeCloseTo(integrate(a, boundary(c))[0][0], 12);
      const b = dualCochain(
        complex,
        k + 1,
        noise(complex.count(k + 1)).map((x) => Math.round(9 * x)),
      );
      expect(pairing(d(a), b)[0][0] + (-1) ** k * pairing(a, d(b))[0][0]).toBeCloseTo(0, 10);
      if (k > 0) expect(largest(d(d(b)).data)).toBe(0);
    }
  });

  test("signed dual cells fill the mesh, with the weight of each part", () => {
    using complex = deRham(mesh);
    const weight = noise(mesh.cellCount).map((x) => 2 + x);
    const mass = total(cellMeasures(mesh).map((measure, cell) => measure * weight[cell]));
    for (const k of degrees) {
      using star = circumcentricStar(complex, k, weight);
      // The products of primal and dual measures add up to (n choose k) times the whole.
      const products = dualMeasures(complex, k, weight).map((dual, i) => dual && dual ** 2 / star.values[i]);
      expect(total(products) / mass).toBeCloseTo(k % n === 0 ? 1 : n, 11);
    }
  });

  if (n === 2) {
    test("the circumcentric Laplacian is the cotangent one", () => {
      using complex = deRham(mesh);
      const weight = { re: noise(mesh.cellCount).map((x) => 2 + x), im: 3 };
      const u = rough(complex, 0);
      const through = combination([-1, d(circumcentricStar(complex, 1, weight).of(d(u)))]);
      expect(gap(through, laplacian(complex, weight).of(u))).toBeLessThan(1e-12);
    });
  }
});

test("in space: the classical theorems, products and contractions of constant and linear fields", () => {
  using complex = deRham(BALL);
  using surface = boundaryComplex(complex);
  const A = formOf(complex, 1, (x, y, z) => [y * z * z, x ** 3, x * y]);
  expect(
    gap(
      d(A),
      formOf(complex, 2, (x, y, z) => [x, 2 * y * z - y, 3 * x * x - z * z]),
    ),
  ).toBeLessThan(1e-14);
  const B = formOf(complex, 2, (x, y, z) => [x * y * y, y, z ** 3]);
  expect(
    gap(
      d(B),
      formOf(complex, 3, (_, y, z) => y * y + 1 + 3 * z * z),
    ),
  ).toBeLessThan(1e-14);
  expect(integrate(surface.trace(2).of(B), chain(surface, 2))[0][0]).toBeCloseTo(total(d(B).data), 12);
  expect(gap(d(surface.trace(1).of(A)), surface.trace(2).of(d(A)))).toBeLessThan(1e-15);
  const u = rough(complex, 0);
  expect(gap(d(surface.trace(0).of(u)), surface.trace(1).of(d(u)))).toBe(0);

  const constant = (k, value) => formOf(complex, k, () => value);
  const [a, b] = [
    [1, 2, 3],
    [-2, 0, 5],
  ];
  expect(gap(wedge(constant(1, a), constant(1, b)), constant(2, [10, -11, 4]))).toBeLessThan(1e-14);
  expect(gap(wedge(constant(1, a), constant(2, b)), constant(3, 13))).toBeLessThan(1e-14);
  for (const X of [
    vectorField(complex, "cells", repeated(b, BALL.cellCount)),
    vectorField(complex, "vertices", repeated(b, BALL.vertexCount)),
  ]) {
    expect(gap(interiorProduct(X, constant(1, a)), constant(0, 13))).toBeLessThan(1e-12);
    expect(gap(interiorProduct(X, constant(2, a)), constant(1, [10, -11, 4]))).toBeLessThan(1e-12);
    expect(gap(interiorProduct(X, constant(3, 2)), constant(2, [-4, 0, 10]))).toBeLessThan(1e-12);
    for (const k of [1, 2] as const) {
      expect(gap(flat(X, k), constant(k, b))).toBeLessThan(1e-14);
      expect(gap(sharp(constant(k, b), X.at), X)).toBeLessThan(1e-13);
    }
    for (const k of [1, 2] as const) {
      const star = circumcentricStar(complex, k);
      expect(pairing(constant(k, a), star.of(constant(k, b)))[0][0]).toBeCloseTo(13 * totalMeasure(BALL), 10);
    }
  }
  const position = vectorField(complex, "vertices", BALL.vertices);
  expect(
    gap(
      flat(position),
      formOf(complex, 1, (x, y, z) => [x, y, z]),
    ),
  ).toBeLessThan(1e-14);
  // Cartan's formula: the flow of the position vector stretches volumes at the rate 3.
  expect(gap(d(interiorProduct(position, constant(3, 1))), constant(3, 3))).toBeLessThan(1e-14);
});

test("on triangles, contracting the area form turns a vector left, and sharp undoes flat", () => {
  for (const mesh of [DISK, SPHERE]) {
    using complex = deRham(mesh);
    const [a, b] = [d(rough(complex, 0)), d(rough(complex, 0, 5))];
    expect(gap(flat(sharp(a)), a)).toBeLessThan(1e-14);
    expect(largest(interiorProduct(sharp(b), b).data.map((square) => Math.min(0, square)))).toBe(0);
    const area = formOf(complex, 2, () => 1);
    expect(total(area.data)).toBeCloseTo(totalMeasure(mesh), 12);
    const axes = mesh.spaceDimension;
    const X = vectorField(complex, "cells", repeated([1, 0, 0].slice(0, axes), mesh.cellCount));
    const left = formOf(complex, 1, (_, y, z) => (axes === 2 ? [0, 1] : [0, z, -y]));
    expect(gap(interiorProduct(X, area), left)).toBeLessThan(axes === 2 ? 1e-14 : 0.1);
  }
});

test("the de Rham map undoes the Whitney map, which reproduces constants", () => {
  for (const mesh of [DISK, BALL, SPHERE]) {
    using complex = deRham(mesh);
    const axes = mesh.spaceDimension;
    for (const k of degreesOf(mesh)) {
      const a = rough(complex, k);
      const form = (points: Float64Array, count: number, out: Float64Array): void => {
        const { data } = whitneyMap(
          a,
          points.map((_, i) => points[(i % axes) * count + Math.floor(i / axes)]),
        );
        const components = data.length / count;
        for (let i = 0; i < data.length; i++) out[(i % components) * count + Math.floor(i / components)] = data[i];
      };
      expect(gap(deRhamMap(complex, k, form, { pointsPerEdge: 1 }), a)).toBeLessThan(1e-11);
    }
  }
  using complex = deRham(BALL);
  const { data } = whitneyMap(
    formOf(complex, 1, () => [1, 2, 3]),
    [0.1, 0.2, 0.3, 5, 5, 5],
  );
  expect([...data].map((x) => Number(x.toFixed(12)))).toEqual([1, 2, 3, Number.NaN, Number.NaN, Number.NaN]);
});

test("products multiply complex lanes, and one lane serves all", () => {
  using complex = deRham(DISK);
  const f = deRhamMap(
    complex,
    0,
    pointwise(() => [1, 3, 2, 4]),
    { lanes: 2, field: "complex" },
  );
  const a = combination([[0, 1], rough(complex, 1)]);
  const x = a.data[1];
  expect([...wedge(f, a).data.subarray(0, 4)].map((value) => Number((value / x).toFixed(12)))).toEqual([-2, -4, 1, 3]);
  expect(() => wedge(f, cochain(complex, 0, vectors(noise(3 * DISK.vertexCount), { lanes: 3 })))).toThrow(
    /2 and 3 lanes/,
  );
  expect(() => wedge(a, rough(complex, 2))).toThrow(/add up to 2/);
  expect(() => wedge(a, rough(deRham(BALL), 1))).toThrow(/another mesh/);
  expect(() => sharp(rough(complex, 2))).toThrow(/no vector field/);
  expect(() => chain(complex, 1, [-1])).toThrow(/simplex -1/);
});

test("entries that are not positive are reported, in any unit", () => {
  const kite = createMesh({ dimension: 2, vertices: [-2, 0, 2, 0, 0, 1, 0, -1], cells: [0, 1, 2, 1, 0, 3] });
  const star = circumcentricStar(deRham(kite), 1);
  const long = findEntity(edges(kite), [0, 1]);
  expect([...star.report.negative]).toEqual([long]);
  expect(star.values[long]).toBeCloseTo(-0.75, 14);
  for (const unit of [1e-9, 1e6]) {
    const { report } = circumcentricStar(deRham(scale(unitBox(2, 3), unit)), 1);
    expect([report.positive, report.zero.length, report.negative.length]).toEqual([false, 9, 0]);
  }
  expect(circumcentricStar(deRham(unitBox(2, 3)), 0).report.positive).toBe(true);
  expect(() => circumcentricStar(deRham(kite), 1, Float64Array.of(1))).toThrow(/each of the 2 cells/);
});
