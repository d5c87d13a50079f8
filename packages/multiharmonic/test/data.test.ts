import { cellwiseLoads } from "@proj/fem";
import { box } from "@proj/mesh";
import { gradientLoads, harmonicData, pointHarmonics, pointwise } from "@proj/multiharmonic";
import { InputError, memoryUsage, Scope } from "@proj/runtime";
import { expect, test } from "vitest";

const { PI, sin, cos, exp, sqrt } = Math;
const unitBox = (dimension, cells) => box({ min: Array(dimension).fill(0), max: Array(dimension).fill(1), cells });
const smooth = (f) => ({ ...pointwise(f), smoothInSpace: true });
const signal = (h, hints = {}) => ({ ...pointwise((_x, _y, _z, t) => h(t)), ...hints });
const ONE = smooth(() => 1);
const upTo = (n) => Array.from({ length: n + 1 }, (_, k) => k);

function sumOf(...pairs) {
  const unused = () => expect.unreachable("Products are sampled factor by factor.");
  return { sample: unused, products: pairs.map(([space, time]) => ({ space, time })) };
}

/** The integral over the mesh of each amplitude, as [re, im]. */
function totals({ loads: { data, lanes } }) {
  const sums = upTo(lanes - 1).map(() => [0, 0]);
  for (const [n, value] of data.entries()) sums[n % lanes][Math.floor(n / lanes) % 2] += value;
  return sums;
}

/** On a mesh of measure 1 with period 1, the distance that the totals and the norm prove. */
function provedError(data, exact, squaredNorm) {
  const square = totals(data).reduce(
    (sum, [re, im], k) => sum + (k ? 0.5 : 1) * ((re - exact(k)[0]) ** 2 + (im - exact(k)[1]) ** 2),
    0,
  );
  return Math.max(sqrt(square), Math.abs(sqrt(data.squaredNorm) - sqrt(squaredNorm)));
}

/** The amplitude of the indicator of the times from a to b. */
const window = (a, b) => (k) =>
  k === 0
    ? [b - a, 0]
    : [(sin(2 * PI * k * b) - sin(2 * PI * k * a)) / (PI * k), (cos(2 * PI * k * a) - cos(2 * PI * k * b)) / (PI * k)];

test.each([0.1, 0.25, 1 / PI, 0.2501])("a square wave from t = %d has its series, with or without hints", (start) => {
  const wave = signal((t) => (t > start && t < start + 0.5 ? 1 : -1));
  const hinted = { ...wave, breakpoints: () => [start, start + 0.5] };
  const exact = (k) => (k % 2 ? window(start, start + 0.5)(k).map((part) => 2 * part) : [0, 0]);
  const edge = {
    dimension: 1,
    spaceDimension: 2,
    vertices: Float64Array.of(0, 0, 0.6, 0.8),
    cells: Int32Array.of(0, 1),
  };
  for (const [f, most] of [
    [sumOf([ONE, hinted]), 1e-10],
    [sumOf([ONE, wave]), 1e-9],
    [hinted, 1e-6],
    [wave, 1e-3],
  ] as const) {
    using data = harmonicData(edge, [{ f }], { period: 1, harmonics: 5 });
    expect(provedError(data, exact, 1)).toBeLessThan(data.error);
    expect(data.error).toBeLessThan(most);
    expect(Math.abs(data.tail - sqrt(1 - (8 / PI ** 2) * (1 + 1 / 9 + 1 / 25)))).toBeLessThan(data.error);
  }
});

test.each([8, 12, 32, 33, 61, 104])("harmonic %i is not mistaken for a lower one", (k) => {
  using data = harmonicData(unitBox(2, 2), [{ f: sumOf([ONE, signal((t) => cos(k * t))]) }], {
    period: 2 * PI,
    harmonics: 2,
  });
  expect(Math.max(...totals(data).flat().map(Math.abs))).toBeLessThan(1e-10);
  expect(data.tail).toBeCloseTo(sqrt(PI), 10);
});

