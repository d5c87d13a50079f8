import {
  assembleTogether,
  burtonMiller,
  calderonPreconditioner,
  calderonProjector,
  combination,
  doubleLayer,
  dualSpace,
  hypersingular,
  project,
  singleLayer,
  solve,
  stack,
  withoutRim,
} from "@proj/bem";
import { lagrange, piecewiseConstant, type Space } from "@proj/fem";
import { type Complex, cg, complex, image, lu } from "@proj/linalg";
import { createMesh, disk, type Mesh } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { expect, test } from "vitest";
import { ball, block, moved, roundBall } from "./surfaces";

const { abs, add, div, exp, mul, sub } = complex;

function capacitance(space: Space): number {
  using V = singleLayer(space, { wavenumber: 0 });
  const one = project(space, () => 1);
  return solve(V, one, { tolerance: 1e-11 }).solution.dot(one)[0][0];
}

test.each<[Complex]>([[[0, 0]], [[0, 1.5]], [[1.2, 0.4]]])("z is an eigenfunction on the sphere, for k = %j", (k) => {
  using scope = new Scope();
  const space = scope.own(lagrange(roundBall(2, 3), { degree: 3 }));
  // The spherical Bessel and Hankel functions of order 1 and their derivatives, from the waves out and in.
  const hankel = (z: Complex): Complex[] => {
    const h0 = div(exp(mul([0, 1], z)), mul([0, 1], z));
    const h1 = mul(h0, sub(div(1, z), [0, 1]));
    return [h1, sub(h0, mul(div(2, z), h1))];
  };
  const [[h, dh], [g, dg]] = [hankel(k), hankel(mul(-1, k))];
  const [j, dj] = [mul(0.5, sub(h, g)), mul(0.5, add(dh, dg))];
  const ik = mul([0, 1], k);
  const exact =
    abs(k) === 0
      ? [1 / 3, -1 / 6, 2 / 3]
      : [mul(ik, mul(j, h)), sub(mul(mul(ik, k), mul(dj, h)), 0.5), mul(mul(ik, mul(ik, ik)), mul(dj, dh))];
  const operators = [singleLayer, doubleLayer, hypersingular].map((make) => scope.own(make(space, { wavenumber: k })));
  assembleTogether(operators);
  const z = project(space, (x) => x[2]);
  operators.forEach((A, i) => {
    expect(abs(sub(div(A.apply(z).dot(z)[0], z.dot(z)[0]), exact[i]))).toBeLessThan(2e-3);
  });
});

test("a cube's capacitance converges at the rate of its edges, whatever its place, numbering and unit", () => {
  using scope = new Scope();
  const [coarse, fine] = [2, 4].map((cells) => block([0, 0, 0], [1, 1, 1], cells));
  const [a, b] = [coarse, fine].map((mesh) => capacitance(scope.own(piecewiseConstant(mesh))) / (4 * Math.PI));
  // Hwang and Mascagni (2004)
  expect(Math.log2((0.660678 - a) / (0.660678 - b))).toBeCloseTo(4 / 3, 0);
  expect(0.660678 - b).toBeLessThan(4e-3);
  const turned = moved(fine, (x, y, z) => [0.6 * x - 0.8 * z + 50, y - 20, 0.8 * x + 0.6 * z].map((c) => 1e-7 * c));
  const cells = turned.cells.map((_, k, all) => all[all.length - 3 - k + (k % 3) + ((k + 1) % 3)]);
  const other = createMesh({ dimension: 2, spaceDimension: 3, vertices: turned.vertices, cells });
  expect(capacitance(scope.own(piecewiseConstant(other))) / (4e-7 * Math.PI * b)).toBeCloseTo(1, 6);
});

test("a disk has the capacitance 8 R and, as a rigid screen, the added mass 8 R^3 / 3", () => {
  using scope = new Scope();
  const flat = disk({ radii: [1], size: 0.25 });
  const vertices = Array.from({ length: flat.vertexCount }, (_, v) => {
    const [x, y] = flat.vertices.subarray(2 * v);
    const r = Math.hypot(x, y);
    const towardsRim = r && Math.sin((Math.PI * r) / 2) / r;
    return [towardsRim * x, towardsRim * y, 0];
  }).flat();
  const mesh = createMesh({ dimension: 2, spaceDimension: 3, vertices, cells: flat.cells });
  expect(Math.abs(capacitance(scope.own(piecewiseConstant(mesh))) / 8 - 1)).toBeLessThan(0.015);
  const hats = scope.own(lagrange(mesh));
  const W = scope.own(hypersingular(scope.own(withoutRim(hats)), { wavenumber: 0 }));
  const one = project(hats, () => 1);
  expect(Math.abs((solve(W, one).solution.dot(one)[0][0] * 3) / 8 - 1)).toBeLessThan(0.04);
});

