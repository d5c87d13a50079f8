import { lagrange } from "@proj/fem";
import { box } from "@proj/mesh";
import { harmonicLoads, optimalControl, periodicDiffusion, pointwise, simulate, synthesize } from "@proj/multiharmonic";
import { expect, test } from "vitest";

const square = (cells) => lagrange(box({ min: [0, 0], max: [1, 1], cells }));
const unit = { capacity: 1, diffusivity: 1 };

/** The integral over the mesh of each amplitude, as [cos..., sin...]. */
function totals({ vectors }) {
  const width = 2 * vectors.lanes;
  return Array.from({ length: width }, (_, column) =>
    vectors.data.reduce((sum, value, i) => sum + (i % width === column ? value : 0), 0),
  );
}

test.each([0.1, 0.25, 1 / Math.PI])(
  "a square wave from t = %d has its Fourier series, with or without hints",
  (start) => {
    const system = periodicDiffusion(square(2), { period: 1, harmonics: 5, ...unit });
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
      const loads = harmonicLoads(system, f);
      for (const [i, total] of totals(loads).entries()) expect(total).toBeCloseTo(exact[i], digits);
      expect(loads.squaredNorm).toBeCloseTo(1, 12);
    }
  },
);

test.each([8, 12, 32, 33, 61])("harmonic %i is not mistaken for a lower one", (k) => {
  const system = periodicDiffusion(square(2), { period: 2 * Math.PI, harmonics: 2, ...unit });
  const loads = harmonicLoads(
    system,
    pointwise((_x, _y, _z, t) => Math.cos(k * t)),
  );
  expect(Math.max(...totals(loads).map(Math.abs))).toBeLessThan(1e-6);
  expect(loads.rule.tailShare).toBeCloseTo(1, 5);
});

// Example 3 of Wolfmayr (2014), with the steps that an independent prototype took on exact blocks.
test.each([
  [1e-8, [15, 15, 14, 4]],
  [1e-4, [14, 20, 16, 4]],
  [1, [8, 14, 16, 4]],
  [1e8, [6, 14, 16, 4]],
])("MINRES takes the known steps at regularization %d", (regularization, known) => {
  using space = square(64);
  for (const [i, omega] of [1, 1e2, 1e4, 1e8].entries()) {
    using system = periodicDiffusion(space, { period: (2 * Math.PI) / omega, harmonics: 1, ...unit });
    const profile = pointwise((x, y) => 2 * (4 + x * (x - 1) * y * (y - 1)));
    const signal = pointwise((_x, _y, _z, t) => Math.cos(omega * t) + Math.sin(omega * t));
    using loads = harmonicLoads(system, { ...profile, products: [{ space: profile, time: signal }] });
    using optimum = optimalControl(system, loads, { regularization, method: "minres", tolerance: 1e-6 });
    expect(Math.abs(optimum.report.lanes[1].iterations - known[i])).toBeLessThanOrEqual(2);
    if (regularization === 1)
      expect(simulate(system, loads, { method: "minres", tolerance: 1e-6 }).report.iterations).toBeLessThanOrEqual(18);
  }
});

test("amplitudes follow exp(-i omega t)", () => {
  const amplitudes = { rows: 1, lanes: 2, field: "complex", data: Float64Array.of(3, 0, 0, 1) };
  expect([...synthesize(amplitudes, 4, [0, 1, 3]).data]).toEqual([3, 4, 2]);
});
