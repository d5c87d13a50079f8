import { type BoundaryOperator, boundaryOperators, type GreensFunction, helmholtz, layerOperators } from "@proj/bem";
import { lagrange, piecewiseConstant, Space } from "@proj/fem";
import { type Complex, complex, dots, image, vectors } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { expect, test } from "vitest";
import { ball, block, moved } from "./surfaces";

const ALL = [{ identity: 1 }, { singleLayer: 1 }, { doubleLayer: 1 }, { adjointDoubleLayer: 1 }];
const mesh = moved(block([0, 0, 0], [1, 1, 1], [2, 1, 1]), (x, y, z) => [x + 0.2 * y * z + 3, y, z + 0.3 * x * x]);

/** The form of an operator between the functions with these real coefficients. */
function form(operator: BoundaryOperator, v: ArrayLike<number>, u: ArrayLike<number>): Complex {
  const widen = (x: ArrayLike<number>) =>
    vectors(Float64Array.from(Array.from(x).flatMap((re) => [re, 0])), { field: "complex" });
  return dots(widen(v), image(operator, widen(u)))[0];
}

const gap = (a: Complex, b: Complex): number => complex.abs(complex.sub(a, b)) / complex.abs(b);

test("constants, hats and quadratics in any pairing give the forms of one space that holds them all", () => {
  using scope = new Scope();
  const [p0, p1, p2] = [piecewiseConstant(mesh), lagrange(mesh), lagrange(mesh, { degree: 2 })].map((s) =>
    scope.own(s),
  );
  const cellDofs = p2.cellDofs.map((_, k) => k);
  const broken = scope.own(new Space({ mesh, element: p2.element, size: cellDofs.length, cellDofs }));
  const ends = [
    [0, 0],
    [1, 1],
    [2, 2],
    [0, 1],
    [0, 2],
    [1, 2],
  ];
  const wild = (dof: number): number => 1 + Math.sin(5 * dof);
  const hat = (k: number, end: number): number => wild(p1.cellDofs[3 * Math.floor(k / 6) + ends[k % 6][end]]);
  const inBroken = new Map<Space, (k: number) => number>([
    [p0, (k) => wild(Math.floor(k / 6))],
    [p1, (k) => (hat(k, 0) + hat(k, 1)) / 2],
    [p2, (k) => wild(p2.cellDofs[k])],
  ]);
  const options = { wavenumber: [1.2, 0.4] as const, quadrature: { nearDegree: 7, farDegree: 4 } };
  const reference = boundaryOperators(broken, ALL, options).map((each) => scope.own(each));
  for (const [test, trial] of [
    [p0, p0],
    [p0, p1],
    [p1, p0],
    [p2, p0],
    [p1, p2],
    [p2, p1],
  ]) {
    const [v, u] = [test, trial].map(({ size }) => Array.from({ length: size }, (_, dof) => wild(dof)));
    const [V, U] = [test, trial].map((space) => Array.from(cellDofs, inBroken.get(space) as (k: number) => number));
    boundaryOperators({ test, trial }, ALL, options).forEach((operator, c) => {
      expect(gap(form(scope.own(operator), v, u), form(reference[c], V, U))).toBeLessThan(2e-5);
    });
  }
  expect(() => layerOperators({ test: p1, trial: p0 }, options)).toThrow(/energy is infinite/);
  expect(() => layerOperators(broken, options)).toThrow(/energy is infinite/);
  expect(() => layerOperators({ test: p1, trial: scope.own(lagrange(ball(2))) }, options)).toThrow(/one surface/);
});

test.each<[Complex, number]>([
  [[0, 0], 1],
  [[0, 1.5], 2],
  [[2, 0.5], 1],
])("a supplied Green's function gives the matrices of the built-in one, k = %j, degree %i", (wavenumber, degree) => {
  using scope = new Scope();
  const space = scope.own(lagrange(degree === 1 ? ball(2) : block([0, 0, 0], [1, 1, 1], 1), { degree }));
  const [builtIn, supplied] = [helmholtz(wavenumber), { ...helmholtz(wavenumber) }].map((green) =>
    Object.values(layerOperators(space, { green })).map((each) => scope.own(each)),
  );
  const [v, u] = [3, 7].map((n) => Array.from({ length: space.size }, (_, dof) => 1 + Math.sin(n * dof)));
  supplied.forEach((operator, c) => {
    expect(operator.field).toBe(wavenumber[0] ? "complex" : "real");
    expect(gap(form(operator, v, u), form(builtIn[c], v, u))).toBeLessThan(1e-5);
  });
});

test("across a narrow gap, the closed form agrees with the cutting that a supplied function gets", () => {
  using scope = new Scope();
  const space = scope.own(lagrange(block([0, 0, 0], [1, 1, 0.1], 1)));
  const green = helmholtz([2, 0.5]);
  const [closed, cut] = [green, { ...green }].map((each) =>
    Object.values(layerOperators(space, { green: each })).map((operator) => scope.own(operator)),
  );
  const [v, u] = [3, 7].map((n) => Array.from({ length: space.size }, (_, dof) => 1 + Math.sin(n * dof)));
  for (const [c, operator] of closed.entries())
    expect(gap(form(operator, v, u), form(cut[c], v, u))).toBeLessThan(1e-4);
});

test("a supplied function that is not finite, or has no hypersingular operator, is refused", () => {
  using space = lagrange(mesh);
  const green: GreensFunction = { field: "real", evaluate: (_x, _y, { value }) => value.fill(Number.NaN) };
  expect(() => boundaryOperators(space, [{ singleLayer: 1 }], { green })).toThrow(/is NaN at x/);
  expect(() => boundaryOperators(space, [{ hypersingular: 1 }], { green })).toThrow(/by parts/);
});
