import { boxControl, boxResponse, sumOfModes } from "@proj/analytic";
import { expect, test } from "vitest";

test("the response satisfies the equation, by finite differences", () => {
  const box = { lengths: [2, 0.7], capacity: 3, diffusivity: [0.4, 1.3], period: 0.5 };
  const source = [
    { indices: [1, 2], harmonic: 1, amplitude: [1, -2] },
    { indices: [3, 1], harmonic: 0, amplitude: [4, 0] },
  ];
  const y = (dx, dy, dt) => sumOfModes(box, boxResponse(box, source), [0.3 + dx, 0.2 + dy], 0.1 + dt);
  const h = 1e-4;
  const [yxx, yyy] = [y(h, 0, 0) + y(-h, 0, 0), y(0, h, 0) + y(0, -h, 0)].map((sum) => (sum - 2 * y(0, 0, 0)) / h ** 2);
  expect((3 * (y(0, 0, h) - y(0, 0, -h))) / (2 * h) - 0.4 * yxx - 1.3 * yyy).toBeCloseTo(
    sumOfModes(box, source, [0.3, 0.2], 0.1),
    5,
  );
});

test("the optimum has the state that Wolfmayr (2014) manufactures, and no nearby control costs less", () => {
  const box = { lengths: [1, 1], capacity: 1, diffusivity: 1, period: 2 * Math.PI };
  const mode = (amplitude) => [{ indices: [1, 1], harmonic: 2, amplitude: [amplitude, 0] }];
  const { state, cost } = boxControl(box, mode(1 + 4 * Math.PI ** 4 + 4), { regularization: 1 });
  expect(state[0].amplitude[0]).toBeCloseTo(1, 12);
  const gain = 4 * Math.PI ** 4 + 4;
  const costAt = (y) => (Math.PI / 8) * ((1 + gain - y) ** 2 + gain * y * y);
  expect(cost / costAt(1)).toBeCloseTo(1, 12);
  expect(cost).toBeLessThan(Math.min(costAt(0.99), costAt(1.01)));
});