test.each([
  ["singleLayer", lagrange, [2, 8]],
  ["hypersingular", lagrange, [2, 8]],
  ["singleLayer", piecewiseConstant, [2, 4]],
] as const)("Calderon preconditioning keeps the counts of the %s flat (%#)", (target, make, sizes) => {
  const [coarse, fine] = sizes.map((cells) => {
    using scope = new Scope();
    const space: Space = scope.own((make as (mesh: Mesh) => Space)(block([0, 0, 0], [1, 1, 1], cells)));
    const A = scope.own(combination(space, { [target]: 1 }, { wavenumber: [0, 1] }));
    const f = project(space, ([x, y, z]) => Math.exp(x - 2 * y * z));
    const preconditioner = scope.own(calderonPreconditioner(space, target));
    return {
      plain: cg(A.weakForm(), f.projections()).report.iterations,
      steps: solve(A, f, { method: cg, preconditioner }).report.iterations,
    };
  });
  expect(fine.steps).toBeLessThanOrEqual(coarse.steps + 3);
  expect(fine.steps).toBeLessThan(0.6 * fine.plain);
});

test.each(["hats", "dual constants"])(
  "the Calderon projector keeps a wave's traces and is its own square, with %s",
  (kind) => {
    using scope = new Scope();
    const dirichlet = scope.own(lagrange(ball(kind === "hats" ? 6 : 2)));
    const neumann = kind === "hats" ? dirichlet : scope.own(dualSpace(dirichlet));
    const [inside, outside] = (["interior", "exterior"] as const).map((side) =>
      scope.own(calderonProjector({ dirichlet, neumann }, side, { wavenumber: 1 })),
    );
    const wave = stack([
      project(dirichlet, ([x]) => exp([0, x])),
      project(neumann, ([x], [nx]) => mul([0, nx], exp([0, x]))),
    ]);
    const bound = kind === "hats" ? 0.01 : 0.08;
    expect(outside.apply(wave).norm()[0]).toBeLessThan(bound * wave.norm()[0]);
    const any = stack([project(dirichlet, ([x, y]) => x + y * y), project(neumann, ([, , z]) => 1 - z)]);
    expect(inside.times(inside).minus(inside).apply(any).norm()[0]).toBeLessThan(bound * any.norm()[0]);
    expect(inside.plus(outside).apply(any).minus(any).norm()[0]).toBeLessThan(1e-12);
  },
);

test("Burton and Miller's operator stays regular at the mesh's own interior resonance", () => {
  using scope = new Scope();
  const space = scope.own(lagrange(ball(4)));
  const one = project(space, () => [1, 0]);
  const plainAt = (wavenumber: number) =>
    scope.own(combination(space, { identity: 0.5, doubleLayer: -1 }, { wavenumber }));
  const response = (A: ReturnType<typeof plainAt>): Complex => {
    const { data } = image(scope.own(lu(scope.own(A.toDense()))), one.projections());
    return [data[0], data[1]];
  };
  // The secant method on the reciprocal of the response finds its pole.
  let [k0, k1] = [3.2, 3.25];
  let before = div(1, response(plainAt(k0)));
  for (let step = 0; step < 3; step++) {
    const now = div(1, response(plainAt(k1)));
    [k0, k1, before] = [k1, k1 - div(mul(now, k1 - k0), sub(now, before))[0], now];
  }
  expect(abs(response(plainAt(k1)))).toBeGreaterThan(100 * abs(response(plainAt(2.9))));
  const [off, on] = [k1 - 0.02, k1].map((wavenumber) =>
    abs(response(scope.own(burtonMiller(space, { wavenumber }).onTrace))),
  );
  expect(on / off).toBeCloseTo(1, 1);
});
