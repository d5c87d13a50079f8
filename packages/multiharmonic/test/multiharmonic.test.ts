import { box } from "@proj/mesh";
import { harmonicData, pointwise, synthesize } from "@proj/multiharmonic";
import { expect, test } from "vitest";

const mesh = box({ min: [0, 0], max: [1, 1], cells: 2 });

/** The integral over the mesh of each amplitude, as [cos..., sin...]. */
function totals({ loads: vectors }) {
  const width = 2 * vectors.lanes;
  return Array.from({ length: width }, (_, column) =>
    vectors.data.reduce((sum, value, i) => sum + (i % width === column ? value : 0), 0),
  );
}

test.each([0.1, 0.25, 1 / Math.PI])(
  "a square wave from t = %d has its Fourier series, with or without hints",
  (start) => {
    const wave = pointwise((_x, _y, _z, t) => (t > start && t < start + 0.5 ? 1 : -1));
    const hinted = { ...wave, breakpoints: () => [start, start + 0.5] };
    const exact = [(phase) => -Math.sin(phase), Math.cos].flatMap((f) =>
      [0, 1, 2, 3, 4, 5].map((k) => (k % 2 ? (4 * f(2 * Math.PI * k * start)) / (k * Math.PI) : 0)),
    );
    for (const [f, digits] of [
      [{ ...wave, products: [{ space: pointwise(() => 1), time: hinted }] }, 11],
      [hinted, 8],
      [wave, 3],
    ]) {
      const loads = harmonicData(mesh, [{ f }], { period: 1, harmonics: 5 });
      for (const [i, total] of totals(loads).entries()) expect(total).toBeCloseTo(exact[i], digits);
      expect(loads.squaredNorm).toBeCloseTo(1, 12);
    }
  },
);

test.each([8, 12, 32, 33, 61])("harmonic %i is not mistaken for a lower one", (k) => {
  const f = pointwise((_x, _y, _z, t) => Math.cos(k * t));
  const loads = harmonicData(mesh, [{ f }], { period: 2 * Math.PI, harmonics: 2 });
  expect(Math.max(...totals(loads).map(Math.abs))).toBeLessThan(1e-6);
  expect(loads.tailShare).toBeCloseTo(1, 5);
});

test("amplitudes follow exp(-i omega t)", () => {
  const amplitudes = { rows: 1, lanes: 2, field: "complex", data: Float64Array.of(3, 0, 0, 1) };
  expect([...synthesize(amplitudes, 4, [0, 1, 3]).data]).toEqual([3, 4, 2]);
});
