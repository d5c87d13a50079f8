import { type Diffusion, energyMatrix, interiorDofs, lagrange, mass } from "@proj/fem";
import { dots, entry, image, ldlt, linearCombination, submatrix, vectors, zeros } from "@proj/linalg";
import { bisect, type Mesh, refine } from "@proj/mesh";
import { InputError, memoryUsage, Scope } from "@proj/runtime";
import { describe, expect, it } from "vitest";
import { pointwise } from "../../multiharmonic/src/data/function";
import { panelEnds } from "../../multiharmonic/src/data/hints";
import { adaptPanels } from "../../multiharmonic/src/time/panels";
import { analysisMatrix } from "../../multiharmonic/src/time/series";
import { type BoundaryFunction, type BoundaryValues, boundaryValues, type DefectNorms } from "../src/lifting/index";
import { cellCentres, conditions, cube, facetCentres, turned } from "./bodies";

const { PI, sin, cos, exp, sqrt, sinh, cosh } = Math;
const plain = { diffusivity: 1, capacity: 1 };
const time = { adaptPanels, analysisMatrix, panelEnds };
const everywhere = (): boolean => true;

function valuesOf(
  mesh: Mesh,
  diffusion: Diffusion,
  parts: [where: (x: number[]) => boolean, f: BoundaryFunction][],
  harmonics = 0,
): BoundaryValues {
  const centres = facetCentres(mesh);
  const pieces = parts.map(([where, f]) => ({
    facets: Int32Array.from(centres.keys()).filter((i) => where(centres[i])),
    f,
  }));
  return boundaryValues(mesh, diffusion, pieces, { period: 1, harmonics, time });
}

function expectWithin(bound: DefectNorms, truth: DefectNorms, efficiency: DefectNorms): void {
  for (const norm of ["l2", "energy"] as const) {
    expect(bound[norm]).toBeGreaterThanOrEqual(truth[norm]);
    expect(bound[norm]).toBeLessThanOrEqual(efficiency[norm] * truth[norm]);
  }
}

/** The defect's solution in one harmonic, by a solve on a much finer mesh whose whole boundary is fixed. */
function solvedDefect(
  mesh: Mesh,
  levels: number,
  diffusion: Diffusion,
  { values }: BoundaryValues,
  k: number,
  amplitude: (x: number[]) => number[],
): DefectNorms {
  using scope = new Scope();
  const fine = refine(mesh, levels);
  const d = mesh.dimension;
  let linear = Array.from({ length: mesh.vertexCount }, (_, v): readonly number[] => entry(values, v, k));
  for (const { parents } of fine.ancestry.slice(0, levels).reverse()) {
    const coarse = linear;
    const mean = (v: number): number[] =>
      [0, 1].map((i) => (coarse[parents[2 * v]][i] + coarse[parents[2 * v + 1]][i]) / 2);
    linear = Array.from({ length: parents.length / 2 }, (_, v) => mean(v));
  }
  const gaps = linear.flatMap((own, v) =>
    amplitude([...fine.vertices.subarray(d * v, d * v + d)]).map((a, i) => a - own[i]),
  );
  const y = vectors(Float64Array.from(gaps), { field: "complex" });
  const space = scope.own(lagrange(fine));
  const [K, M] = [scope.own(energyMatrix(space, diffusion)), scope.own(mass(space))];
  const A = scope.own(
    linearCombination([
      [1, K],
      [[0, -2 * PI * k * (diffusion.capacity as number)], M],
    ]),
  );
  const inside = interiorDofs(space);
  const [pull, b] = [image(A, y), zeros({ rows: inside.length, lanes: 1, field: "complex" })];
  for (const [i, v] of inside.entries()) b.data.set(entry(pull, v), 2 * i);
  const correction = image(scope.own(ldlt(scope.own(submatrix(A, inside)))), b);
  for (const [i, v] of inside.entries())
    for (const part of [0, 1]) y.data[2 * v + part] -= correction.data[2 * i + part];
  const [l2, energy] = [M, K].map((form) => sqrt(dots(y, image(form, y))[0][0] / (k > 0 ? 2 : 1)));
  return { l2, energy };
}

