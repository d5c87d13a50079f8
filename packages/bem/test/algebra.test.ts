import {
  adjointDoubleLayer,
  blocks,
  doubleLayer,
  dualSpace,
  type GreensFunction,
  helmholtz,
  hypersingular,
  identity,
  project,
  type SurfaceOperator,
  singleLayer,
  solve,
  stack,
} from "@proj/bem";
import { lagrange, piecewiseConstant } from "@proj/fem";
import { type Complex, complex } from "@proj/linalg";
import { memoryUsage, Scope } from "@proj/runtime";
import { expect, test } from "vitest";
import { ball, moved } from "./surfaces";

const mesh = moved(ball(2), (x, y, z) => [x + 0.2 * y * z, 0.7 * y, z + 0.3 * x * x]);
const gap = (a: Complex, b: Complex): number => complex.abs(complex.sub(a, b)) / complex.abs(b);

test("assembly waits, happens once, and takes one pass for several operators", () => {
  using scope = new Scope();
  const space = scope.own(lagrange(mesh));
  let passes = 0;
  const progress = (fraction: number): void => {
    if (fraction === 0) passes++;
  };
  const options = { wavenumber: 1, progress };
  const [V, K, W] = [singleLayer, doubleLayer, hypersingular].map((make) => make(space, options));
  const f = project(space, ([x, y]) => x + y * y);
  const before = memoryUsage().used;
  const A = V.times(W).plus(K.times(K.transpose()).times([0, 2]));
  expect(passes).toBe(0);
  const image = A.apply(f);
  const byHand = V.apply(W.apply(f)).plus(K.apply(K.transpose().apply(f)), [0, 2]);
  expect(passes).toBe(1);
  expect(image.minus(byHand).norm()[0]).toBeLessThan(1e-13 * image.norm()[0]);
  A.dispose();
  expect(memoryUsage().used).toBe(before);
});

test("transposes of products and blocks move to the other side of the pairing, for a function with no symmetry too", () => {
  using scope = new Scope();
  const [p0, p1] = [scope.own(piecewiseConstant(mesh)), scope.own(lagrange(mesh))];
  const free = helmholtz(0);
  // Its gradients are not those of its value, which transposition does not care about.
  const green: GreensFunction = {
    field: "real",
    evaluate(x, y, out) {
      free.evaluate(x, y, out);
      for (let q = 0; q < out.value.length; q++) out.value[q] *= Math.exp(x[3 * q] - y[3 * q]);
    },
  };
  const options = { wavenumber: [1, 0.5] as const };
  const K = doubleLayer({ domain: p1, range: p0 }, options);
  const A = scope.own(
    blocks([
      [singleLayer(p0, { green }), singleLayer(p0, options).times(K)],
      [adjointDoubleLayer({ domain: p0, range: p1 }, options), null],
    ]),
  );
  const u = stack([project(p0, ([x, y]) => [x + 1, y]), project(p1, ([, y, z]) => y + z * z)]);
  const v = stack([project(p0, ([x, , z]) => z + 2 * x), project(p1, (_, [nx, ny]) => [1 + ny, nx])]);
  expect(gap(A.apply(u).dot(v)[0], scope.own(A.transpose()).apply(v).dot(u)[0])).toBeLessThan(1e-5);
});

test("a meaningless expression fails at once, and says why", () => {
  using scope = new Scope();
  const [p0, p1, other] = [piecewiseConstant(mesh), lagrange(mesh), lagrange(ball(2))].map((each) => scope.own(each));
  const options = { wavenumber: 0, progress: () => expect.unreachable() };
  const [V0, V1] = [p0, p1].map((space) => singleLayer(space, options));
  const cases: [() => SurfaceOperator | unknown, RegExp][] = [
    [() => V0.times(V1), /domain of an operator must be the range.*P0 on 48 triangles/],
    [() => V0.plus(V1), /same domain/],
    [() => V1.times(singleLayer(other, options)), /is not the other P1/],
    [() => V1.times(singleLayer({ domain: p0, range: p1, dual: p0 }, options)), /do not determine a function/],
    [() => hypersingular(p0, options), /energy is infinite/],
    [() => identity({ domain: p1, range: other }), /one surface/],
    [() => blocks([[V0, V1]]), /blocks of row 0/],
    [() => blocks([[V0, null]]), /do not make a matrix/],
    [() => V0.apply(project(p1, () => 1)), /domain of the operator/],
    [
      () =>
        solve(
          singleLayer({ domain: p0, dual: p1 }, options),
          project(p1, () => 1),
        ),
      /one equation for each/,
    ],
    [() => singleLayer(p0, { wavenumber: 200 }).weakForm(), /radians of the wave/],
    [() => project(p1, () => Number.NaN), /data is NaN/],
  ];
  for (const [make, message] of cases) expect(make).toThrow(message);
  V1.times(singleLayer(scope.own(lagrange(mesh)), options));
});

test("the dual spaces hold the constants, and pair with their primal ones", () => {
  using scope = new Scope();
  for (const primal of [scope.own(piecewiseConstant(mesh)), scope.own(lagrange(mesh))]) {
    const dual = scope.own(dualSpace(primal));
    for (const c of project(dual, () => 1).coefficients.data) expect(c).toBeCloseTo(1, 12);
    const f = project(primal, ([x, y], _, cell) => x * y + cell);
    const same = scope.own(identity({ domain: primal, range: primal, dual })).apply(f);
    expect(same.minus(f).norm()[0]).toBeLessThan(1e-12 * f.norm()[0]);
  }
});
