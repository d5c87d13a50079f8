// Random problems, approximations and choices of the free functions. The true error must lie within the bounds.
import { conforming, continuousVectors, type DiscontinuousOptions, fluxes, witnesses } from "@proj/estimators";
import { discontinuous, type InteriorPenaltyOptions, interpolant, raviartThomas, rotatedBilinear } from "@proj/fem";
import { type AnyMesh, boundaryMask, box, faceTopology, grid, isCubeMesh, refine, refineCubes } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { derivativesOf, type Known, Solved, wave } from "./dg-cases";
import type { Section } from "./report";
import { type Random, seeded } from "./seeded";

const SHAPES = ["intervals", "quadrilaterals", "triangles", "tetrahedra"] as const;
type Shape = (typeof SHAPES)[number];

const pick = <T>(random: Random, list: readonly T[]): T => list[Math.floor(random() * list.length)];

/** The unit cube, with faces on x = 1/2. */
function meshOf(shape: Shape, random: Random): AnyMesh {
  const d = [1, 2, 2, 3][SHAPES.indexOf(shape)];
  const cells = Array.from({ length: d }, (_, a) =>
    d === 3 ? 2 : a === 0 ? pick(random, [2, 4, 6]) : pick(random, [2, 3, 5]),
  );
  const extent = { min: Array(d).fill(0), max: Array(d).fill(1), cells };
  if (shape === "triangles" || shape === "tetrahedra") return box(extent);
  const bend = pick(random, [0, 0.05]);
  const map = (x: number, y: number): number[] =>
    [x + bend * Math.sin(2 * Math.PI * x) * (1 - y), y + bend * Math.sin(Math.PI * y) * x].slice(0, d);
  return grid({ ...extent, map });
}

/**
 * The diffusivity is a tensor times a number that may jump at x = 1/2, and the solution is a product of waves over that
 * number, plus a linear function. The waves vanish on fixed sides and at a jump.
 */
function problemOf(d: number, random: Random): (mesh: AnyMesh) => { known: Known; options: InteriorPenaltyOptions } {
  const axes = [0, 1, 2].slice(0, d);
  const sides = axes.map(() => [0, 1].map(() => pick(random, ["fixed", "fixed", "flux", "transfer"])));
  if (random() < 0.12) for (const pair of sides) pair.fill("flux");
  const scale = pick(random, [1e-6, 0.01, 0.01, 1, 300]);
  const contrast = pick(random, [1, 1, 1e-5, 100]);
  const skew = pick(random, [0, 0, 0.4]);
  const tensor = axes.map((a) => axes.map((b) => (a === b ? 1 + 8 * skew * a : skew)));
  const reaction = pick(random, [0, 0, 20 * scale]);
  const transfer = scale * pick(random, [0.1, 50]);
  const factors = sides.map(([low, high], a) => {
    if (a === 0 && contrast !== 1) return wave(2 * Math.PI);
    const phase = low === "fixed" ? 0 : random();
    return wave(high === "fixed" ? Math.PI * pick(random, [1, 2]) - phase : 1 + 3 * random(), phase);
  });
  const [offset, slope] = [random(), contrast === 1 ? random() : 0];
  const strength = (x: number): number => scale * (x > 0.5 ? contrast : 1);
  const value = (...point: number[]): number =>
    offset + slope * point[0] + (scale * derivativesOf(factors, point)()) / strength(point[0]);
  const gradient = (...point: number[]): number[] => {
    const u = derivativesOf(factors, point);
    return axes.map((a) => (a === 0 ? slope : 0) + (scale * u(a)) / strength(point[0]));
  };

  return (mesh) => {
    const { boundary, normals } = faceTopology(mesh);
    const where = (kind: string): Uint8Array =>
      boundaryMask(
        mesh,
        sides.flatMap((pair, a) =>
          pair.flatMap((own, end) => (own === kind ? [`${"xyz"[a]}${end ? "max" : "min"}`] : [])),
        ),
      );
    const transfers = Float64Array.from(where("transfer"), (flag) => flag * transfer);
    const corners = mesh.cells.length / mesh.cellCount;
    const ofCell = new Int32Array(mesh.cellCount).map((_, cell) =>
      Number(
        mesh.cells.subarray(corners * cell, corners * (cell + 1)).some((vertex) => mesh.vertices[d * vertex] > 0.501),
      ),
    );
    const tensors = [0, 1].map((x) => tensor.map((row) => row.map((entry) => entry * strength(x))));
    const contracted = (term: (a: number, b: number) => number): number =>
      axes.reduce((sum, a) => axes.reduce((inner, b) => inner + tensor[a][b] * term(a, b), sum), 0);
    const known: Known = {
      source: (...point) => reaction * value(...point) - scale * contracted(derivativesOf(factors, point)),
      value,
      flux(x, y, z, face) {
        const slopes = gradient(x, y, z);
        return (
          strength(x) * contracted((a, b) => normals[d * boundary[face] + a] * slopes[b]) +
          transfers[face] * value(x, y, z)
        );
      },
      exact: { value, gradient },
      degree: d === 3 ? 9 : 13,
    };
    const diffusivity = skew ? { tensors, ofCell } : Float64Array.from(ofCell, strength);
    return { known, options: { diffusivity, reaction, boundary: { fixed: where("fixed"), transfer: transfers } } };
  };
}