const squareWave = (breaks: boolean): BoundaryFunction => ({
  ...pointwise((_x, _y, _z, t) => (t > 0.2 && t < 0.7 ? 1 : -1)),
  ...(breaks && { breakpoints: () => [0.2, 0.7] }),
});
const sum = (count: number, term: (i: number) => number): number =>
  Array.from({ length: count }, (_, i) => term(i)).reduce((a, b) => a + b);

describe.each([2, 3])("boundary values in %iD", (d) => {
  it("are exact if linear in space and within the harmonics", () => {
    const mesh = turned(cube(d, 2), 0.3);
    const f = pointwise((x, y, z, t) => 300 + (x - 2 * y + z) * sin(4 * PI * t) + y * cos(2 * PI * t));
    const { values, defect } = valuesOf(
      mesh,
      plain,
      [
        [([x]) => x < 0.3, f],
        [([x]) => x >= 0.3, f],
      ],
      2,
    );
    const [x, y, z] = [...mesh.vertices.subarray(2 * d, 3 * d), 0];
    const amplitudes = [0, 1, 2].flatMap((k) => entry(values, 2, k));
    for (const [i, exact] of [300, 0, y, 0, 0, x - 2 * y + z].entries()) expect(amplitudes[i]).toBeCloseTo(exact, 10);
    const { kept, tail } = defect();
    expect([kept.energy, tail.energy]).toEqual([0, 0]);
    expect(kept.l2 + tail.l2).toBeLessThan(300e-11);
  });

  it("bound a harmonic exponential, at the rates h^2 and h^(3/2)", () => {
    const g = ([x, y]: number[]): number => exp(2 * x) * cos(2 * y);
    const on = (mesh: Mesh): BoundaryValues => valuesOf(mesh, plain, [[everywhere, pointwise((x, y) => g([x, y]))]]);
    for (const cells of d === 2 ? [1, 3] : [1, 2]) {
      const mesh = cube(d, cells);
      const truth = solvedDefect(mesh, d === 2 ? 4 : 3, plain, on(mesh), 0, (x) => [g(x), 0]);
      expectWithin(on(mesh).defect().kept, truth, { l2: 8, energy: d === 2 ? 3 : 8 });
    }
    const [coarse, fine] = [8, 16].map((cells) => on(cube(d, cells)).defect());
    expect(Math.log2(coarse.kept.l2 / fine.kept.l2)).toBeCloseTo(2, 0.6);
    expect(Math.log2(coarse.kept.energy / fine.kept.energy)).toBeCloseTo(1.5, 0.6);
    expect(fine.indicators.reduce((a, b) => a + b) / fine.kept.energy ** 2).toBeCloseTo(1, 10);
  });

  it.each([1, 300])("bound a thermal wave in an anisotropic body of capacity %i", (capacity) => {
    const mesh = cube(d, 2);
    const tensor = [
      [3, 1, 0],
      [1, 1, 0],
      [0, 0, 2],
    ]
      .slice(0, d)
      .map((row) => row.slice(0, d));
    const diffusion = { diffusivity: { tensors: [tensor] }, capacity };
    // cosh(sqrt(-i kappa) x) for kappa = 8
    const amplitude = ([x]: number[]): number[] => [cosh(2 * x) * cos(2 * x), -sinh(2 * x) * sin(2 * x)];
    const f = pointwise((x, _y, _z, t) => amplitude([x])[0] * cos(2 * PI * t) + amplitude([x])[1] * sin(2 * PI * t));
    const values = valuesOf(mesh, diffusion, [[everywhere, f]], 1);
    const truth = solvedDefect(mesh, d === 2 ? 5 : 3, diffusion, values, 1, amplitude);
    expectWithin(values.defect().kept, truth, { l2: 8, energy: d === 2 ? 6 : 13 });
  });

  it.each([0, 1])("catch a ripple that vanishes at the vertices, on a parabola of height %i", (height) => {
    const mesh = cube(d, 2);
    const boundary = conditions(mesh, ([, y]) => (y === 0 ? Infinity : 0));
    const f = pointwise((x) => 0.02 * cos(256 * PI * x) - 0.02 + height * x * x);
    const { kept } = valuesOf(mesh, { ...plain, boundary }, [[([, y]) => y === 0, f]]).defect();
    expect(kept.l2).toBeGreaterThan(0.02 + height / 24);
    expect(kept.energy).toBeGreaterThan(0.02 * sqrt(128 * PI));
    expect(kept.energy).toBeLessThan(Infinity);
  });

  it.each([3e-3, 1e-6])("catch a peak of width %f by its interval bounds", (width) => {
    const g = (x: number): number => 1 + exp(-(((x - 0.2345) / width) ** 2));
    const enclose: BoundaryFunction["enclose"] = ({ count, lower, upper }, _times, out) => {
      for (let i = 0; i < count; i++) {
        out.lower[i] = Math.min(g(lower[i]), g(upper[i]));
        out.upper[i] = g(Math.max(lower[i], Math.min(upper[i], 0.2345)));
      }
    };
    const { kept } = valuesOf(cube(d, 1), plain, [[everywhere, { ...pointwise(g), enclose }]]).defect();
    // On a half plane, such a peak has the energy 1 whatever its width.
    expect(kept.energy).toBeGreaterThan(1);
    expect(kept.l2).toBeGreaterThan(width);
  });

  it("tell a jump from a kink", () => {
    const energy = (g: (x: number) => number): number =>
      valuesOf(cube(d, 2), plain, [[everywhere, { ...pointwise(g), smoothInSpace: false }]]).defect().kept.energy;
    expect(energy((x) => Number(x > 0.3))).toBe(Infinity);
    for (const at of [0.3, 0.4999]) expect(energy((x) => Math.abs(x - at))).toBeLessThan(Infinity);
  });

  it.each([1, 1e3])("bound the tail of a square wave on a slab of capacity %i, on any mesh", (capacity) => {
    const cases = [
      [1, 0],
      [d === 2 ? 64 : 12, 3],
      [4, 15],
      [4, 31],
    ];
    for (const [cells, harmonics] of cases) {
      const mesh = cube(d, cells);
      const boundary = conditions(mesh, ([x]) => (x === 0 ? Infinity : 0));
      const parts: Parameters<typeof valuesOf>[2] = [[([x]) => x === 0, squareWave(harmonics !== 3)]];
      const { kept, tail } = valuesOf(mesh, { diffusivity: 1, capacity, boundary }, parts, harmonics).defect();
      expect(kept.energy).toBe(0);
      // Harmonic k is cosh(q (1 - x)) / cosh(q), with q^2 = -i kappa. Those beyond 4e4 are left out.
      const over = (term: (b: number) => number): number =>
        sqrt(
          sum(2e4, (i) =>
            2 * i + 1 > harmonics ? (8 / (PI * (2 * i + 1)) ** 2) * term(sqrt(4 * PI * capacity * (2 * i + 1))) : 0,
          ),
        );
      const ratio = (b: number, sign: number): number => (b > 40 ? 1 : (sinh(b) + sign * sin(b)) / (cosh(b) + cos(b)));
      const truth = { l2: over((b) => ratio(b, 1) / b), energy: over((b) => (b * ratio(b, -1)) / 2) };
      expectWithin(tail, truth, { l2: 2.5, energy: 2.6 });
    }
    expect(memoryUsage().used).toBe(0);
  });
});

