import { boundaryMeasures, type Diffusion, energyMatrix, lagrange, mass } from "@proj/fem";
import { dots, image, ldlt, linearCombination, vectors } from "@proj/linalg";
import { boundaryFacets, box, disk, type Mesh } from "@proj/mesh";
import { memoryUsage, Scope } from "@proj/runtime";
import { describe, expect, it } from "vitest";
import { domainConstants, friedrichsConstant, needsSharpConstants } from "../src/constants/index";
import { carve, cellCentres, conditions, cube, turned } from "./bodies";

const PI2 = Math.PI ** 2;
const plain = { diffusivity: 1, capacity: 1 };
const lShape = (cells: number): Mesh => carve(box({ min: [-1, -1], max: [1, 1], cells }), ([x, y]) => x < 0 || y < 0);
/** The least Dirichlet eigenvalue of the L of three unit squares (Fox, Henrici and Moler, 1967). */
const L_SHAPE = 9.63972;

function expectShare(least: number, exact: number, share: number): void {
  expect(least).toBeLessThanOrEqual(exact);
  expect(least).toBeGreaterThan(share * exact);
}

/** The root of a function that falls through zero between two points. */
function root(f: (x: number) => number, low: number, high: number): number {
  const middle = (low + high) / 2;
  if (high - low < 1e-14 * high) return high;
  return f(middle) > 0 ? root(f, middle, high) : root(f, low, middle);
}

describe("closed forms", () => {
  it("are exact on a box", () => {
    expect(domainConstants(cube(2, 3), plain).least).toBe(2 * PI2);
    expect(friedrichsConstant(cube(3, 1))).toBeCloseTo(1 / Math.sqrt(3 * PI2), 14);
    const mesh = cube(2, 2);
    const diffusivity = {
      tensors: [
        [
          [1e4, 0],
          [0, 1],
        ],
      ],
    };
    const boundary = conditions(mesh, ([x, y]) => (x === 0 ? Infinity : y === 1 ? 3 : 0));
    const exact = (1e4 * PI2) / 4 + root((k) => 3 - k * Math.tan(k), 0, 1.57) ** 2;
    expectShare(domainConstants(mesh, { ...plain, diffusivity, boundary }).least, exact, 1 - 1e-11);
    expect(needsSharpConstants(mesh, { ...plain, diffusivity, boundary })).toBe(false);
  });

  it("are close on a disk, and known to be poor on an L", () => {
    const round = disk({ radii: [1], size: 0.1 });
    expect(domainConstants(round, plain, { sharp: false }).least / 2.404826 ** 2).toBeCloseTo(1, 2);
    expect([round, lShape(2)].map((mesh) => needsSharpConstants(mesh, plain))).toEqual([false, true]);
    expectShare(domainConstants(lShape(2), plain, { sharp: false }).least, L_SHAPE, 0.6);
  });

  it("follow a tensor that is turned with its box", () => {
    const [c, s] = [Math.cos(0.5), Math.sin(0.5)];
    const tensors = [
      [
        [1e4 * c * c + s * s, 9999 * c * s],
        [9999 * c * s, 1e4 * s * s + c * c],
      ],
    ];
    const { least } = domainConstants(
      turned(cube(2, 2), 0.5),
      { ...plain, diffusivity: { tensors } },
      { sharp: false },
    );
    expectShare(least, 10001 * PI2, 0.4);
  });
});

