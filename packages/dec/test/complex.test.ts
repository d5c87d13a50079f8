import { cochain, d, deRham, deRhamMap, dualCochain, hodgeStar, pairing, pointwise } from "@proj/dec";
import { product } from "@proj/linalg";
import { cellMeasures, faces } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { describe, expect, test } from "vitest";
import { BALL, DISK, largest, MESHES, noise, SPHERE, total, unitBox } from "./support";

describe.each(MESHES)("on %s", (_, mesh) => {
  test("d d = 0 exactly, and the Euler characteristic is right", () => {
    using complex = deRham(mesh);
    expect(largest(product(complex.d(1), complex.d(0)).values)).toBe(0);
    if (mesh.dimension === 3) expect(largest(product(complex.d(2), complex.d(1)).values)).toBe(0);
    const cells = mesh.dimension === 3 ? complex.count(3) : 0;
    expect(complex.count(0) - complex.count(1) + complex.count(2) - cells).toBe(mesh === SPHERE ? 2 : 1);
  });

  test("the de Rham map commutes with d", () => {
    using complex = deRham(mesh);
    const f = pointwise((x, y, z) => x ** 5 * y + z * y);
    const df = pointwise((x, y, z) => [5 * x ** 4 * y, x ** 5 + z, y].slice(0, mesh.spaceDimension));
    const integrals = deRhamMap(complex, 1, df).data;
    expect(largest(d(deRhamMap(complex, 0, f)).data.map((x, e) => x - integrals[e]))).toBeLessThan(1e-14);
  });
});

test("Stokes: x dy around each triangle is its area, and a closed surface has no boundary", () => {
  const circulation = d(
    deRhamMap(
      deRham(DISK),
      1,
      pointwise((x) => [0, x]),
    ),
  );
  expect(largest(cellMeasures(DISK).map((area, cell) => area - circulation.data[cell]))).toBeLessThan(1e-15);
  using closed = deRham(SPHERE);
  expect(total(d(cochain(closed, 1, noise(closed.count(1)))).data)).toBeCloseTo(0, 12);
});

test("Stokes: the flux of (0, 0, z) out of each tetrahedron is its volume", () => {
  const { count, vertices } = faces(BALL);
  const flux = new Float64Array(count).map((_, face) => {
    const [a, b, c] = [0, 1, 2].map((k) => BALL.vertices.subarray(3 * vertices[3 * face + k]));
    return (((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) * (a[2] + b[2] + c[2])) / 6;
  });
  const outflow = d(cochain(deRham(BALL), 2, flux));
  expect(largest(cellMeasures(BALL).map((volume, cell) => volume - outflow.data[cell]))).toBeLessThan(1e-15);
});

test("the de Rham map takes complex lanes, over more edges than one batch", () => {
  using complex = deRham(unitBox(2, 40));
  const options = { lanes: 2, field: "complex" } as const;
  const potentials = deRhamMap(
    complex,
    0,
    pointwise((x, y) => [x, y, x * y, x * x]),
    options,
  );
  const integrals = deRhamMap(
    complex,
    1,
    pointwise((x, y) => [1, 0, 0, 1, y, x, 2 * x, 0]),
    options,
  );
  expect(largest(d(potentials).data.map((x, k) => x - integrals.data[k]))).toBeLessThan(1e-15);
});

test("cochains of the wrong kind are refused, by the types where they can tell", () => {
  using complex = deRham(DISK);
  // @ts-expect-error a 0-cochain is no 1-cochain
  expect(() => hodgeStar(complex, 1).of(cochain(complex, 0))).toThrow(/primal 1-cochain/);
  // @ts-expect-error a dual 0-cochain is a form of the highest degree
  expect(() => d(dualCochain(complex, 0))).toThrow(/dual 0-cochain/);
  // @ts-expect-error the degrees differ
  expect(() => pairing(cochain(complex, 0), dualCochain(complex, 1))).toThrow(InputError);
  expect(() => complex.d(0).of(cochain(deRham(BALL), 0))).toThrow(/another mesh/);
  expect(() => complex.d(2)).toThrow(/no cochains of degree 3/);
  expect(() => cochain(complex, 1, new Float64Array(3))).toThrow(InputError);
  expect(() =>
    deRhamMap(
      complex,
      1,
      pointwise(() => 1),
    ),
  ).toThrow(/Return 2/);
  expect(() =>
    deRhamMap(
      complex,
      0,
      pointwise((x, y) => 1 / Math.hypot(x, y)),
    ),
  ).toThrow(/not finite on vertex/);
  expect(() => deRhamMap(complex, 0, (x) => x)).toThrow(/in `pointwise`/);
  expect(() => deRhamMap(complex, 0, (_points, _count, out) => out.fill(0))).not.toThrow();
});
