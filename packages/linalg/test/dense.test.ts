import { createRuntime, InputError, memoryUsage } from "@proj/runtime";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DenseMatrix, denseProduct, type Field, image, lu, multiplyDense, type Vectors, vectors } from "../src";

function noise(length: number, seed: number): Float64Array {
  let state = seed + 1;
  return Float64Array.from({ length }, () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return state / 2 ** 31;
  });
}

function randomMatrix(rows: number, columns: number, field: Field, seed = 0): DenseMatrix {
  const imaginary = field === "complex" ? noise(rows * columns, seed + 1000) : undefined;
  return new DenseMatrix({ rows, columns }, noise(rows * columns, seed), imaginary);
}

const randomVectors = (rows: number, lanes: number, field: Field): Vectors =>
  vectors(noise(rows * lanes * (field === "complex" ? 2 : 1), 77), { lanes, field });

/** The columns of a matrix as complex vectors. */
function columnsOf({ rows, columns, values, imaginary }: DenseMatrix): Vectors {
  const data = new Float64Array(2 * rows * columns);
  for (let i = 0; i < rows; i++) {
    data.set(values.slice(i * columns, (i + 1) * columns), 2 * i * columns);
    if (imaginary) data.set(imaginary.slice(i * columns, (i + 1) * columns), (2 * i + 1) * columns);
  }
  return { rows, lanes: columns, field: "complex", data };
}

function plainProduct(
  { rows, columns, values, imaginary }: DenseMatrix,
  { lanes, field, data }: Vectors,
): Float64Array {
  const width = field === "complex" ? 2 * lanes : lanes;
  const y = new Float64Array(rows * width);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      for (let c = 0; c < width; c++) y[i * width + c] += values[i * columns + j] * data[j * width + c];
      for (let c = 0; imaginary && c < lanes; c++) {
        y[i * width + c] -= imaginary[i * columns + j] * data[j * width + lanes + c];
        y[i * width + lanes + c] += imaginary[i * columns + j] * data[j * width + c];
      }
    }
  }
  return y;
}

const distance = (p: Float64Array, q: Float64Array): number =>
  p.reduce((most, value, i) => Math.max(most, Math.abs(value - q[i])), 0);

const size = fc.integer({ min: 0, max: 41 });
const field = fc.constantFrom<Field>("real", "complex");
const lanes = fc.integer({ min: 1, max: 11 });
const runs = { seed: 1, numRuns: 120 };

describe("products", () => {
  test("of matrices agree with a plain loop", () => {
    const property = fc.property(size, size, size, field, field, (rows, inner, columns, left, right) => {
      using a = randomMatrix(rows, inner, left, 1);
      using b = randomMatrix(inner, columns, right, 2);
      using c = denseProduct(a, b);
      expect(distance(columnsOf(c).data, plainProduct(a, columnsOf(b)))).toBeLessThan(1e-12);
    });
    // The examples cross the edge of every kind of block.
    fc.assert(property, {
      ...runs,
      examples: [
        [131, 259, 70, "real", "real"],
        [130, 131, 67, "complex", "complex"],
        [9, 5, 1031, "complex", "complex"],
      ],
    });
  });

  test("of arrays scale, accumulate, and overwrite what is not a number", () => {
    const shape = { rows: 31, inner: 300, columns: 601 };
    using a = randomMatrix(shape.rows, shape.inner, "real");
    const b = randomVectors(shape.inner, shape.columns, "real");
    const c = new Float64Array(shape.rows * shape.columns).fill(Number.NaN);
    multiplyDense({ ...shape, a: a.values, b: b.data, c, factor: 3 });
    multiplyDense({ ...shape, a: a.values, b: b.data, c, factor: -2, accumulate: true });
    expect(distance(c, plainProduct(a, b))).toBeLessThan(1e-11);
  });

  test("with vectors agree with a plain loop", () => {
    const property = fc.property(size, size, lanes, field, field, (rows, columns, lanes, own, other) => {
      using a = randomMatrix(rows, columns, own);
      const x = randomVectors(columns, lanes, own === "complex" ? own : other);
      const y = image(a, x);
      a.apply(x, y, { factor: -3, accumulate: true });
      const expected = plainProduct(a, x).map((value) => -2 * value);
      expect(distance(y.data, expected)).toBeLessThan(1e-11);
    });
    fc.assert(property, { ...runs, examples: [[333, 517, 4, "complex", "complex"]] });
  });

  test("take one array as both parts of a matrix", () => {
    using real = randomMatrix(5, 5, "real");
    using a = new DenseMatrix(real, real.values, real.values);
    const x = randomVectors(5, 2, "complex");
    expect(distance(image(a, x).data, plainProduct(a, x))).toBeLessThan(1e-14);
  });

  test("refuse shapes that do not fit", () => {
    using a = randomMatrix(2, 3, "complex");
    const four = new Float64Array(4);
    expect(() => new DenseMatrix({ rows: 2, columns: 3 }, four)).toThrow(InputError);
    expect(() => DenseMatrix.zeros({ rows: -1, columns: -1 })).toThrow(InputError);
    expect(() => DenseMatrix.zeros({ rows: 1e7, columns: 1e7 })).toThrow(/needs about/);
    expect(() => denseProduct(a, a)).toThrow(InputError);
    expect(() => image(a, randomVectors(3, 1, "real"))).toThrow(InputError);
    expect(() => multiplyDense({ rows: 2, columns: 2, inner: 2, a: four, b: four, c: four })).toThrow(/overwrite/);
    expect(() => lu(a)).toThrow(/square/);
  });
});

