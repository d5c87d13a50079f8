import { image, Renumbering, zeros } from "@proj/linalg";
import { expect, test } from "vitest";
import { fromList, random, randomVectors, scattered } from "./support";

test("a scattered band becomes a band again, and the same operator", () => {
  // Two pieces with a band of 5, a row that is long, and a last one that is empty.
  const [rows, next, list] = [4001, random(1), []];
  for (let i = 0; i < 4000; i++) {
    const reach = i === 500 ? 100 : 5;
    for (let j = Math.max(0, i - reach); j <= Math.min(3999, i + reach); j++)
      if (i < 1500 === j < 1500) list.push([i, j, next()]);
  }
  using band = fromList(rows, rows, list);
  expect(Renumbering.of(band)).toBeUndefined();
  using A = scattered(band);
  using renumbering = Renumbering.of(A);
  const { rowStart, columnIndex } = renumbering.matrix.pattern;
  let widest = 0;
  for (let row = 0; row < rows; row++)
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) widest = Math.max(widest, Math.abs(columnIndex[k] - row));
  expect(widest).toBeLessThan(250);
  const x = randomVectors({ rows, lanes: 3, field: "complex" });
  const [y, expected] = [zeros(x), image(A, x)];
  renumbering.around(renumbering.matrix, x, y);
  expect(y.data.every((value, i) => Math.abs(value - expected.data[i]) < 1e-13)).toBe(true);
});
