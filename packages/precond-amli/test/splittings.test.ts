import {
  assemble,
  discontinuous,
  forms,
  interiorPenalty,
  lagrange,
  raviartThomas,
  splitDofs,
  whitney,
} from "@proj/fem";
import { fromTriplets, image, submatrix, vectors } from "@proj/linalg";
import {
  box,
  createCubeMesh,
  disk,
  faceTopology,
  grid,
  type Mesh,
  refine,
  refineCubes,
  reorder,
  subdivide,
} from "@proj/mesh";
import { memoryUsage, Scope } from "@proj/runtime";
import { describe, expect, test } from "vitest";
import { LinePivot, Links } from "../src/geometric/lines";
import {
  type AmliOptions,
  amli,
  discontinuousSplitting,
  exactPivot,
  flexibleSteps,
  fluxSplitting,
  polynomial,
  provedParameter,
  reactionDiffusionGuarantee,
  reactionDiffusionSplitting,
  unstabilized,
} from "../src/index";
import {
  faceForm,
  faceSteps,
  fluxSteps,
  gmshSection,
  jumps,
  majorantProblem,
  type NodalProblem,
  nodalSteps,
  nodalSystem,
  noise,
  sheared,
  squares,
  thesisProblem,
  triangles,
} from "./splitting-cases";

function expectFlat(counts: number[], most: number): void {
  expect(Math.max(...counts), `${counts}`).toBeLessThanOrEqual(Math.min(most, counts[0] + 4));
}

