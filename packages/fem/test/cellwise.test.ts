import { cellwiseGradientLoads, cellwiseLoads, lagrange, mass, projectCellwise, stiffness } from "@proj/fem";
import { vectors } from "@proj/linalg";
import { box } from "@proj/mesh";
import { InputError, memoryUsage } from "@proj/runtime";
import { expect, test } from "vitest";
import { cornersOf, distance, halfSpaceMeans, triangleMeans } from "./cellwise-oracle";

const unitBox = (dimension, cells) => box({ min: Array(dimension).fill(0), max: Array(dimension).fill(1), cells });
const each = (mesh, f) =>
  Array.from({ length: mesh.cells.length / (mesh.dimension + 1) }, (_, cell) => f(cornersOf(mesh, cell)));
const evenMeasures = (mesh) => each(mesh, () => 1 / mesh.cellCount);

function seeded(seed) {
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
}

function sampler(f) {
  return ({ count, dimension, coordinates: c }, out) => {
    for (let i = 0; i < count; i++) out[i] = f(c[i], c[count + i], dimension > 2 ? c[2 * count + i] : 0);
  };
}

/** Encloses a monotone function of the squared distance from a centre. */
function radial(centre, profile) {
  return {
    sample: sampler((x, y, z) => profile((x - centre[0]) ** 2 + (y - centre[1]) ** 2 + (z - (centre[2] ?? 0)) ** 2)),
    enclose({ count, dimension, lower, upper }, out) {
      for (let i = 0; i < count; i++) {
        let near = 0;
        let far = 0;
        for (let axis = 0; axis < dimension; axis++) {
          const below = lower[axis * count + i] - centre[axis];
          const above = centre[axis] - upper[axis * count + i];
          near += Math.max(0, below, above) ** 2;
          far += Math.min(below, above) ** 2;
        }
        out.lower[i] = Math.min(profile(near), profile(far));
        out.upper[i] = Math.max(profile(near), profile(far));
      }
    },
  };
}

function ball(centre, radius, level = (square) => square - radius ** 2) {
  const inside = radial(centre, (square) => Number(square < radius ** 2));
  return { columns: 1, sample: inside.sample, enclosures: [inside], switches: [radial(centre, level)] };
}

/** Where circles around a centre meet vertical and other lines. */
function circles([cx, cy], radii) {
  const chords = (offset) =>
    radii.flatMap((r) => (r > Math.abs(offset) ? [-1, 1].map((s) => s * Math.sqrt(r * r - offset * offset)) : []));
  return {
    xs: chords(0).map((x) => cx + x),
    ys: (x) => chords(x - cx).map((y) => cy + y),
    meets(a, b) {
      const length = Math.hypot(b[0] - a[0], b[1] - a[1]);
      const [u, v] = [(b[0] - a[0]) / length, (b[1] - a[1]) / length];
      const foot = (cx - a[0]) * u + (cy - a[1]) * v;
      return chords((cx - a[0]) * v - (cy - a[1]) * u).map((s) => a[0] + (foot + s) * u);
    },
  };
}

/** Each draws a function with its hints, the same for the oracle, and the relative error that is expected at most. */
const KINDS = {
  "a wave": (random) => {
    const [p, q, phase] = [40 * random() ** 2, 40 * random() ** 2, 6 * random()];
    const f = (x, y) => Math.sin(p * x + q * y + phase);
    return { given: { columns: 1, sample: sampler(f), switches: [] }, oracle: { f }, most: 1e-6 };
  },
  "a disk": (random) => {
    const [centre, radius] = [[random(), random()], 0.4 * 10 ** (-3 * random() ** 2)];
    const f = (x, y) => Number(Math.hypot(x - centre[0], y - centre[1]) < radius);
    const given = ball(centre, radius, random() < 0.5 ? undefined : (square) => Math.sqrt(square) - radius);
    return { given, oracle: { f, ...circles(centre, [radius]) }, most: 1.1e-5 };
  },
  "a narrow peak on a plateau": (random) => {
    const [centre, width] = [[random(), random()], 10 ** (-1.5 - 2 * random())];
    const peak = radial(centre, (square) => 0.01 + Math.exp(-square / width ** 2));
    const f = (x, y) => 0.01 + Math.exp(-((x - centre[0]) ** 2 + (y - centre[1]) ** 2) / width ** 2);
    const given = { columns: 1, sample: peak.sample, enclosures: [peak], switches: [] };
    return { given, oracle: { f, ...circles(centre, [6 * width]) }, most: 1e-6 };
  },
  "a kink without hints": (random) => {
    const [slope, height] = [random() - 0.5, random()];
    const f = (x, y) => Math.abs(y - height - slope * x);
    return { given: f, oracle: { f, ys: (x) => [height + slope * x] }, most: 1e-5, options: { effort: 0.1 } };
  },
  "a jump without hints": (random) => {
    const at = 1 / 3 + 0.1 * random() ** 3;
    const f = (x, y) => Math.cos(y) + Number(x < at);
    return { given: f, oracle: { f, xs: [at] }, most: 0.05, options: { effort: 0.02 } };
  },
};

test.each(Object.keys(KINDS))("the estimate exceeds the true error for %s", (kind) => {
  const random = seeded(123456789);
  for (const cells of [1, 3, 4, 7]) {
    const mesh = unitBox(2, cells);
    const { given, oracle, most, options } = KINDS[kind](random);
    const projection = projectCellwise(mesh, given, options);
    const means = each(mesh, (corners) => triangleMeans(corners, oracle));
    const norm = Math.sqrt(means.reduce((sum, cell) => sum + cell[3], 0) / mesh.cellCount);
    expect(distance(projection, means, evenMeasures(mesh))).toBeLessThan(projection.error);
    expect(projection.error).toBeLessThan(most * norm);
  }
});

