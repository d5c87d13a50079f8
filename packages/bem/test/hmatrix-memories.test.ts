import { hMatrix } from "@proj/bem";
import { image } from "@proj/linalg";
import { createRuntime, memoryUsage, Scope } from "@proj/runtime";
import { expect, test } from "vitest";
import { laneErrors, noise } from "./exact-rows";

// It has a file of its own, as only a fresh process starts with small memories.
test("an H-matrix whose pieces and vectors lie in different memories gives the same product", async () => {
  const runtime = await createRuntime({ threads: 2, heapBytes: 2 ** 23 });
  using scope = new Scope();
  const n = 1500;
  const lower = Float64Array.from({ length: n }, (_, i) => i);
  const kernel = (i: number, j: number): number => 1 / (1 + Math.abs(i - j));
  // Ballast fills the memories between the full blocks and those of low rank.
  const progress = (share: number): void => {
    if (share === 0.4) for (let k = 0; k < 40; k++) scope.f64(2 ** 15);
  };
  const evaluate = (rows: Int32Array, columns: Int32Array, out: Float64Array): void => {
    for (let k = 0; k < rows.length; k++) out[k] = kernel(rows[k], columns[k]);
  };
  using A = hMatrix({ field: "real", rows: { dimension: 1, lower }, evaluate }, { tolerance: 1e-9, progress });
  expect(memoryUsage().memories).toBeGreaterThan(1);
  const x = noise({ rows: n, lanes: 1, field: "real" });
  const data = lower.map((i) => x.data.reduce((sum, value, j) => sum + kernel(i, j) * value, 0));
  expect(laneErrors(image(A, x), { ...x, data })[0]).toBeLessThan(1e-9);
  runtime.dispose();
});