test("a signal with thousands of knots has its hundreds of harmonics", () => {
  const [knots, k0] = [3000, 211];
  const joined = (t) => {
    const n = Math.floor(t * knots);
    return (
      (n + 1 - t * knots) * cos((2 * PI * k0 * n) / knots) + (t * knots - n) * cos((2 * PI * k0 * (n + 1)) / knots)
    );
  };
  const time = signal(joined, {
    breakpoints: () =>
      upTo(knots)
        .slice(1, -1)
        .map((n) => n / knots),
  });
  using data = harmonicData(unitBox(2, 1), [{ f: sumOf([ONE, time]) }], { period: 1, harmonics: 300 });
  const angle = (PI * k0) / knots;
  const exact = (k) => [k === k0 ? (sin(angle) / angle) ** 2 : 0, 0];
  expect(provedError(data, exact, (2 + cos(2 * angle)) / 6)).toBeLessThan(data.error);
  expect(data.error).toBeLessThan(1e-9);
});

test.each([0.5, 0.123, 0.999])("an enclosure reveals a short pulse at t = %d", (centre) => {
  const pulse = (gap) => exp(-1e10 * gap ** 2);
  const enclose = (_boxes, [from, to], { lower, upper }) => {
    lower.fill(pulse(Math.max(centre - from, to - centre)));
    upper.fill(pulse(Math.max(0, from - centre, centre - to)));
  };
  const time = signal((t) => pulse(t - centre), { enclose, smoothInSpace: true });
  for (const f of [sumOf([ONE, time]), time]) {
    using data = harmonicData(unitBox(2, 1), [{ f }], { period: 1, harmonics: 0 });
    expect(provedError(data, () => [sqrt(PI / 1e10), 0], sqrt(PI / 2e10))).toBeLessThan(data.error);
    expect(data.error).toBeLessThan(1e-5 * sqrt(data.squaredNorm));
  }
});

test.each([0, 3])("a front that sweeps the square is within its estimate, with %i harmonics", (harmonics) => {
  const f = { ...pointwise((x, _y, _z, t) => Number(x < t)), switches: [smooth((x, _y, _z, t) => x - t)] };
  using data = harmonicData(unitBox(2, 3), [{ f }], { period: 1, harmonics, tolerance: 0.01 });
  expect(provedError(data, (k) => (k ? [0, -1 / (PI * k)] : [0.5, 0]), 0.5)).toBeLessThan(data.error);
  // The window from x to 1 has the squared amplitudes 2 (1 - cos(2 pi k x)) / (pi k)^2.
  const kept = upTo(harmonics).reduce((sum, k) => sum + (k ? 1 / (PI * k) ** 2 : 1 / 3), 0);
  expect(Math.abs(data.tail - sqrt(0.5 - kept))).toBeLessThan(data.error);
  expect(data.resolved).toBe(true);
});

/** The squared norm of each harmonic, from its projection and remainders on cells of equal measure. */
function squaresOf({ values, remainders }, { cellCount, dimension }) {
  const { lanes, data } = values;
  const corners = dimension + 1;
  const squares = new Float64Array(lanes);
  for (let cell = 0; cell < cellCount; cell++) {
    for (let column = 0; column < 2 * lanes; column++) {
      const own = upTo(dimension).map((k) => data[(cell * corners + k) * 2 * lanes + column]);
      const square = own.reduce((a, b) => a + b) ** 2 + own.reduce((a, b) => a + b * b, 0);
      squares[column % lanes] += square / (corners * (corners + 1) * cellCount);
      if (column < lanes) squares[column] += remainders[cell * lanes + column];
    }
  }
  return squares;
}

const travelling = smooth((x, _y, _z, t) => x + cos(2 * PI * (x - t)) + sin(6 * PI * t));
const separated = sumOf(
  [smooth((x) => x), signal(() => 1)],
  [smooth((x) => cos(2 * PI * x)), signal((t) => cos(2 * PI * t))],
  [smooth((x) => sin(2 * PI * x)), signal((t) => sin(2 * PI * t))],
  [ONE, signal((t) => sin(6 * PI * t))],
);

