import {
  type AssemblyOptions,
  assemblyCost,
  type BoundaryOperator,
  boundaryOperators,
  type Combination,
  helmholtz,
  project,
  type SpacePair,
  singleLayer,
  solve,
} from "@proj/bem";
import { dofCoordinates, lagrange, piecewiseConstant, type Space } from "@proj/fem";
import { image } from "@proj/linalg";
import { box, createMesh, type Mesh } from "@proj/mesh";
import { createRuntime, MemoryError, memoryUsage, Scope } from "@proj/runtime";
import { expect, test } from "vitest";
import { exactRows, laneErrors, probes, rowErrors } from "./exact-rows";
import { ball, block, moved } from "./surfaces";

const LAYERS = [{ singleLayer: 1 }, { doubleLayer: 1 }, { adjointDoubleLayer: 1 }, { hypersingular: 1 }];

/** A long bar, which has blocks of low rank with few triangles. It is turned, so its faces are flat only to rounding. */
const bar = (cells: number) =>
  moved(block([0, 0, 0], [4, 0.2, 0.2], [cells, 1, 1]), (x, y, z) => [0.6 * x - 0.8 * z, y, 0.8 * x + 0.6 * z]);

/** An open strip of unit squares. */
function ribbon(length: number): Mesh {
  const { vertices: plane, vertexCount, cells } = box({ min: [0, 0], max: [length, 1], cells: [Math.ceil(length), 1] });
  const vertices = Array.from({ length: vertexCount }, (_, v) => [plane[2 * v], plane[2 * v + 1], 0]).flat();
  return createMesh({ dimension: 2, spaceDimension: 3, vertices, cells });
}

/** Both kinds of storage have the same rules, so cheap ones serve to compare them. */
const ROUGH = { singularPoints: 2, nearDegree: 2, separation: 0 };

function expectAgreement(spaces: SpacePair, sums: readonly Combination[], options: AssemblyOptions): void {
  using scope = new Scope();
  const [dense, compressed] = (["dense", "compressed"] as const).map((storage) =>
    boundaryOperators(spaces, sums, { ...options, quadrature: ROUGH, storage }).map((A) => scope.own(A)),
  );
  for (const [c, A] of compressed.entries()) {
    const x = probes(spaces.trial, A.field);
    const error = Math.max(...laneErrors(image(A, x), image(dense[c], x)));
    expect(error).toBeLessThan(options.tolerance as number);
    // Full blocks alone would be exact to rounding.
    expect(error).toBeGreaterThan(1e-13);
  }
}

const both = (space: Space): SpacePair => ({ test: space, trial: space });

test.each([
  ["a thin plate", block([0, 0, 0], [3, 0.4, 0.01], [30, 4, 1]), 3, 1e-4],
  ["a bar", bar(50), 0, 1e-8],
  ["a bar in a lossy medium", bar(50), [2, 3], 1e-5],
] as const)("the four compressed operators of %s agree with the dense ones", (_, mesh, wavenumber, tolerance) => {
  using space = lagrange(mesh);
  expectAgreement(both(space), LAYERS, { wavenumber, tolerance });
});

test("so do sums between two spaces, and those of a supplied Green's function", () => {
  using constants = piecewiseConstant(bar(40));
  using hats = lagrange(constants.mesh);
  const sum = { identity: 0.5, doubleLayer: -1, singleLayer: [0, 2] } as const;
  expectAgreement({ test: constants, trial: hats }, [sum], { wavenumber: 0, tolerance: 1e-5 });
  expectAgreement(both(hats), [{ ...sum, hypersingular: 1 }], { green: { ...helmholtz(2) }, tolerance: 1e-5 });
});

test.each([2, 3, 4])("so do those of curved elements of degree %i", (degree) => {
  using flat = lagrange(ribbon(40 / degree), { degree });
  const { mesh, element, cellDofs } = flat;
  const nodes = dofCoordinates(flat).map((x, k, all) => (k % 3 === 2 ? 0.3 * Math.sin(all[k - 2] + all[k - 1]) : x));
  using space = lagrange(mesh, { degree, geometry: { element, nodes, cellNodes: cellDofs } });
  const sum = { identity: 0.5, singleLayer: 1, doubleLayer: -1, adjointDoubleLayer: 2, hypersingular: [0, 1] } as const;
  expectAgreement(both(space), [sum], { wavenumber: 1, tolerance: 1e-6 });
});

test("products have the same bits on any number of threads, and agree with sampled rows", async () => {
  using space = lagrange(bar(60));
  const [sums, x] = [[{ doubleLayer: 1, hypersingular: 1 }], probes(space, "complex")];
  const options = { wavenumber: 2, quadrature: ROUGH, storage: "compressed" } as const;
  const rows = [0, 77, 130];
  const [exact] = exactRows(space, sums, options, x, rows);
  const results = [];
  for (const threads of [1, 3]) {
    const runtime = await createRuntime({ threads });
    using A = boundaryOperators(space, sums, options)[0];
    expect(Math.max(...rowErrors(A, x, rows, exact))).toBeLessThan(1e-5);
    results.push(image(A, x).data);
    runtime.dispose();
  }
  expect(results[1]).toEqual(results[0]);
});

test("the default storage is dense for few functions, and a tenth of that for many", () => {
  using few = lagrange(ball(8));
  using many = lagrange(block([0, 0, 0], [1, 1, 1], 32));
  expect(assemblyCost(few, LAYERS, { wavenumber: 2 }).storage).toBe("dense");
  const { storage, bytes } = assemblyCost(many, LAYERS, { wavenumber: 2 });
  expect(storage).toBe("compressed");
  expect(bytes).toBeLessThan(0.1 * 4 * 16 * many.size ** 2);
});

test("a solve that asks for more digits gets a more accurate matrix, of about the size predicted", () => {
  using space = piecewiseConstant(bar(50));
  const one = project(space, () => 1);
  const [usual, tight, dense] = ([1e-8, 1e-12, "dense"] as const).map((asked) => {
    const options = { wavenumber: 0, quadrature: ROUGH, storage: asked === "dense" ? asked : "compressed" } as const;
    using V = singleLayer(space, options);
    const tolerance = asked === "dense" ? 1e-12 : asked;
    return solve(V, one, { tolerance }).solution.coefficients;
  });
  expect(laneErrors(usual, dense)[0]).toBeGreaterThan(100 * laneErrors(tight, dense)[0]);
  const options = { wavenumber: 0, quadrature: ROUGH, storage: "compressed" } as const;
  using V: BoundaryOperator = boundaryOperators(space, [LAYERS[0]], options)[0];
  expect(Math.abs(Math.log2(assemblyCost(space, [LAYERS[0]], options).bytes / V.bytes))).toBeLessThan(0.6);
});

test("a compression that is too large, or cancelled, leaves nothing behind", async () => {
  using space = lagrange(bar(40));
  const options = { wavenumber: 0, quadrature: ROUGH, storage: "compressed" } as const;
  boundaryOperators(space, [LAYERS[0]], options)[0].dispose();
  const before = memoryUsage().used;
  const progress = (share: number): void => {
    if (share >= 0.4) throw new Error("Enough.");
  };
  expect(() => boundaryOperators(space, LAYERS, { ...options, progress })).toThrow("Enough.");
  const runtime = await createRuntime({ memoryLimit: before + 1e5 });
  expect(() => boundaryOperators(space, LAYERS, options)).toThrow(MemoryError);
  runtime.dispose();
  expect(memoryUsage().used).toBe(before);
});