describe.each([
  { route: "counting pivots", options: {}, sizes: { 2: [1, 3, 96], 3: [1, 2] }, share: 0.8, floating: 0.8 },
  { route: "a supersolution", options: { directLimit: 0 }, sizes: { 2: [24], 3: [10] }, share: 0.3, floating: 0.05 },
])("the bound by $route", ({ options, sizes, share, floating }) => {
  const cases = ([2, 3] as const).flatMap((d) => sizes[d].map((cells) => [d, cells]));

  it.each(cases)("holds in %iD with %i cells a side, in any units", (d, cells) => {
    const [side, diffusivity] = [1e-4, 3e7];
    const upright = cube(d, cells, side);
    const least = (transferAt: (x: number[]) => number): number =>
      domainConstants(
        turned(upright, 0.3),
        { diffusivity, capacity: 1, boundary: conditions(upright, transferAt) },
        options,
      ).least *
      (side ** 2 / diffusivity);
    expectShare(
      least(([x]) => (x === 0 ? Infinity : 0)),
      PI2 / 4,
      share,
    );
    expectShare(
      least(() => 0),
      PI2,
      floating,
    );
    const k = root((k) => 0.01 - k * Math.tan(k / 2), 0, 3);
    expectShare(
      least(() => (0.01 * diffusivity) / side),
      d * k * k,
      share,
    );
    expect(memoryUsage().used).toBe(0);
  });

  it("holds on an L", () => expectShare(domainConstants(lShape(16), plain, options).least, L_SHAPE, share));

  it.each([1e-6, 1e6])("holds for two layers with the contrast %f", (ratio) => {
    const mesh = cube(2, 16);
    const diffusivity = Float64Array.from(cellCentres(mesh), ([x]) => (x < 0.5 ? 1 : ratio));
    const boundary = conditions(mesh, ([x]) => (x === 0 ? Infinity : 0));
    const r = Math.sqrt(ratio);
    const k = root((k) => 1 - r * Math.tan(k / 2) * Math.tan(k / (2 * r)), 0, Math.PI * Math.min(1, r));
    expectShare(domainConstants(mesh, { diffusivity, capacity: 1, boundary }, options).least, k * k, share);
  });

  it("holds for an anisotropy of 1e4", () => {
    const upright = cube(2, 16);
    const [c, s] = [Math.cos(0.5), Math.sin(0.5)];
    const tensors = [
      [
        [1e4 * c * c + s * s, 9999 * c * s],
        [9999 * c * s, 1e4 * s * s + c * c],
      ],
    ];
    const boundary = conditions(upright, ([, y]) => (y === 0 ? Infinity : 0));
    const diffusion = { diffusivity: { tensors }, capacity: 1, boundary };
    expectShare(domainConstants(turned(upright, 0.5), diffusion, options).least, PI2 / 4, share);
  });

  it("treats separate bodies apart, and finds that a vertex conducts nothing", () => {
    const apart = carve(cube(2, 24, 4), ([x, y]) => y < 2 && (x < 2 || x > 3));
    const boundary = conditions(apart, ([x]) => (x === 4 ? Infinity : 0));
    const constants = domainConstants(apart, { ...plain, boundary }, options);
    expect(constants.floating).toBe(true);
    expectShare(constants.least, PI2 / 4, floating);
    const touching = carve(cube(2, 4), ([x, y]) => x < 0.5 === y < 0.5);
    const held = conditions(touching, ([x]) => (x === 0 ? Infinity : 0));
    expect(domainConstants(touching, { ...plain, boundary: held }, options).least).toBe(0);
  });
});

it("counts the negative eigenvalues of a matrix by its pivots", () => {
  using scope = new Scope();
  const space = scope.own(lagrange(cube(3, 16)));
  const [K, M] = [scope.own(energyMatrix(space, plain)), scope.own(mass(space))];
  // The Neumann eigenvalues of the cube are pi^2 times 0, 1 (thrice), 2 (thrice), 3, 4 (thrice), ...
  const count = (shift: number): number =>
    scope
      .own(
        ldlt(
          scope.own(
            linearCombination([
              [1, K],
              [-shift * PI2, M],
            ]),
          ),
        ),
      )
      .negativePivots();
  expect([-1, 0.5, 1.5, 2.5, 3.5, 4.5].map(count)).toEqual([0, 1, 4, 7, 8, 11]);
});

describe("the trace inequality", () => {
  const ring = (d: number, cells: number): Mesh =>
    carve(cube(d, cells), ([x, y]) => Math.max(Math.abs(x - 0.5), Math.abs(y - 0.5)) > 0.25);

  /** The greatest ratio of the two sides, over layers of several thicknesses along the side x = 0. */
  function sharpness(mesh: Mesh, diffusion: Diffusion): number {
    const { dimension: d } = mesh;
    const { mass: first, mixed } = domainConstants(mesh, diffusion, { sharp: false }).trace();
    using scope = new Scope();
    const space = scope.own(lagrange(mesh));
    const forms = [scope.own(mass(space)), scope.own(energyMatrix(space, diffusion))];
    const ratios = [0, 1, 4, 16].map((rate) => {
      const z = vectors(new Float64Array(space.size).map((_, v) => Math.exp(-rate * mesh.vertices[d * v])));
      const [square, energy] = forms.map((form) => Math.abs(dots(z, image(form, z))[0][0]));
      const outside = boundaryMeasures(mesh).reduce((sum, measure, facet) => {
        const own = Array.from(boundaryFacets(mesh).vertices.subarray(d * facet, d * facet + d), (v) => z.data[v]);
        return sum + (measure * (Math.hypot(...own) ** 2 + own.reduce((a, b) => a + b) ** 2)) / (d * (d + 1));
      }, 0);
      return outside / (first * square + 2 * mixed * Math.sqrt(square * energy));
    });
    return Math.max(...ratios);
  }

  it.each([2, 3])("holds in %iD, and does not fade on fine meshes", (d) => {
    for (const mesh of [cube(d, 1), turned(cube(d, 4), 0.4), ring(d, 4), ring(d, d === 2 ? 64 : 12)]) {
      const boundary = conditions(mesh, () => 0);
      expectShare(sharpness(mesh, { diffusivity: 50, capacity: 1, boundary }), 1 + 1e-12, 0.3);
    }
  });
});
