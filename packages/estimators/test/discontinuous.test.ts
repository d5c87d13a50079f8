import {
  conforming,
  discontinuousBounds,
  energyConstants,
  fluxes,
  markMaximum,
  solveAdaptively,
  witnesses,
} from "@proj/estimators";
import { cellRule, continuous, discontinuous, gaussLegendre, interiorPenalty, tabulate, vectorSpace } from "@proj/fem";
import { boundaryMask, box, lShape } from "@proj/mesh";
import { expect, test } from "vitest";
import { runExamples } from "../../../tools/checks/test/manual";
import { cheapChoices, defaults, intervals, lowestOrder, squares } from "../../../tools/validate/src/dg-bounds";
import { EXAMPLES, Solved, solved, unitGrid } from "../../../tools/validate/src/dg-cases";
import { trial } from "../../../tools/validate/src/dg-trials";
import { innerElement, piecewiseRule } from "../src/discontinuous/pieces";

test.each([intervals, squares, lowestOrder, cheapChoices, defaults].map((table) => [table.name, table]))(
  "the table %s holds on its first mesh",
  (_, table) => {
    const { rows, failures } = table(1);
    expect(rows.length).toBeGreaterThan(0);
    expect(failures).toEqual([]);
  },
);

test("the error lies within the bounds for random problems, perturbations and choices", () => {
  const all = Array.from({ length: 28 }, (_, seed) => trial(seed));
  expect(all.flatMap(({ fault }) => fault ?? [])).toEqual([]);
  expect(new Set(all.flatMap(({ choices }) => choices)).size).toBe(5 + 6 + 2);
});

test("the constants follow the diffusivity and the boundary", () => {
  const constants = (mesh, options) => {
    using space = discontinuous(mesh);
    using method = interiorPenalty(space, options);
    return energyConstants(method);
  };
  const square = unitGrid(3);
  expect(constants(unitGrid(3, 1), {}).friedrichs).toBeCloseTo(1 / Math.PI, 9);
  expect(constants(square, { diffusivity: 0.01 }).friedrichs).toBeCloseTo(10 / (Math.PI * Math.SQRT2), 9);
  const open = constants(square, { boundary: { fixed: boundaryMask(square, ["xmin", "ymin", "ymax"]) } });
  expect(open.friedrichs).toBeCloseTo(2 / (Math.PI * Math.sqrt(5)), 9);
  expect(open.trace / Math.sqrt(Math.tanh(Math.PI) / Math.PI)).toSatisfy((ratio) => ratio >= 1 && ratio < 1.5);
});

test("the bounds of the zero function are its error where that is the first eigenfunction", () => {
  // Here the Friedrichs inequality is an equality, so a smaller constant would break the bound.
  const value = (x) => Math.sin(Math.PI * x);
  const known = {
    source: (x) => 0.01 * Math.PI ** 2 * value(x),
    exact: { value, gradient: (x) => Math.PI * Math.cos(Math.PI * x) },
  };
  using u = new Solved(discontinuous(unitGrid(16, 1)), known, { diffusivity: 0.01 }, () => new Float64Array(32));
  const { lower, published } = u.bounds({ flux: fluxes.averaged() });
  expect(published.upper / u.error()).toBeCloseTo(1, 8);
  expect(lower / u.error()).toBeCloseTo(1, 5);
});

test("the subdivision takes the parts of least energy, as a direct sum over the pieces finds them", () => {
  // One interval of degree 1 with zero boundary values: v is u at the inner nodes of m parts, and 0 at the ends.
  const { points, weights } = gaussLegendre(3);
  const energy = (u, f, m) => {
    const node = (j) => (j % m === 0 ? 0 : u[0] + ((u[1] - u[0]) * j) / m);
    let sum = 0;
    for (let j = 0; j < m; j++) {
      sum += (m * (node(j + 1) - node(j)) ** 2) / 2;
      for (const [q, s] of points.entries())
        sum -= (weights[q] / m) * f((j + s) / m) * ((1 - s) * node(j) + s * node(j + 1));
    }
    return sum;
  };
  using space = discontinuous(unitGrid(1, 1));
  using method = interiorPenalty(space);
  const found = [1, 8, 20, 45, 400].map((size) => {
    const [u, source] = [Float64Array.of(1, 1.5), (x) => size * (1 + x)];
    const energies = [1, 2, 3, 4, 5, 6, 7, 8].map((m) => energy(u, source, m));
    const { parts } = discontinuousBounds(method, { source }, u, { conforming: conforming.subdivided() });
    expect(parts[0]).toBe(1 + energies.indexOf(Math.min(...energies)));
    return parts[0];
  });
  expect(new Set(found).size).toBeGreaterThan(3);
});

test.each([
  ["squares", unitGrid(1)],
  ["triangles", box({ min: [0, 0], max: [1, 1], cells: 1 })],
  ["tetrahedra", box({ min: [0, 0, 0], max: [1, 1, 1], cells: 1 })],
])("the functions inside subdivided %s obey the divergence theorem", (_, mesh) => {
  using space = discontinuous(mesh, { degree: 2 });
  const [d, n] = [mesh.dimension, space.element.size];
  const rule = piecewiseRule(space, cellRule(mesh, 4), 3);
  const { values, derivatives } = tabulate(innerElement(space, 3), rule);
  const integral = (f) => rule.weights.reduce((sum, weight, q) => sum + weight * f(q), 0);
  for (let i = 0; i < n; i++) {
    const whole = integral((q) => values[q * n + i]);
    expect(Math.abs(whole)).toBeGreaterThan(1e-5);
    for (let a = 0; a < d; a++)
      expect(integral((q) => rule.points[d * q + a] * derivatives[(q * d + a) * n + i])).toBeCloseTo(-whole, 12);
  }
});