test.each([
  ["a wave in 2D", travelling, 2, 4, 2],
  ["a wave in 3D", travelling, 3, 2, 2],
  ["its products", separated, 3, 2, 2],
  ["a wave that is too large to store", travelling, 2, 48, 114],
])("%s has loads, projections and norms that agree", (_name, f, dimension, cells, harmonics) => {
  using scope = new Scope();
  const mesh = unitBox(dimension, cells);
  const half = (side) => Int32Array.from(upTo(mesh.cellCount - 1).filter((cell) => cell % 2 === side));
  const pieces = harmonics > 2 ? [{ f, factor: -2 }] : [0, 1].map((side) => ({ f, members: half(side), factor: -2 }));
  const data = scope.own(harmonicData(mesh, pieces, { period: 1, harmonics }));
  expect(data.error).toBeLessThan(2e-6 * sqrt(data.squaredNorm));
  expect(Math.abs(sqrt(data.squaredNorm) - 2 * sqrt(4 / 3))).toBeLessThan(data.error);
  expect(Math.abs(data.tailBeyond(0) - 2)).toBeLessThan(data.error);

  const projection = data.project([1, 0, 2], scope);
  const [first, mean, second] = squaresOf(projection, mesh);
  expect(mean).toBeCloseTo(4 / 3, 11);
  expect(mean + (first + second) / 2 + data.tailBeyond(2) ** 2).toBeCloseTo(data.squaredNorm, 11);
  const loads = cellwiseLoads(mesh, projection).data;
  const gaps = loads.map((value, n) => {
    const [row, part] = [Math.floor(n / 6), Math.floor(n / 3) % 2];
    return Math.abs(value - data.loads.data[(2 * row + part) * (harmonics + 1) + [1, 0, 2][n % 3]]);
  });
  expect(Math.max(...gaps)).toBeLessThan(1e-14);
});

// Examples 1, 2 and 5 of Wolfmayr (2020), the last with its brackets corrected.
test.each([
  [1, { 3: 63694.86, 6: 640.25, 8: 106.07 }],
  [2, { 6: 44094.84, 8: 19869.3, 10: 10597.2 }],
  [5, { 6: 4796.54, 10: 1149.65 }],
])("example %i has the published remainders", (example, published) => {
  const h = {
    1: (t) => (exp(t) * sin(t) * ((12 + 4 * PI ** 4) * sin(t) ** 2 - 6 * cos(t) ** 2 - 6 * sin(t) * cos(t))) / 10,
    2: (t) => (exp(t) * ((10 + 4 * PI ** 4) * sin(t) - 2 * cos(t))) / 10,
    5: (t) => (exp(t) * (PI ** 2 * (1 + 0.2 * PI ** 2) * sin(t) - 0.1 * cos(t))) / PI,
  }[example];
  // The two components of example 5 have equal norms.
  const g = smooth((x, y) => (example === 5 ? Math.SQRT2 * cos(PI * x) : sin(PI * x)) * sin(PI * y));
  using data = harmonicData(unitBox(2, 4), [{ f: sumOf([g, signal(h)]) }], { period: 2 * PI, harmonics: 10 });
  for (const [n, remainder] of Object.entries(published))
    expect(Math.abs(data.tailBeyond(Number(n)) ** 2 - remainder)).toBeLessThan(0.02);
});