describe("a square with one hot side", () => {
  const hot = (mesh: Mesh, diffusion: Diffusion): BoundaryValues =>
    valuesOf(mesh, diffusion, [[([, y]) => y === 0, pointwise(() => 1)]]);

  it.each([1, 4])("has infinite energy and a norm within the bound, with %i cells a side", (cells) => {
    const { kept, indicators } = hot(cube(2, cells), plain).defect();
    // The defect is a ramp of height 1/2 on each side of two corners. On the hot side its sine series is known.
    const h = 1 / cells;
    const ramps = (n: number): number => (2 / (n * PI)) * (cells === 1 ? 1 : 1 - sin(n * PI * h) / (n * PI * h));
    const ramp = (n: number): number => (1 / (n * PI)) * (1 - sin(n * PI * h) / (n * PI * h));
    const decay = (n: number, s: number): number =>
      (exp(-n * PI * s) - exp(-n * PI * (2 - s))) / (1 - exp(-2 * n * PI));
    const solution = (x: number, y: number): number =>
      sum(200, (i) => {
        const n = i + 1;
        const walls = ramp(n) * sin(n * PI * y) * (decay(n, x) + decay(n, 1 - x));
        return (n % 2) * ramps(n) * sin(n * PI * x) * decay(n, y) - walls;
      });
    const l2 = sqrt(
      sum(4096, (i) => solution(((i & 63) + 0.5) / 128, (((i >> 6) + 0.5) / 64) ** 2) ** 2 * ((i >> 6) + 0.5)) /
        2 ** 17,
    );
    expect(kept.energy).toBe(Infinity);
    expect(kept.l2).toBeGreaterThanOrEqual(l2);
    expect(indicators.filter((each) => each > 1e-20).length).toBeLessThanOrEqual(4);
  });

  it.each([1, 100, 0.01])("has a bound that falls where the indicators refine, at the contrast %f", (contrast) => {
    let mesh = cube(2, 4);
    const norms = [0, 1, 2, 3].map(() => {
      const diffusivity = Float64Array.from(cellCentres(mesh), ([, y]) => (y < 0.5 ? 1 : contrast));
      const { kept } = hot(mesh, { diffusivity, capacity: 1 }).defect();
      for (let step = 0; step < 6; step++) {
        const marks = Uint8Array.from(hot(mesh, plain).defect().indicators, (each) => Number(each > 1e-20));
        mesh = bisect(mesh, marks, { times: 2 }).mesh;
      }
      return kept.l2;
    });
    expect(norms[3]).toBeLessThan(norms[0] / 4);
  });
});

