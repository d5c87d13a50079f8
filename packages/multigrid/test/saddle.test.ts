import { combine, complex, dots, gmres, image, Pencil, rowRange, SparseMatrix } from "@proj/linalg";
import { coarsen, saddleCycle } from "@proj/multigrid";
import { createRuntime } from "@proj/runtime";
import { expect, test } from "vitest";
import { randomVectors } from "../../linalg/test/support";
import { gridMatrices } from "./grid";

const shifts = [0, [0, -1e2], [5, 1e4]];

/** A sensor on the first third of the rows, and an actuator on the last. */
function problem(n) {
  const { K, M } = gridMatrices(2, n);
  const part = (third) => {
    const { rowStart, columnIndex } = M.pattern;
    const inside = (row) => Math.floor((3 * row) / M.rows) === third;
    const values = new Float64Array(M.values.length);
    for (let row = 0; row < M.rows; row++) {
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
        if (inside(row) && inside(columnIndex[k])) values[k] = 1e3 * M.values[k];
    }
    return new SparseMatrix(K.pattern, values);
  };
  const [upper, lower] = [part(0), part(2)];
  const halves = (x) => [rowRange(x, 0, K.rows), rowRange(x, K.rows, 2 * K.rows)];
  const apply = (x, out) => {
    const [[y, q], [top, bottom]] = [halves(x), halves(out)];
    combine(1, image(upper, y), 1, image(new Pencil(K, M, shifts.map(complex.conj)), q), top);
    combine(1, image(new Pencil(K, M, shifts), y), -1, image(lower, q), bottom);
  };
  return {
    A: { rows: 2 * K.rows, columns: 2 * K.rows, field: "complex", apply },
    preconditioner: saddleCycle(coarsen(K, { shifted: M }), { shifts, upper, lower }),
    b: randomVectors({ rows: 2 * K.rows, lanes: shifts.length, field: "complex" }),
  };
}

test.each([8, 30, 120])("an optimality system on %i cells a side takes few steps", (n) => {
  const { A, preconditioner, b } = problem(n);
  expect(gmres(A, b, { preconditioner }).report.iterations).toBeLessThanOrEqual(15);
});

test("the cycle is Hermitian, and does not depend on the threads", async () => {
  const { preconditioner, b } = problem(100);
  const images = [];
  for (const threads of [1, 3]) {
    await createRuntime({ threads });
    images.push(image(preconditioner, b));
  }
  expect(images[0].data.every((value, i) => value === images[1].data[i])).toBe(true);
  for (const [re, im] of dots(b, images[0])) expect(Math.abs(im / re)).toBeLessThan(1e-10);
});
