import { type Layer, mie, type Point, sphericalBessel } from "@proj/analytic";
import { type Complex, complex } from "@proj/linalg";
import { describe, expect, test } from "vitest";
import reference from "./mie-reference.json";

function distance(actual: readonly unknown[], expected: readonly unknown[]): number {
  const [a, b] = [actual, expected].map((list) => list.flat(3) as number[]);
  return Math.hypot(...a.map((x, i) => x - b[i])) / (Math.hypot(...b) || 1);
}

describe.each(reference.cases)("the $name sphere", (expected) => {
  const layers = expected.layers.map(
    ({ radius, eps, mu }): Layer => ({
      radius,
      permittivity: [eps[0], eps[1]],
      permeability: [mu[0], mu[1]],
    }),
  );
  const solution = mie({ wavenumber: expected.k, layers, conductorRadius: expected.pecRadius });

  test("has the tabulated efficiencies and amplitudes", () => {
    const { extinction, scattering, absorption, backscattering } = solution.efficiencies;
    const pairs = [
      [extinction, expected.Qext],
      [scattering, expected.Qsca],
      [absorption, expected.Qabs],
      [backscattering, expected.Qback],
    ];
    for (const [actual, tabulated] of pairs) expect(distance([actual], [tabulated])).toBeLessThan(1e-9);
    const amplitudes = reference.thetaDeg.map((degrees) => solution.amplitudes((degrees * Math.PI) / 180));
    expect(
      distance(
        amplitudes.map(({ S1 }) => S1),
        expected.S1,
      ),
    ).toBeLessThan(1e-9);
    expect(
      distance(
        amplitudes.map(({ S2 }) => S2),
        expected.S2,
      ),
    ).toBeLessThan(1e-9);
  });

  test("has the tabulated near field", () => {
    reference.points.forEach(([x, y, z], i) => {
      const { E, Z0H } = solution.nearField([x, y, z]);
      expect(distance(E, expected.E[i])).toBeLessThan(2e-9);
      expect(distance(Z0H, expected.Z0H[i])).toBeLessThan(2e-9);
    });
  });
});

test("spherical Bessel functions match their closed forms, at a zero of j_0 too", () => {
  for (const x of [0.5, Math.PI, 40, 1e5]) {
    const { j, h } = sphericalBessel(x, 2);
    expect(x * j[1][0]).toBeCloseTo(Math.sin(x) / x - Math.cos(x), 10);
    expect(x * h[2][1]).toBeCloseTo((1 - 3 / x ** 2) * Math.cos(x) - (3 * Math.sin(x)) / x, 10);
  }
  expect(sphericalBessel([0, 2], 0).j[0][0]).toBeCloseTo(Math.sinh(2) / 2, 13);
});

test("a huge permittivity tends to the perfect conductor", () => {
  const conductor = mie({ wavenumber: 1, layers: [], conductorRadius: 1 }).coefficients;
  for (const size of [1e12, 1e20]) {
    const layers: Layer[] = [
      { radius: 0.5, permittivity: 3 },
      { radius: 1, permittivity: [1, size] },
    ];
    const { electric, magnetic } = mie({ wavenumber: 1, layers }).coefficients;
    expect(distance([electric, magnetic], [conductor.electric, conductor.magnetic])).toBeLessThan(10 / Math.sqrt(size));
  }
});

test("a large sphere obeys the optical theorem, however it is cut into layers", () => {
  const [wavenumber, permittivity]: [number, Complex] = [2000, [1.77, 1e-3]];
  const whole = mie({ wavenumber, layers: [{ radius: 1, permittivity }] });
  const cut = mie({ wavenumber, layers: [0.1, 0.5, 0.9, 1].map((radius) => ({ radius, permittivity })) });
  expect(whole.efficiencies.extinction).toBeCloseTo(2, 1);
  expect(((4 * Math.PI) / wavenumber) * whole.farField([0, 0, 1])[0][1]).toBeCloseTo(whole.crossSections.extinction, 8);
  expect(cut.efficiencies.backscattering).toBeCloseTo(whole.efficiencies.backscattering, 7);
});

test("a tiny lossy sphere absorbs like a dipole, and has the static field at its centre", () => {
  const permittivity: Complex = [3, 1e-3];
  const solution = mie({
    wavenumber: 1e-8,
    layers: [
      { radius: 1, permittivity },
      { radius: 2, permittivity: 1 },
    ],
  });
  const inside = complex.div(3, complex.add(permittivity, 2));
  expect(solution.crossSections.absorption / (4e-8 * Math.PI * -inside[1])).toBeCloseTo(1, 9);
  expect(distance(solution.nearField([0, 0, 0]).E[0], inside)).toBeLessThan(1e-12);
});

test("the near field tends to the far field", () => {
  const solution = mie({ wavenumber: 2, layers: [{ radius: 1, permittivity: [4, -0.1] }] });
  const r = 1e7;
  const point: Point = [0.6 * r, 0.48 * r, 0.64 * r];
  const [x, y, z] = solution.nearField(point).E;
  const scattered = [complex.sub(x, complex.exp([0, 2 * point[2]])), y, z];
  const far = solution.farField(point).map((F) => complex.mul(F, complex.exp([-Math.log(r), 2 * r])));
  expect(distance(scattered, far)).toBeLessThan(1e-5);
});

test("radii out of order are refused", () => {
  const layers = [1, 0.5].map((radius) => ({ radius, permittivity: 2 }));
  expect(() => mie({ wavenumber: 1, layers })).toThrow(/from the centre outwards/);
});