it("bounds a travelling wave whose higher harmonics are cut off", () => {
  const mesh = cube(2, 4);
  const amplitude =
    (k: number) =>
    ([x]: number[]): number[] => [cos(2 * k * x) / k ** 2, sin(2 * k * x) / k ** 2];
  const f = pointwise((x, _y, _z, t) => sum(4, (i) => cos((i + 1) * (2 * PI * t - 2 * x)) / (i + 1) ** 2));
  const none = valuesOf(mesh, plain, [], 4);
  const parts = [2, 3, 4].map((k) => solvedDefect(mesh, 4, plain, none, k, amplitude(k)));
  const truth = {
    l2: Math.hypot(...parts.map(({ l2 }) => l2)),
    energy: Math.hypot(...parts.map(({ energy }) => energy)),
  };
  expectWithin(valuesOf(mesh, plain, [[everywhere, f]], 1).defect().tail, truth, { l2: 8, energy: 12 });
});

it("gives the same for a product as for its samples", () => {
  const [space, wave] = [pointwise((x) => exp(x)), squareWave(true)];
  const f = { ...pointwise((x, _y, _z, t) => exp(x) * (t > 0.2 && t < 0.7 ? 1 : -1)), breakpoints: wave.breakpoints };
  const [a, b] = [f, { ...f, products: [{ space, time: wave }] }].map((each) => {
    const { kept, tail } = valuesOf(cube(2, 4), plain, [[everywhere, each]], 5).defect();
    return [kept.l2, kept.energy, tail.l2, tail.energy];
  });
  for (const [i, value] of a.entries()) expect(b[i] / value).toBeCloseTo(1, 6);
});

it("finds a jump between two faces that agree at their vertices", () => {
  const f = pointwise((x) => sin(2 * PI * x));
  expect(valuesOf(cube(3, 2), plain, [[([, y]) => y === 0, f]]).defect().kept.energy).toBe(Infinity);
});

it("refuses a facet that is free or listed twice", () => {
  const [mesh, f] = [cube(2, 1), pointwise(() => 1)];
  expect(() => valuesOf(mesh, { ...plain, boundary: conditions(mesh, () => 0) }, [[everywhere, f]])).toThrow(
    InputError,
  );
  expect(() =>
    valuesOf(mesh, plain, [
      [everywhere, f],
      [everywhere, f],
    ]),
  ).toThrow(/two values/);
});
