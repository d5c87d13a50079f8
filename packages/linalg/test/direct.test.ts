import { createRuntime, InputError, MemoryError, memoryUsage } from "@proj/runtime";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  analyze,
  type Field,
  fromTriplets,
  image,
  ldlt,
  nestedDissection,
  SparseMatrix,
  type SparsePattern,
  type Vectors,
  vectors,
} from "../src";

type Edge = readonly [number, number];
interface Graph {
  readonly n: number;
  readonly edges: readonly Edge[];
}

function generator(seed: number): () => number {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return state / 2 ** 32 + 0.5;
  };
}

function grid(...sides: number[]): Graph {
  const n = sides.reduce((product, side) => product * side);
  const edges: Edge[] = [];
  let step = 1;
  for (const side of sides) {
    for (let v = 0; v < n; v++) if (Math.floor(v / step) % side < side - 1) edges.push([v, v + step]);
    step *= side;
  }
  return { n, edges };
}

function randomGraph(n: number, degree: number, seed: number): Graph {
  const random = generator(seed);
  const pick = (): number => Math.floor(n * random());
  const edges = Array.from({ length: Math.floor((n * degree) / 2) }, (): Edge => [pick(), pick()]);
  return { n, edges: edges.filter(([i, j]) => i !== j) };
}

const star = (n: number): Graph => ({ n, edges: Array.from({ length: n - 1 }, (_, v): Edge => [0, v + 1]) });

const clique = (n: number): Graph => ({
  n,
  edges: Array.from({ length: n }, (_, i) => Array.from({ length: i }, (_, j): Edge => [i, j])).flat(),
});

/** A path whose vertices each touch six of `count` hubs, in turn. */
function hubs(count: number, length: number): Graph {
  const spokes = Array.from({ length: 6 * length }, (_, k): Edge => [Math.floor(k / 6), length + (k % count)]);
  return { n: length + count, edges: [...grid(length).edges, ...spokes] };
}

const union = (...graphs: Graph[]): Graph =>
  graphs.reduce((a, b) => ({
    n: a.n + b.n,
    edges: a.edges.concat(b.edges.map(([i, j]): Edge => [a.n + i, a.n + j])),
  }));

/** A graph Laplacian with random weights, plus `shift` times the identity. */
function laplacian({ n, edges }: Graph, field: Field = "real", shift = 0.1): SparseMatrix {
  const random = generator(n);
  const rowIndex = Array.from({ length: n }, (_, i) => i);
  const columnIndex = [...rowIndex];
  const values = rowIndex.map(() => shift);
  const imaginary = rowIndex.map(() => shift);
  for (const [i, j] of edges) {
    const [re, im] = [0.5 + random(), 2 * random() - 1];
    rowIndex.push(i, j, i, j);
    columnIndex.push(i, j, j, i);
    values.push(re, re, -re, -re);
    imaginary.push(im, im, -im, -im);
  }
  const parts = field === "complex" ? { values, imaginary } : { values };
  return fromTriplets({ rows: n, columns: n, rowIndex, columnIndex, ...parts });
}

function fromRows(rows: number[][], imaginary?: number[][]): SparseMatrix {
  return fromTriplets({
    rows: rows.length,
    columns: rows[0].length,
    rowIndex: rows.flatMap((row, i) => row.map(() => i)),
    columnIndex: rows.flatMap((row) => row.map((_, j) => j)),
    values: rows.flat(),
    imaginary: imaginary?.flat(),
  });
}

function randomVectors(rows: number, lanes: number, field: Field): Vectors {
  const length = rows * lanes * (field === "complex" ? 2 : 1);
  return vectors(Float64Array.from({ length }, generator(lanes)), { lanes, field });
}

const distance = (p: Vectors, q: Vectors): number =>
  p.data.reduce((most, value, i) => Math.max(most, Math.abs(value - q.data[i])), 0);

/** How far the factor is from undoing the matrix. */
function errorOf(matrix: SparseMatrix, factor: ReturnType<typeof ldlt>, lanes = 1, field = matrix.field): number {
  const x = randomVectors(matrix.rows, lanes, field);
  return distance(image(factor, image(matrix, x)), x);
}

/** The entries of L, by playing the elimination on sets. */
function plainFill({ rows, rowStart, columnIndex }: SparsePattern, order: Int32Array): number {
  const position = new Int32Array(rows);
  for (const [k, v] of order.entries()) position[v] = k;
  const columns = Array.from(order, (v, k) => {
    const neighbours = columnIndex.slice(rowStart[v], rowStart[v + 1]).map((u) => position[u]);
    return new Set(neighbours.filter((i) => i > k));
  });
  let entries = rows;
  for (const column of columns) {
    entries += column.size;
    const next = Math.min(...column);
    for (const i of column) if (i !== next) columns[next].add(i);
  }
  return entries;
}

function fillOf(graph: Graph): number {
  using matrix = laplacian(graph);
  using analysis = analyze(matrix.pattern);
  return analysis.factorEntries;
}