test("the lifted flux of a step is the step over the width", () => {
  // A unit step between two intervals lifts to a gradient of 2 at it and -1 at the far ends, over their length.
  using space = discontinuous(unitGrid(2, 1));
  using method = interiorPenalty(space);
  const lifted = fluxes.lifted();
  let nodal;
  const find = (given, owner) => {
    const flux = lifted.find(given, owner);
    nodal = [...flux.values];
    return flux;
  };
  discontinuousBounds(method, { value: (x) => x }, Float64Array.of(0, 0, 1, 1), { flux: { find } });
  expect(nodal).toEqual([-2, 4, -2].map((value) => expect.closeTo(value, 12)));
});

test("the adaptive loop does not stop at a peak that its quadrature has only grazed, nor run on at a jump", () => {
  const adapted = (source) =>
    solveAdaptively(box({ min: [0, 0], max: [1, 1], cells: 2 }), () => ({ source }), {
      tolerance: 0.1,
      maxUnknowns: 300,
    });
  expect(adapted((x, y) => 1e3 * Math.exp(-3000 * ((x - 0.31) ** 2 + (y - 0.23) ** 2))).converged).toBe(false);
  const { converged, bounds } = adapted((x) => Number(x > 0.45));
  expect([converged, bounds.guaranteed]).toEqual([true, false]);
});

test("assumptions that fail are named", () => {
  using space = discontinuous(unitGrid(3));
  using fixed = interiorPenalty(space);
  using floating = interiorPenalty(space, { boundary: { fixed: new Uint8Array(12) } });
  const caveats = (method, data) => {
    const bounds = discontinuousBounds(method, data, new Float64Array(space.size));
    expect(bounds.guaranteed).toBe(bounds.caveats.length === 0);
    return bounds.caveats.join();
  };
  expect(caveats(fixed, { value: (x, y) => x * y })).toBe("");
  expect(caveats(fixed, { value: (x) => x * x })).toMatch(/misses the boundary values/);
  expect(caveats(fixed, { source: (x) => Number(x > 0.45) })).toMatch(/disagree about the data/);
  // Odd about the middle of each cell and face, so that every Gauss rule finds the true mean of zero.
  const wave = (x) => Math.sin(24 * Math.PI * x);
  for (const source of [wave, (x, y) => wave(x) * wave(y)]) expect(caveats(fixed, { source })).toMatch(/disagree/);
  expect(caveats(floating, { flux: wave })).toMatch(/disagree/);
  expect(caveats(floating, { source: () => 1, flux: () => -0.25 })).toBe("");
  expect(caveats(floating, { source: () => 1 })).toMatch(/adds up to 1, so there is no solution/);
});

test("what would break the guarantee is refused", () => {
  using u = solved(unitGrid(2), 1, EXAMPLES.sines);
  using broken = discontinuous(u.space.mesh);
  const wrongFluxes = [continuous, () => vectorSpace(broken, { derivative: "divergence" })];
  for (const space of wrongFluxes)
    expect(() => u.bounds({ flux: fluxes.minimised({ space }) })).toThrow(/not in H\(div\)/);
  expect(() => u.bounds({ conforming: { find: () => u } })).toThrow(/not continuous/);
  expect(() => u.bounds({ witness: witnesses.maximised({ mesh: unitGrid(3) }) })).toThrow(/not nested/);
  expect(() => u.bounds({ constants: { friedrichs: 0 } })).toThrow(/positive/);
  expect(() => discontinuousBounds(u.method, {}, u.values.with(3, Number.NaN))).toThrow(/16 finite values/);
});

test("maximum marking takes the cells near the largest", () => {
  expect([...markMaximum(Float64Array.of(1, 8, 3.9, 4), 0.5)]).toEqual([1, 3]);
});

test("the adaptive loop refines at the corner of an L, and says when its budget is spent", () => {
  const solve = (options) =>
    solveAdaptively(lShape({ cells: 2 }), () => ({ source: () => 1 }), { degree: 2, ...options });
  const { converged, bounds, history, mesh } = solve({ tolerance: 0.03 });
  expect([converged, bounds.upper <= 0.03, history.at(-2).upper > 0.03]).toEqual([true, true, true]);
  // Uniform meshes need over 150 cells for this.
  expect(mesh.cellCount).toBeLessThan(80);
  expect(solve({ tolerance: 0.03, maxUnknowns: 40 }).converged).toBe(false);
});

test("the adaptive loop halves intervals, here with fluxes at both ends", () => {
  const problem = () => ({ source: () => -2, flux: (x) => 2 * x, boundary: { fixed: new Uint8Array(2) } });
  const { mesh, solution, bounds } = solveAdaptively(unitGrid(2, 1), problem, { tolerance: 0.05 });
  // The solution is x^2, whose interpolant has the error h / sqrt 3.
  expect([mesh.cellCount, bounds.guaranteed]).toEqual([16, true]);
  expect(bounds.lower).toBeCloseTo(1 / (16 * Math.sqrt(3)), 8);
  expect(solution.at(-1) - solution[0]).toBeCloseTo(1, 8);
});

test("the examples of docs/two-sided.md check their own answers", () => runExamples("two-sided.md", 3));