test("interpolated loads converge to the integrated ones at fourth order inside the mesh", () => {
  const [coarse, fine] = [16, 32].map((cells) => {
    const mesh = unitBox(2, cells);
    using exact = harmonicData(mesh, [{ f: separated }], { period: 1, harmonics: 1 });
    using quick = harmonicData(mesh, [{ f: travelling }], { period: 1, harmonics: 1, interpolate: true });
    expect(quick.interpolationError).toBeGreaterThan(0);
    expect(quick.tailShare).toBeCloseTo(3 / 8, 3);
    const vertex = upTo(mesh.vertexCount - 1).find(
      (v) => mesh.vertices[2 * v] === 0.5 && mesh.vertices[2 * v + 1] === 0.5,
    );
    return Math.abs(quick.loads.data[4 * vertex + 1] / exact.loads.data[4 * vertex + 1] - 1);
  });
  expect(coarse / fine).toBeGreaterThan(15);
});

test("a high level, as of kelvin, does not pass off a narrow peak as resolved", () => {
  const mesh = unitBox(2, 8);
  const f = smooth((x, y, _z, t) => 293 + exp(-400 * ((x - 0.44) ** 2 + (y - 0.31 - 0.1 * cos(2 * PI * t)) ** 2)));
  using data = harmonicData(mesh, [{ f }], { period: 1, harmonics: 1, interpolate: true });
  expect(data.interpolationError).toBe(0);
  expect((totals(data)[0][0] - 293) / (PI / 400)).toBeCloseTo(1, 2);
});

test("gradient loads, tested with a linear function, give the integral of a component", () => {
  const mesh = unitBox(2, 3);
  const step = { ...pointwise((x) => Number(x < 0.4)), switches: [smooth((x) => x - 0.4)] };
  const pulse = signal((t) => Number(t < 0.3), { breakpoints: () => [0.3] });
  using across = harmonicData(mesh, [{ f: sumOf([step, pulse]) }], { period: 1, harmonics: 5 });
  using along = harmonicData(mesh, [], { period: 1, harmonics: 5 });
  const { data } = gradientLoads(mesh, [along, across]);
  const tested = (axis, column) =>
    upTo(mesh.vertexCount - 1).reduce((sum, v) => sum + mesh.vertices[2 * v + axis] * data[12 * v + column], 0);
  expect(tested(0, 5)).toBeCloseTo(0, 12);
  expect(tested(1, 5)).toBeCloseTo(0.4 * window(0, 0.3)(5)[0], 12);
  expect(tested(1, 11)).toBeCloseTo(0.4 * window(0, 0.3)(5)[1], 12);
});

test.each([travelling, separated])("points have the amplitudes and the tail of a travelling wave", (f) => {
  const count = 600;
  const coordinates = new Float64Array(2 * count).map((_, i) => i / count);
  const { amplitudes, tails } = pointHarmonics(f, { count, dimension: 2, coordinates }, { period: 1, harmonics: 1 });
  for (const i of [0, 77, 599]) {
    const x = i / count;
    for (const [column, exact] of [x, cos(2 * PI * x), 0, sin(2 * PI * x)].entries())
      expect(amplitudes.data[4 * i + column]).toBeCloseTo(exact, 10);
    expect(tails[i]).toBeCloseTo(Math.SQRT1_2, 10);
  }
});

test("bad input is refused, and leaves no memory behind", () => {
  const mesh = unitBox(2, 2);
  const options = { period: 1, harmonics: 1 };
  const before = memoryUsage().used;
  for (const pieces of [
    [{ f: ONE }, { f: ONE, members: Int32Array.of(1) }],
    [{ f: ONE, members: Int32Array.of(2, 1) }],
    [{ f: ONE, members: Int32Array.of(8) }],
    [{ f: ONE, factor: NaN }],
    [{ f: pointwise((x) => sqrt(x - 0.5)) }],
    [{ f: smooth(() => 1e200) }],
    [{ f: sumOf([ONE, signal(() => 1e200)]) }],
  ])
    expect(() => harmonicData(mesh, pieces, options)).toThrow(InputError);
  expect(memoryUsage().used).toBe(before);
  using data = harmonicData(mesh, [{ f: ONE }], { ...options, interpolate: true });
  expect(() => data.project([0], new Scope())).toThrow(/no projections/);
  expect(() => data.tailBeyond(2)).toThrow(InputError);
});
