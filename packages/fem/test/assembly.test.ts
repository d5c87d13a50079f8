import { assemble, cellQuadrature, derivative, forms, lagrange, lumpedMass, mass, stiffness, whitney } from "@proj/fem";
import { zeros } from "@proj/linalg";
import { type Mesh, translate } from "@proj/mesh";
import { createRuntime, InputError, memoryUsage, Scope } from "@proj/runtime";
import { describe, expect, test } from "vitest";
import { cornersOf, dense, dot, expectClose, hatFunctions, MESHES, noise, shuffled, unitBox } from "./support";

function plainLoop(mesh: Mesh, w: Float64Array, entry: (i: number, j: number, g: number[][]) => number): Float64Array {
  const out = new Float64Array(mesh.vertexCount ** 2);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const { measure, gradients } = hatFunctions(mesh, cell);
    const corners = [...cornersOf(mesh, cell).entries()];
    for (const [i, row] of corners) {
      for (const [j, column] of corners)
        out[row * mesh.vertexCount + column] += w[cell] * measure * entry(i, j, gradients);
    }
  }
  return out;
}

describe.each(MESHES)("on %s", (_, mesh) => {
  const n = mesh.dimension + 1;
  const axis = mesh.spaceDimension - 1;
  const w = noise(mesh.cellCount);

  test("the closed forms and the general path equal a plain loop", () => {
    using space = lagrange(mesh);
    const expected = [
      plainLoop(mesh, w, (i, j, g) => dot(g[i], g[j])),
      plainLoop(mesh, w, (i, j) => (i === j ? 2 : 1) / (n * (n + 1))),
      plainLoop(mesh, w, (_, j, g) => g[j][axis] / n),
      plainLoop(mesh, w, (i, j, g) => g[i][0] * g[j][1]),
    ];
    const [test, trial] = [0, 1].map((component) => ({ of: "derivative", component }) as const);
    const list = [forms.stiffness(w), forms.mass(w), forms.derivative(axis, w), { test, trial, coefficient: w }];
    for (const degree of [undefined, 2, 7]) {
      for (const [k, matrix] of assemble(space, list, { degree }).entries()) {
        expect(matrix.pattern).toBe(space.pattern);
        expectClose(dense(matrix), expected[k]);
      }
    }
    expect(space.pattern.columnIndex.length).toBe(expected[1].filter((x) => x !== 0).length);
  });

  test("a complex coefficient gives the matrices of its parts, and lumping keeps the measure", () => {
    using space = lagrange(mesh);
    const matrix = stiffness(space, { re: 3, im: w });
    expectClose(
      matrix.values,
      stiffness(space).values.map((x) => 3 * x),
    );
    expect(matrix.imaginary).toEqual(stiffness(space, w).values);
    const shares = new Float64Array(space.size);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      for (const v of cornersOf(mesh, cell)) shares[v] += (w[cell] * hatFunctions(mesh, cell).measure) / n;
    }
    expectClose(lumpedMass(space, w), shares);
  });
});

test("a mesh far from the origin loses nothing", () => {
  const near = unitBox(3, 4);
  const far = translate(near, [2 ** 30, -(2 ** 31), 2 ** 29]);
  for (const degree of [undefined, 3]) {
    const [a, b] = [near, far].map((mesh) => assemble(lagrange(mesh), [forms.stiffness()], { degree })[0].values);
    expect(b).toEqual(a);
  }
});

test("results are the same to the last bit on any number of threads", async () => {
  const meshes = [unitBox(3, 12), shuffled(unitBox(3, 12))];
  const results: Buffer[] = [];
  for (const threads of [1, 2, 3]) {
    const runtime = await createRuntime({ threads });
    const arrays = meshes.flatMap((mesh) => {
      const space = lagrange(mesh);
      const loads = zeros({ rows: space.size, lanes: 3, field: "real" });
      cellQuadrature(space, 2).addLoads(0, mesh.cellCount, noise(12 * mesh.cellCount), loads);
      return [stiffness(space, noise(mesh.cellCount)).values, mass(whitney(mesh, 1)).values, loads.data];
    });
    results.push(Buffer.concat(arrays.map((array) => new Uint8Array(array.slice().buffer))));
    runtime.dispose();
  }
  expect(results.map((bytes) => bytes.equals(results[0]))).toEqual([true, true, true]);
});

test("a matrix outlives its space, and disposing of all returns the memory", () => {
  const before = memoryUsage().used;
  {
    using scope = new Scope();
    const space = lagrange(unitBox(2, 8));
    const [, M] = assemble(space, [forms.stiffness(), forms.mass()]).map((matrix) => scope.own(matrix));
    space.dispose();
    expect(M.diagonal().reduce((sum, x) => sum + x)).toBeCloseTo(1 / 2, 14);
  }
  expect(memoryUsage().used).toBe(before);
});

test("bad coefficients and forms are refused", () => {
  using space = lagrange(unitBox(2, 2));
  expect(() => mass(space, new Float64Array(3))).toThrow(/each of the 8 cells/);
  expect(() => mass(space, new Float64Array(8).fill(NaN, 5, 6))).toThrow(/NaN in cell 5/);
  expect(() => mass(space, { re: 1, im: Infinity })).toThrow(InputError);
  expect(() => derivative(space, 2)).toThrow(/no component 2/);
  expect(() => assemble(space, [{ ...forms.mass(), trial: { of: "derivative" } }])).toThrow(InputError);
});
