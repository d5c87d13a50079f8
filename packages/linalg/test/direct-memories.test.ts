// A file of its own, as the size of the memories has to be set before the first is made.
import { createRuntime, memoryUsage } from "@proj/runtime";
import { expect, test } from "vitest";
import { fromTriplets, image, ldlt, vectors } from "../src";

test("a factor spans several memories", async () => {
  const heapBytes = 2 ** 23;
  const runtime = await createRuntime({ heapBytes });
  const side = 24;
  const n = side ** 3;
  const rowIndex = Array.from({ length: n }, (_, i) => i);
  const columnIndex = [...rowIndex];
  for (const step of [1, side, side * side]) {
    for (let i = 0; i + step < n; i++) {
      if (Math.floor(i / step) % side === side - 1) continue;
      rowIndex.push(i, i + step);
      columnIndex.push(i + step, i);
    }
  }
  const values = rowIndex.map((_, k) => (k < n ? 6 : -1));
  const imaginary = rowIndex.map((_, k) => (k < n ? 1 : 0.1));
  const matrix = fromTriplets({ rows: n, columns: n, rowIndex, columnIndex, values, imaginary });
  const before = memoryUsage().used;

  const factor = ldlt(matrix);
  expect(memoryUsage().used - before).toBeGreaterThan(3 * heapBytes);
  expect(memoryUsage().memories).toBeGreaterThan(3);
  const data = Float64Array.from({ length: 4 * n }, (_, k) => Math.sin(k));
  const solution = image(factor, image(matrix, vectors(data, { lanes: 2, field: "complex" })));
  expect(solution.data.every((value, k) => Math.abs(value - data[k]) < 1e-12)).toBe(true);
  expect(factor.refinements).toBe(0);

  factor.dispose();
  expect(memoryUsage().used).toBe(before);
  runtime.dispose();
});