export interface Trial {
  readonly shape: Shape;
  readonly choices: readonly string[];
  /** Each over the true error. */
  readonly lower: number;
  readonly upper: number;
  readonly fault?: string;
}

export function trial(seed: number): Trial {
  using scope = new Scope();
  const random = seeded(seed);
  const shape = SHAPES[seed % 10 === 9 ? 3 : seed % 3];
  const mesh = meshOf(shape, random);
  const fine = isCubeMesh(mesh) ? refineCubes(mesh) : refine(mesh);
  const problem = problemOf(mesh.dimension, random);
  const degree = pick(random, shape === "tetrahedra" ? [1, 1, 2] : [1, 2]);
  const rotated = isCubeMesh(mesh) && mesh.dimension === 2 && random() < 0.2;
  const [interpolates, noise] = [random() < 0.2, pick(random, [0, 0, 1e-3, 0.3])];
  const solve = (on: AnyMesh): Solved => {
    const { known, options } = problem(on);
    const floats =
      !options.reaction && !options.boundary?.fixed?.includes(1) && !options.boundary?.transfer?.some(Boolean);
    const space = rotated && isCubeMesh(on) ? rotatedBilinear(on) : discontinuous(on, { degree });
    const given = floats || interpolates ? () => interpolant(space, known.exact.value) : undefined;
    return scope.own(new Solved(space, known, options, given));
  };
  const u = solve(mesh);
  // Noise that is smooth, and noise that is not.
  const smooth = interpolant(u.space, (x, y) => x * (1 - x) * (1 + y));
  const roughness = pick(random, [0, 1]);
  smooth.forEach((value, dof) => {
    u.values[dof] += noise * (value + roughness * (random() - 0.5));
  });

  const choices = {
    conforming: {
      averaged: () => conforming.averaged(),
      subdivided: () => conforming.subdivided({ most: shape === "tetrahedra" ? 2 : 3 }),
      projected: () => conforming.projected(),
      "projected in the form": () => conforming.projected({ in: "form" }),
      "projected on a finer mesh": () =>
        conforming.projected({ mesh: fine, in: pick(random, ["norm", "form"] as const) }),
    },
    flux: {
      averaged: () => fluxes.averaged(),
      finer: () => fluxes.finer(solve(fine)),
      lifted: () => fluxes.lifted(),
      minimised: () => fluxes.minimised(),
      "minimised, continuous": () => fluxes.minimised({ space: (on) => continuousVectors(on, { degree }) }),
      "minimised, lowest": () =>
        fluxes.minimised({ tolerance: 0.5, sweeps: 1, space: mesh.dimension < 3 ? raviartThomas : undefined }),
    },
    witness: { finer: () => witnesses.finer(solve(fine)), maximised: () => witnesses.maximised() },
  };
  const picked = Object.entries(choices).map(
    ([option, all]) => [option, ...pick(random, Object.entries(all))] as const,
  );
  const options: DiscontinuousOptions = Object.fromEntries(picked.map(([option, , make]) => [option, make()]));
  const { lower, upper, published, indicators, caveats } = u.bounds(options);
  const error = u.error();
  const chain = [published.lower, lower, error, upper, published.upper];
  const shares = indicators.reduce((sum, share) => sum + share) / upper ** 2;
  const holds = chain.every((value, k) => k === 0 || chain[k - 1] <= value * (1 + 1e-9)) && Math.abs(shares - 1) < 1e-9;
  return {
    shape,
    choices: picked.map(([option, name]) => `${option}: ${name}`),
    lower: lower / error,
    upper: upper / error,
    fault: holds && caveats.length === 0 ? undefined : `Seed ${seed} gives ${chain.join(", ")}. ${caveats.join(" ")}`,
  };
}

export function trials(count: number): Section {
  const all = Array.from({ length: count }, (_, seed) => trial(seed));
  const rows = SHAPES.map((shape) => {
    const own = all.filter((each) => each.shape === shape);
    const nearest = [Math.max(...own.map(({ lower }) => lower)), Math.min(...own.map(({ upper }) => upper))];
    return [
      shape,
      ...[own, own.filter(({ fault }) => fault)].map(({ length }) => String(length)),
      ...nearest.map((ratio) => ratio.toFixed(6)),
    ];
  });
  return {
    title: "Random problems, approximations and choices",
    header: ["Cells", "Trials", "Missed", "Greatest lower / error", "Least upper / error"],
    rows,
    failures: all.flatMap(({ fault }) => fault ?? []),
  };
}