const graphs = fc
  .tuple(fc.integer({ min: 0, max: 600 }), fc.constantFrom(0, 0.7, 2, 3, 8), fc.nat())
  .map(([n, degree, seed]) => randomGraph(n, degree, seed));
const field = fc.constantFrom<Field>("real", "complex");

describe("nested dissection", () => {
  test("is a permutation, whose fill the analysis states", () => {
    const property = fc.property(graphs, (graph) => {
      using matrix = laplacian(graph);
      using analysis = analyze(matrix.pattern);
      const order = nestedDissection(matrix.pattern);
      expect(order.toSorted()).toEqual(Int32Array.from(order.keys()));
      expect(analysis.factorEntries).toBe(plainFill(matrix.pattern, order));
    });
    fc.assert(property, { seed: 2, numRuns: 40 });
  });

  test("fills a square grid like n log n and a cube like n^(4/3)", () => {
    // George's dissection of a k by k grid gives 31/4 k^2 log2 k; a band would give k^3.
    const perNode = [64, 128, 256].map((k) => fillOf(grid(k, k)) / k ** 2);
    expect(perNode[1] - perNode[0]).toBeLessThan(31 / 4);
    expect(perNode[2] - perNode[1]).toBeLessThan(31 / 4);
    expect(perNode[2]).toBeLessThan(29);
    for (const k of [12, 24]) expect(fillOf(grid(k, k, k))).toBeLessThan(5.8 * k ** 4);
  });

  test("is not disturbed by separate components, lone unknowns or a dense row", () => {
    const square = grid(40, 40);
    const alone = fillOf(square);
    expect(fillOf(union(square, { n: 3000, edges: [] }, square, square))).toBeLessThan(3000 + 3.2 * alone);
    expect(fillOf({ n: 1600, edges: [...square.edges, ...star(1600).edges] })).toBeLessThan(1.1 * alone + 1600);
    expect(fillOf(star(5000))).toBe(9999);
    expect(fillOf(union(...Array<Graph>(20).fill(star(200))))).toBe(20 * 399);
  });
});