describe("linear triangles", () => {
  test.each([1, 2, 5])("the line pivot inverts paths and cycles, in %i lanes", (lanes) => {
    // A cycle of 3, a path of 3, a cycle of 4 and a single unknown, interleaved.
    const pairs = [0, 5, 5, 9, 9, 0, 7, 1, 1, 4, 2, 10, 3, 6, 10, 3, 6, 2];
    const [links, diagonal] = [new Links(11), noise(11).map((x) => 3 + x)];
    const [rowIndex, columnIndex, values] = [[...diagonal.keys()], [...diagonal.keys()], [...diagonal]];
    for (let k = 0; k < pairs.length; k += 2) {
      links.set(pairs[k], pairs[k + 1], Math.cos(k));
      rowIndex.push(pairs[k], pairs[k + 1]);
      columnIndex.push(pairs[k + 1], pairs[k]);
      values.push(Math.cos(k), Math.cos(k));
    }
    using C = fromTriplets({ rows: 11, columns: 11, rowIndex, columnIndex, values });
    using pivot = new LinePivot(diagonal, links, { scale: 2 });
    const x = vectors(noise(11 * lanes), { lanes });
    for (const [k, half] of image(pivot, image(C, x)).data.entries()) expect(2 * half).toBeCloseTo(x.data[k], 13);
  });

  function analysis(problem: NodalProblem, options: AmliOptions) {
    using scope = new Scope();
    const { A, splitting } = nodalSystem(problem, scope);
    using B = amli(A, { splitting, ...options });
    return { proof: B.proof(), ...B.estimate({ steps: 100 }) };
  }
  const fifth = { stabilizer: polynomial({ degree: 5, alpha: 0.95 }) };

  test("the spectrum on 27 by 27 squares is that of an independent code", () => {
    const [lines, exact] = [fifth, { ...fifth, pivot: exactPivot }].map((each) =>
      analysis(thesisProblem("a", 3), each),
    );
    for (const [k, value] of [lines.least, lines.greatest, exact.least, exact.greatest].entries())
      expect(value).toBeCloseTo([0.1096, 0.9813, 0.3917, 1][k], 3);
  });

  test("the published method needs no more steps than Wolfmayr (2014) reports, and its V-cycle grows", () => {
    const counts = (name: "a" | "b", options: AmliOptions) =>
      [2, 3, 4].map((l) => nodalSteps(thesisProblem(name, l), options, "ones"));
    expect(counts("a", fifth)).toEqual([15, 21, 21]);
    expect(counts("b", fifth)).toEqual([18, 21, 21]);
    expect(counts("a", { stabilizer: unstabilized })).toEqual([15, 24, 30]);
  });

  test.each([0, 1])(
    "with %i sweeps the spectrum lies within the proved bound, on skewed cells with a tensor",
    (sweeps) => {
      const mesh = subdivide(sheared(disk({ radii: [1], size: 0.8 }), 0.7, 0.2), 3, 2);
      const diffusivity = {
        tensors: [
          [
            [1, 3],
            [3, 10],
          ],
        ],
      };
      const problem = { mesh, diffusivity, reaction: jumps(mesh.cellCount, mesh.cellCount / 81, 1e5), sweeps };
      const guarantee = reactionDiffusionGuarantee(mesh, problem, { degree: 5 });
      if (!guarantee.applies) throw new Error(guarantee.reason);
      expect(guarantee.cbs).toBeCloseTo(20 / 21, 10);
      const { proof, least, greatest } = analysis(problem, {
        stabilizer: polynomial({ degree: 5, alpha: guarantee.alpha }),
      });
      if (!proof.applies) throw new Error(proof.reason);
      expect(proof.condition).toBeLessThan((1 + 1e-12) * guarantee.condition);
      expect(greatest).toBeLessThan(1 + 1e-9);
      expect(least).toBeGreaterThan(1 / proof.condition);
    },
  );

  const nine = subdivide(triangles(3), 3);
  test.each<[RegExp, NodalProblem]>([
    [/varies inside/, { mesh: nine, diffusivity: noise(nine.cellCount).map((x) => 1 + x) }],
    [/3D/, { mesh: refine(box({ min: [0, 0, 0], max: [1, 1, 1], cells: 5 })) }],
    [/no uniform refinement/, { mesh: triangles(25) }],
    [/not nested/, { mesh: refine(disk({ radii: [1], size: 0.5 })) }],
    [/fixed vertices/, { mesh: nine, free: Int32Array.from(Array(100).keys()).filter((v) => v !== 3) }],
  ])("outside the proof it says %s, and still solves", (reason, problem) => {
    const verdict = { applies: false, reason: expect.stringMatching(reason) };
    expect(reactionDiffusionGuarantee(problem.mesh, problem, { degree: 5 })).toEqual(verdict);
    expect(analysis(problem, { stabilizer: unstabilized }).proof).toEqual(verdict);
    expect(nodalSteps(problem)).toBeLessThan(20);
  });

  test("the guarantee needs a degree in the window, and the proof the matrix of the problem", () => {
    const verdict = (mesh: Mesh, degree: number) =>
      reactionDiffusionGuarantee(mesh, { reaction: 1 }, { degree, pivot: "exact" });
    expect(verdict(nine, 5)).toMatchObject({ applies: true, condition: expect.closeTo(86.4331104727917, 6) });
    for (const degree of [4, 9])
      expect(verdict(nine, degree)).toMatchObject({ reason: expect.stringMatching(/only 5 to 8/) });
    expect(verdict(triangles(8), 3)).toMatchObject({ reason: expect.stringMatching(/three parts/) });
    using space = lagrange(nine);
    using A = assemble(space, [forms.sum(forms.stiffness(), forms.mass(2))])[0];
    using B = amli(A, { splitting: reactionDiffusionSplitting(nine, { reaction: 1 }) });
    expect(B.proof()).toMatchObject({ reason: expect.stringMatching(/not that of/) });
    expect(() => amli(A, { splitting: reactionDiffusionSplitting(triangles(8)) })).toThrow(/100 rows.*81 unknowns/);
    expect(() => reactionDiffusionSplitting(nine, { free: Int32Array.of(2, 1) })).toThrow(/out of order/);
  });

  test.each([0, 1e12])("from Gmsh with jumps of 1e6 and the reaction %d the steps stay flat", (reaction) => {
    const coarse = gmshSection();
    const counts = [1, 2].map((times) => {
      const mesh = refine(coarse, times);
      return nodalSteps({ mesh, diffusivity: jumps(mesh.cellCount, coarse.cellCount, 1e6), reaction });
    });
    expectFlat(counts, 15);
  });

  test("a floating problem, and five parts, are solved", () => {
    using scope = new Scope();
    const mesh = subdivide(triangles(2), 5, 2);
    const { A, splitting } = nodalSystem({ mesh, free: Int32Array.from(Array(mesh.vertexCount).keys()) }, scope);
    using B = amli(A, { splitting });
    expect(B.solve(image(A, vectors(noise(A.rows))), { tolerance: 1e-6 }).report.iterations).toBeLessThan(15);
  });
});