test.each(["a wave", "a disk", "a narrow peak on a plateau"])(
  "also on a mesh that is only surveyed, for %s",
  (kind) => {
    const mesh = unitBox(2, 48);
    const { given, oracle } = KINDS[kind](seeded(987654321));
    const projection = projectCellwise(mesh, given);
    const means = each(mesh, (corners) => triangleMeans(corners, oracle));
    expect(distance(projection, means, evenMeasures(mesh))).toBeLessThan(projection.error);
  },
);

test("planar jumps are exact on segments, on triangles in space and on tetrahedra", () => {
  const vertices = Float64Array.of(0, 0, 0, 2, 0, 0, 0, 3, 4);
  const cube = unitBox(3, 3);
  const level = (x, y, z) => 0.7 * x + 0.2 * y - 0.31 * z - 0.4321;
  const f = {
    columns: 1,
    sample: sampler((x, y, z) => Number(level(x, y, z) < 0)),
    switches: [{ sample: sampler(level) }],
  };
  for (const [simplices, measures] of [
    [{ dimension: 1, spaceDimension: 3, vertices, cells: Int32Array.of(0, 1, 0, 2) }, [2, 5]],
    [{ dimension: 2, spaceDimension: 3, vertices, cells: Int32Array.of(0, 1, 2) }, [5]],
    [cube, evenMeasures(cube)],
  ] as const) {
    const projection = projectCellwise(simplices, f);
    const means = each(simplices, (corners) => halfSpaceMeans(corners.map(([x, y, z]) => level(x, y, z))));
    expect(distance(projection, means, measures)).toBeLessThan(projection.error);
    expect(projection.error).toBeLessThan(1e-11);
  }
});

test.each([0.15, 1e-3])("a ball of radius %d inside a tetrahedron has the moments of a point mass", (radius) => {
  const vertices = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1);
  const centre = [0.2, 0.23, 0.27];
  const projection = projectCellwise(
    { dimension: 3, spaceDimension: 3, vertices, cells: Int32Array.of(0, 1, 2, 3) },
    ball(centre, radius),
    { effort: 0.3 },
  );
  const share = 8 * Math.PI * radius ** 3;
  const means = [[...[0.3, ...centre].map((hat) => hat * share), share]];
  expect(distance(projection, means, [1 / 6])).toBeLessThan(projection.error);
  expect(projection.error).toBeLessThan(0.03 * Math.sqrt(share / 6));
});

test("a narrow peak is found beside a planar jump", () => {
  const peak = radial([0.41, 0.52], (square) => Math.exp(-1e7 * square));
  const step = (x) => Number(x > 0.4);
  const enclose = (boxes, out) => {
    peak.enclose(boxes, out);
    for (let i = 0; i < boxes.count; i++) {
      out.lower[i] += step(boxes.lower[i]);
      out.upper[i] += step(boxes.upper[i]);
    }
  };
  const sample = sampler((x, y) => step(x) + Math.exp(-1e7 * ((x - 0.41) ** 2 + (y - 0.52) ** 2)));
  const switches = [{ sample: sampler((x) => x - 0.4) }];
  const mesh = unitBox(2, 3);
  const projection = projectCellwise(mesh, { columns: 1, sample, switches, enclosures: [{ enclose }] });
  expect(cellwiseLoads(mesh, projection).data.reduce((a, b) => a + b)).toBeCloseTo(0.6 + Math.PI / 1e7, 8);
});

test("a pole is told from a singularity that is square-integrable", () => {
  const power = (exponent) =>
    projectCellwise(unitBox(2, 3), (x, y) => Math.hypot(x - 0.5, y - 0.4) ** exponent, { effort: 0.1 });
  expect([power(-0.5).resolved, power(-1).resolved]).toEqual([true, false]);
});

test.each([2, 3])("the loads of linear data in %iD are those of the mass and stiffness matrices", (dimension) => {
  const mesh = unitBox(dimension, 3);
  const slopes = [2, -3, 5].slice(0, dimension);
  const f = (...point) => slopes.reduce((sum, slope, axis) => sum + slope * point[axis], 1);
  const u = vectors(new Float64Array(mesh.vertexCount).map((_, v) => f(...mesh.vertices.subarray(v * dimension))));
  using space = lagrange(mesh);
  using M = mass(space);
  using K = stiffness(space);
  const gradient = slopes.map((slope) => projectCellwise(mesh, () => slope));
  for (const [loads, matrix] of [
    [cellwiseLoads(mesh, projectCellwise(mesh, f)), M],
    [cellwiseGradientLoads(mesh, gradient), K],
  ] as const) {
    const expected = vectors(new Float64Array(mesh.vertexCount));
    matrix.apply(u, expected);
    for (const [i, value] of expected.data.entries()) expect(loads.data[i]).toBeCloseTo(value, 12);
  }
});

test("bad input is refused, and leaves no memory behind", () => {
  const mesh = unitBox(2, 2);
  const before = memoryUsage().used;
  expect(() => projectCellwise(mesh, () => NaN)).toThrow(InputError);
  expect(() => projectCellwise(mesh, () => 1e200)).toThrow(/overflows/);
  expect(() => projectCellwise(mesh, () => 1, { field: "complex" })).toThrow(InputError);
  const { vertices } = mesh;
  expect(() =>
    projectCellwise({ dimension: 1, spaceDimension: 2, vertices, cells: Int32Array.of(0, 9) }, () => 1),
  ).toThrow(InputError);
  expect(memoryUsage().used).toBe(before);
});
