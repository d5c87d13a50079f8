import { hMatrix, type MatrixEntries } from "@proj/bem";
import { image, type Vectors, widthOf, zeros } from "@proj/linalg";
import { createRuntime, memoryUsage } from "@proj/runtime";
import { expect, test } from "vitest";
import { laneErrors, noise } from "./exact-rows";

type Kernel = (i: number, j: number) => readonly number[];

const evaluating =
  (kernel: Kernel): MatrixEntries["evaluate"] =>
  (rows, columns, out) => {
    for (let k = 0, parts = out.length / rows.length; k < rows.length; k++)
      out.set(kernel(rows[k], columns[k]), parts * k);
  };

function plainProduct(kernel: Kernel, rows: number, x: Vectors): Vectors {
  const { lanes, field, data } = x;
  const y = zeros({ rows, lanes, field });
  const width = widthOf(x);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < x.rows; j++) {
      const [re, im = 0] = kernel(i, j);
      for (let l = 0; l < lanes; l++) {
        const [a, b] = [data[width * j + l], field === "complex" ? data[width * j + lanes + l] : 0];
        y.data[width * i + l] += re * a - im * b;
        if (field === "complex") y.data[width * i + lanes + l] += re * b + im * a;
      }
    }
  }
  return y;
}

/** Points on a spiral in the plane, which crowd towards its centre. */
const spiral = Float64Array.from({ length: 1400 }, (_, k) => {
  const t = (k >> 1) / 40;
  return 0.7 ** t * (k % 2 ? Math.sin(t) : Math.cos(t));
});
const logarithm: Kernel = (i, j) => [
  i === j ? 0 : Math.log((spiral[2 * i] - spiral[2 * j]) ** 2 + (spiral[2 * i + 1] - spiral[2 * j + 1]) ** 2),
];
const planar = { field: "real", rows: { dimension: 2, lower: spiral }, evaluate: evaluating(logarithm) } as const;

test.each([1e-3, 1e-10])("a real symmetric kernel in the plane is compressed to %f", (tolerance) => {
  using A = hMatrix({ ...planar, symmetric: true }, { tolerance });
  const x = noise({ rows: 700, lanes: 3, field: "real" });
  expect(Math.max(...laneErrors(image(A, x), plainProduct(logarithm, 700, x)))).toBeLessThan(tolerance);
  expect(A.bytes / (8 * 700 ** 2)).toBeLessThan(tolerance > 1e-6 ? 0.06 : 0.25);
});

test("a complex rectangular matrix in space, and its transpose, act on any number of lanes and threads alike", async () => {
  const [p, q] = [430, 301].map((count, side) =>
    Float64Array.from({ length: 3 * count }, (_, k) => {
      const t = Math.floor(k / 3) / 30;
      return [t, Math.sin(t + side), side + 0.1 * Math.cos(40 * t)][k % 3];
    }),
  );
  const wave: Kernel = (i, j) => {
    const r = Math.sqrt(
      (p[3 * i] - q[3 * j]) ** 2 + (p[3 * i + 1] - q[3 * j + 1]) ** 2 + (p[3 * i + 2] - q[3 * j + 2]) ** 2,
    );
    return [Math.cos(2 * r) / r, Math.sin(2 * r) / r];
  };
  const [rows, columns] = [p, q].map((lower) => ({ dimension: 3, lower }));
  const matrix = { field: "complex", rows, columns, evaluate: evaluating(wave) } as const;
  using A = hMatrix(matrix, { tolerance: 1e-6 });
  using transposed = A.transposed();
  for (const lanes of [1, 2, 7, 37]) {
    const [x, y] = [301, 430].map((length) => noise({ rows: length, lanes, field: "complex" }));
    expect(Math.max(...laneErrors(image(A, x), plainProduct(wave, 430, x)))).toBeLessThan(1e-6);
    const back = plainProduct((j, i) => wave(i, j), 301, y);
    expect(Math.max(...laneErrors(image(transposed, y), back))).toBeLessThan(1e-6);
  }
  const x = noise({ rows: 301, lanes: 5, field: "complex" });
  const expected = image(A, x);
  const runtime = await createRuntime({ threads: 3 });
  using again = hMatrix(matrix, { tolerance: 1e-6 });
  const y = image(again, x);
  expect(Math.max(...laneErrors(y, expected))).toBe(0);
  A.apply(x, y, { factor: -1, accumulate: true });
  expect(y.data.every((value) => value === 0)).toBe(true);
  runtime.dispose();
});

test.each([1e-4, 1e-9])("a product that may err is in single precision, in any unit (stored to %f)", (tolerance) => {
  const huge: Kernel = (i, j) => [1e60 * logarithm(i, j)[0], 1e60];
  using A = hMatrix({ ...planar, field: "complex", symmetric: true, evaluate: evaluating(huge) }, { tolerance });
  for (const lanes of [1, 35]) {
    const x = noise({ rows: 700, lanes, field: "complex" });
    for (let k = 0; k < x.data.length; k++) x.data[k] *= 10 ** (-50 - 2 * (k % lanes));
    const y = zeros(x);
    A.apply(x, y, { tolerance: 1e-6 });
    const errors = laneErrors(y, image(A, x));
    expect(Math.max(...errors)).toBeLessThan(1e-6);
    expect(Math.min(...errors)).toBeGreaterThan(1e-9);
  }
});

test("parts of a block that share no row and no column are all found", () => {
  const lower = Float64Array.from({ length: 500 }, (_, i) => i);
  const interleaved: Kernel = (i, j) => [i % 3 === j % 3 ? (1 + (i % 3)) / (1 + Math.abs(i - j)) : 0];
  using A = hMatrix({ field: "real", rows: { dimension: 1, lower }, evaluate: evaluating(interleaved) });
  const x = noise({ rows: 500, lanes: 2, field: "real" });
  expect(Math.max(...laneErrors(image(A, x), plainProduct(interleaved, 500, x)))).toBeLessThan(1e-5);
});

test("bad input is refused, and leaves nothing behind", () => {
  const before = memoryUsage().used;
  expect(() => hMatrix(planar, { tolerance: 0 })).toThrow(/tolerance/);
  expect(() => hMatrix({ ...planar, rows: { dimension: 3, lower: spiral } })).toThrow(/places/);
  const broken = evaluating((i, j) => (Math.abs(i - j) > 400 ? [Number.NaN] : logarithm(i, j)));
  expect(() => hMatrix({ ...planar, evaluate: broken })).toThrow(/is NaN/);
  expect(memoryUsage().used).toBe(before);
});