describe("lu", () => {
  test("leaves a residual of the size of rounding", () => {
    const property = fc.property(size, lanes, field, field, (n, lanes, own, other) => {
      using a = randomMatrix(n, n, own, n);
      // Without row exchanges the first pivot would be zero.
      if (n > 1) for (const part of [a.values, a.imaginary]) part?.fill(0, 0, 1);
      using factor = lu(a);
      const b = randomVectors(n, lanes, own === "complex" ? own : other);
      const x = image(factor, b);
      const largest = x.data.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
      expect(distance(plainProduct(a, x), b.data)).toBeLessThanOrEqual(1e-14 * n * largest);
    });
    fc.assert(property, {
      ...runs,
      examples: [
        [401, 11, "real", "complex"],
        [263, 19, "complex", "complex"],
      ],
    });
  });

  test("is not misled by scale", () => {
    using a = new DenseMatrix({ rows: 2, columns: 2 }, new Float64Array(4), Float64Array.of(1e200, 0, 0, 1e-200));
    using factor = lu(a);
    const x = image(factor, vectors(Float64Array.of(0, 1e200, 0, 1e-200), { field: "complex" }));
    expect(distance(x.data, Float64Array.of(1, 0, 1, 0))).toBeLessThan(1e-15);
  });

  test("names a dependent column or an entry that is not finite, and keeps no memory", () => {
    using rounded = new DenseMatrix({ rows: 3, columns: 3 }, Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8, 9));
    using large = randomMatrix(200, 200, "real");
    for (let i = 0; i < 200; i++) large.values[200 * i + 150] = large.values[200 * i + 3] / 3;
    const before = memoryUsage().used;
    expect(() => lu(rounded)).toThrow(/singular: column 2 /);
    expect(() => lu(large)).toThrow(/singular: column 150 /);
    for (let k = 0; k < 25; k++) {
      for (const bad of [Number.NaN, Infinity]) {
        using a = randomMatrix(5, 5, "real");
        a.values[k] = bad;
        expect(() => lu(a)).toThrow(`Entry (${Math.floor(k / 5)}, ${k % 5})`);
      }
    }
    expect(memoryUsage().used).toBe(before);
  });

  test("gives the same bits on any number of threads", async () => {
    using a = randomMatrix(400, 400, "complex");
    const results: Float64Array[] = [];
    for (const threads of [1, 3]) {
      const runtime = await createRuntime({ threads });
      using factor = lu(a);
      results.push(image(a, image(factor, randomVectors(400, 17, "complex"))).data);
      runtime.dispose();
    }
    expect(distance(results[0], results[1])).toBe(0);
  });
});