describe("ldlt", () => {
  test("solves on random graphs, for any number of lanes", () => {
    const property = fc.property(graphs, fc.integer({ min: 1, max: 9 }), field, field, (graph, lanes, own, other) => {
      using matrix = laplacian(graph, own);
      using factor = ldlt(matrix);
      expect(factor.refinements).toBe(0);
      expect(errorOf(matrix, factor, lanes, own === "complex" ? own : other)).toBeLessThan(1e-11);
    });
    fc.assert(property, { seed: 3, numRuns: 60 });
  });

  test.each<[string, Graph]>([
    ["nothing", { n: 0, edges: [] }],
    ["one unknown", { n: 1, edges: [] }],
    ["a diagonal", { n: 9001, edges: [] }],
    ["a path", grid(9001)],
    ["a star", star(9001)],
    ["full blocks", union(clique(129), clique(263))],
    ["a path with hubs", hubs(1100, 3000)],
    ["two bodies", union(grid(19, 17, 18), grid(70, 61))],
    ["a graph with no small separator", randomGraph(2500, 6, 1)],
  ])("solves on %s", (_, graph) => {
    for (const field of ["real", "complex"] as const) {
      using matrix = laplacian(graph, field);
      using factor = ldlt(matrix);
      expect(factor.refinements).toBe(0);
      expect(errorOf(matrix, factor, 3)).toBeLessThan(1e-9);
    }
  });

  test("shares one analysis between factors, which outlive it and their matrices", () => {
    const before = memoryUsage().used;
    const graph = grid(12, 11, 13);
    const matrices = [laplacian(graph), laplacian(graph, "complex", 2)];
    const analysis = analyze(matrices[0].pattern);
    const held = memoryUsage().used;
    const factors = matrices.map((matrix) => ldlt(matrix, { analysis }));
    expect((memoryUsage().used - held) / (3 * analysis.factorBytes("real"))).toBeCloseTo(1, 1);
    const x = randomVectors(graph.n, 2, "complex");
    const images = matrices.map((matrix) => image(matrix, x));
    for (const thing of [analysis, ...matrices]) thing.dispose();
    for (const [k, factor] of factors.entries()) {
      expect(distance(image(factor, images[k]), x)).toBeLessThan(1e-12);
      factor.dispose();
    }
    expect(memoryUsage().used).toBe(before);
  });

  test("does not depend on the units of the unknowns", () => {
    using matrix = laplacian(grid(30, 30));
    const random = generator(5);
    const units = Float64Array.from({ length: 900 }, () => 10 ** (60 * random() - 30));
    const { rowStart, columnIndex } = matrix.pattern;
    const values = matrix.values.slice();
    for (let i = 0; i < 900; i++) {
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) values[k] *= units[i] * units[columnIndex[k]];
    }
    using scaled = new SparseMatrix(matrix.pattern, values);
    using factor = ldlt(scaled);
    const x = image(factor, image(scaled, vectors(units.map((unit) => 1 / unit))));
    expect(Math.max(...x.data.map((value, i) => Math.abs(value * units[i] - 1)))).toBeLessThan(1e-12);
  });

  test("solves an indefinite matrix, and refines where small pivots cost digits", () => {
    using helmholtz = laplacian(grid(50, 50), "real", -1);
    using factor = ldlt(helmholtz);
    expect(errorOf(helmholtz, factor)).toBeLessThan(1e-7);
    using delicate = fromRows([
      [1e-9, 1.1, 0.7],
      [1.1, 1e-9, 1.3],
      [0.7, 1.3, 1e-9],
    ]);
    using refined = ldlt(delicate);
    expect(refined.refinements).toBeGreaterThan(0);
    expect(errorOf(delicate, refined, 3, "complex")).toBeLessThan(1e-11);
  });

  test("refuses what it cannot solve, and keeps no memory", () => {
    const hollow = (diagonal: number): SparseMatrix => {
      const entry = (i: number, j: number): number => (i === j ? diagonal : Math.sin(1 + (i + 1) * (j + 1)));
      return fromRows(Array.from({ length: 6 }, (_, i) => Array.from({ length: 6 }, (_, j) => entry(i, j))));
    };
    const identity = [
      [1, 0],
      [0, 1],
    ];
    const skew = [
      [0, 1],
      [-1, 0],
    ];
    const triangle = { rows: 2, columns: 2, values: [1, 1, 1] };
    const cases: [SparseMatrix, RegExp][] = [
      [hollow(0), /pivot of unknown \d is zero/],
      [hollow(1e-30), /pivoting/],
      [laplacian(union(grid(40, 40), { n: 1, edges: [] }), "real", 0), /pivot of unknown 1600/],
      [laplacian(grid(15, 15, 15), "real", 0), /singular/],
      [laplacian(grid(60, 60), "complex", 0), /singular/],
      [fromRows([[Number.NaN]]), /Entry \(0, 0\).*not finite/],
      [fromRows([[1, 2]]), /not square/],
      [fromRows(skew), /not symmetric/],
      [fromRows(identity, skew), /without conjugation/],
      [fromTriplets({ ...triangle, rowIndex: [0, 0, 1], columnIndex: [0, 1, 1] }), /\(0, 1\) but not \(1, 0\)/],
      [fromTriplets({ ...triangle, rowIndex: [0, 1, 1], columnIndex: [0, 0, 1] }), /\(1, 0\) but not \(0, 1\)/],
    ];
    for (const [matrix, message] of cases) {
      const before = memoryUsage().used;
      expect(() => ldlt(matrix)).toThrow(message);
      expect(memoryUsage().used).toBe(before);
      matrix.dispose();
    }
    using path = laplacian(grid(4));
    using other = laplacian(star(4));
    using analysis = analyze(path.pattern);
    using factor = ldlt(path, { analysis });
    expect(() => ldlt(other, { analysis })).toThrow(/another pattern/);
    expect(() => image(factor, randomVectors(5, 1, "real"))).toThrow(InputError);
  });

  test("reports progress, and can be cancelled at any report", () => {
    using matrix = laplacian(grid(17, 17, 17));
    const before = memoryUsage().used;
    const fractions: number[] = [];
    ldlt(matrix, { progress: (fraction) => fractions.push(fraction) }).dispose();
    expect(fractions.every((fraction, k) => fraction >= (fractions[k - 1] ?? 0) - 1e-12)).toBe(true);
    expect(fractions.at(-1)).toBe(1);
    for (const limit of [0.1, 0.4, 0.8, 1]) {
      const progress = (fraction: number): void => {
        if (fraction >= limit) throw new Error("Stopped.");
      };
      expect(() => ldlt(matrix, { progress })).toThrow("Stopped.");
      expect(memoryUsage().used).toBe(before);
    }
  });

  test("fits in the bytes that the analysis states, and asks for them first", async () => {
    using matrix = laplacian(grid(20, 20, 20), "complex");
    using analysis = analyze(matrix.pattern);
    const needed = memoryUsage().used + analysis.bytes("complex");
    await createRuntime({ memoryLimit: needed - 1 });
    expect(() => ldlt(matrix, { analysis })).toThrow(MemoryError);
    const runtime = await createRuntime({ memoryLimit: needed });
    ldlt(matrix, { analysis }).dispose();
    runtime.dispose();
  });

  test("gives the same bits on any number of threads", async () => {
    using matrix = laplacian(grid(23, 23, 23), "complex");
    const results: Vectors[] = [];
    for (const threads of [1, 3]) {
      const runtime = await createRuntime({ threads });
      using factor = ldlt(matrix);
      results.push(image(factor, randomVectors(matrix.rows, 3, "complex")));
      runtime.dispose();
    }
    expect(distance(results[0], results[1])).toBe(0);
  });
});
