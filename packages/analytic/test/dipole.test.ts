import { dipoleNearSphere, type LayeredSphere, mie, type Point, type SphereDipole } from "@proj/analytic";
import { complex } from "@proj/linalg";
import { expect, test } from "vitest";

const ball = (wavenumber: number, permittivity: [number, number]): LayeredSphere => ({
  wavenumber,
  layers: [{ radius: 1, permittivity }],
});
const moment: SphereDipole["moment"] = [0.6, [0, 0.48], 0.64];

test.each([false, true])("a sphere of vacuum changes nothing (magnetic: %s)", (magnetic) => {
  for (const position of [
    [0, 0, 0],
    [0.2, 0.3, -0.1],
    [1, 2, 0.5],
  ] as const)
    expect(dipoleNearSphere(ball(1.3, [1, 0]), { position, moment, magnetic }).purcellFactor).toBeCloseTo(1, 10);
});

test.each<[Point, boolean]>([
  [[0.9, 0.5, 1.1], false],
  [[0.9, 0.5, 1.1], true],
  [[0.3, 0.2, -0.4], false],
  [[0.3, 0.2, -0.4], true],
])("the radiated power at %j (magnetic: %s) is the integral of the pattern", (position, magnetic) => {
  const { farField, radiativeFactor } = dipoleNearSphere(ball(1, [4, 1]), { position, moment, magnetic });
  // Fejer's rule in cos(theta).
  const n = 14;
  let sum = 0;
  for (let i = 0; i < n; i++) {
    const theta = (Math.PI * (i + 0.5)) / n;
    let weight = 1;
    for (let j = 1; j <= n / 2; j++) weight -= (2 * Math.cos(2 * j * theta)) / (4 * j * j - 1);
    for (let j = 0; j < n; j++) {
      const phi = (2 * Math.PI * j) / n;
      const F = farField([Math.sin(theta) * Math.cos(phi), Math.sin(theta) * Math.sin(phi), Math.cos(theta)]);
      sum += ((4 * Math.PI * weight) / n ** 2) * Math.hypot(...F.flat()) ** 2;
    }
  }
  expect((6 * Math.PI * sum) / radiativeFactor).toBeCloseTo(1, 7);
});

test("close to a small sphere, the absorption is that of electrostatics", () => {
  const [k, r, eps] = [1e-5, 1.05, [-5, 2] as [number, number]];
  let sum = 0;
  for (let n = 1; n < 1000; n++) {
    const [, response] = complex.div(complex.mul(n, complex.sub(eps, 1)), complex.add(complex.mul(n, eps), n + 1));
    sum += (1.5 * (n + 1) ** 2 * response) / (k ** 3 * r ** (2 * n + 4));
  }
  const { purcellFactor = 0 } = dipoleNearSphere(ball(k, eps), { position: [0, r, 0], moment: [0, 1, 0] });
  expect(purcellFactor / sum).toBeCloseTo(1, 7);
});

test.each([false, true])("from afar the sphere absorbs as from a plane wave (magnetic: %s)", (magnetic) => {
  const [sphere, r] = [ball(2, [3, 1]), 200];
  const { purcellFactor = 0, radiativeFactor } = dipoleNearSphere(sphere, {
    position: [0, 0, r],
    moment: [1, 0, 0],
    magnetic,
  });
  const share = (1.5 * mie(sphere).crossSections.absorption) / (4 * Math.PI * r * r);
  expect((purcellFactor - radiativeFactor) / share).toBeCloseTo(1, 3);
});