describe("fluxes", () => {
  test("on squares the steps are within 2 of those of Kraus and Tomar (2008)", () => {
    const linear = polynomial({ degree: 2, alpha: provedParameter({ cbs: 3 / 8, degree: 2 })?.alpha });
    for (const [stabilizer, published] of [
      [flexibleSteps(2), 5],
      [linear, 5],
      [unstabilized, 5],
    ] as const)
      expect(fluxSteps(majorantProblem(32), { stabilizer })).toBeLessThanOrEqual(published + 2);
  });

  const kite = createCubeMesh({
    dimension: 2,
    vertices: [0, 0, 2, 0, 1, 2, 1, 0, 1.5, 1, 0.5, 1, 1, 0.7],
    cells: [0, 3, 6, 5, 4, 6, 3, 1, 6, 4, 2, 5],
  });
  describe.each([1e-12, 1, 1e12])("with the mass %d", (mass) => {
    test.each([
      ["an odd grid", () => raviartThomas(squares([45, 27]))],
      ["quadrilaterals around a point", () => raviartThomas(refineCubes(refineCubes(refineCubes(refineCubes(kite)))))],
      ["thin triangles", () => raviartThomas(refine(sheared(triangles(3), 0, 1e-3), 3))],
      ["three parts", () => raviartThomas(subdivide(triangles(2), 3, 2))],
      ["curl-curl on a renumbered disk", () => whitney(reorder(refine(disk({ radii: [1], size: 0.6 }), 3)), 1)],
    ])("%s takes few steps", (_, space) => expect(fluxSteps({ space: space(), mass })).toBeLessThanOrEqual(14));
  });

  test("fixed edges may cover half of a coarse one, and the proof holds with them", () => {
    using space = raviartThomas(refine(triangles(3), 2));
    const { free } = splitDofs(
      space,
      Uint8Array.from(faceTopology(space.mesh).boundary, (_, k) => Number(k % 3 > 0)),
    );
    const form = forms.sum(forms.mass(noise(space.mesh.cellCount).map((x) => 1 + x)), forms.stiffness());
    using whole = assemble(space, [form])[0];
    using A = submatrix(whole, free);
    const options = { pivot: exactPivot, stabilizer: polynomial({ degree: 2, alpha: "proved" }) };
    using B = amli(A, { ...options, splitting: fluxSplitting(space, { free, form, coarsestSize: 0 }) });
    const [proof, { least, greatest }] = [B.proof(), B.estimate()];
    if (!proof.applies) throw new Error(proof.reason);
    expect([B.levels.length, least > 1 / proof.condition, greatest < 1 + 1e-8]).toEqual([3, true, true]);
  });

  test("other spaces are refused", () => {
    using higher = raviartThomas(squares(2), { order: 1 });
    using solid = whitney(box({ min: [0, 0, 0], max: [1, 1, 1], cells: 1 }), 1);
    for (const space of [higher, solid]) expect(() => fluxSplitting(space)).toThrow(/not for/);
  });
});

describe("discontinuous elements", () => {
  test("the steps are flat for both elements, and fewest with harmonic interpolation", () => {
    for (const bilinear of [false, true])
      expectFlat(
        [9, 17].map((n) => faceSteps({ mesh: squares(n), bilinear, penalty: 10 })),
        8,
      );
    const [mean, centre] = (["mean", "centre"] as const).map((interpolation) =>
      faceSteps({ mesh: squares(17), penalty: 10, interpolation }),
    );
    expect([centre > 8, centre < mean, mean <= 22]).toEqual([true, true, true]);
  });

  test("grids of any size and shape", () => {
    for (const cells of [
      [16, 16],
      [22, 13],
      [40, 6],
      [30, 3],
    ])
      expect(faceSteps({ mesh: squares(cells, cells[1] / cells[0]) })).toBeLessThanOrEqual(10);
    const map = (r: number, angle: number): number[] => [r * Math.cos(angle), r * Math.sin(angle)];
    const mesh = grid({ min: [1, 0], max: [2, 1], cells: [14, 19], map });
    const { vertices, cells, cellCount } = mesh;
    // The same cells, in another order and each from another corner.
    const shuffled = cells.map((_, k) => cells[4 * ((5 * (k >> 2)) % cellCount) + ((k + (k >> 2)) & 3)]);
    expect(faceSteps({ mesh: createCubeMesh({ dimension: 2, vertices, cells: shuffled }) })).toBe(faceSteps({ mesh }));
  });

  test("elasticity converges, warns when nearly incompressible, and frees its memory", () => {
    const before = memoryUsage().used;
    expect(faceSteps({ mesh: squares(12), poisson: 0.33, penalty: 10 })).toBeLessThanOrEqual(14);
    expect(memoryUsage().used).toBeLessThanOrEqual(before);
    using scope = new Scope();
    const warnings = (poisson: number) =>
      discontinuousSplitting(faceForm({ mesh: squares(2), poisson }, scope)).warnings;
    expect([warnings(0.4), warnings(0.45)]).toEqual([[], [expect.stringMatching(/0\.45/)]]);
  });

  test("triangles are refused", () => {
    using space = discontinuous(triangles(4));
    using form = interiorPenalty(space, { diffusivity: 1 });
    using A = form.matrix();
    expect(() => amli(A, { splitting: discontinuousSplitting(form) })).toThrow(/columns and lines/);
  });
});
