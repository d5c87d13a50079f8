import fc from "fast-check";
import { expect, test } from "vitest";
import { withinBudget } from "../src/document/budget";
import {
  acrossRuns,
  type Block,
  type Chart,
  type Choice,
  fieldOf,
  formatBound,
  formatQuantity,
  renderReport,
} from "../src/index";

test("a printed bound is a bound, and within a unit in its last place", () => {
  const size = fc.oneof(
    fc.double({ min: 1e-30, max: 1e30, noNaN: true }),
    fc.constantFrom(0.1, 1, 9.9999999, 1000.00001),
  );
  fc.assert(
    fc.property(size, fc.constantFrom(-1, 1), fc.integer({ min: 2, max: 12 }), (magnitude, sign, digits) => {
      const value = sign * magnitude;
      const [lower, upper] = (["lower", "upper"] as const).map((side) => Number(formatBound(value, side, digits)));
      return lower <= value && value <= upper && upper - lower <= 1.001 * 10 ** (1 - digits) * magnitude;
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("a prefix goes only where it means what it seems to", () => {
  const cases: [number, string][] = [
    [2.4e9, "Hz"],
    [5e-7, "m"],
    [5e-7, "m²"],
    [1.2e8, "W/m³"],
    [43200, "s"],
    [0, "V"],
    [30, "°"],
  ];
  expect(cases.map(([value, unit]) => formatQuantity(value, unit)).join("; ")).toBe(
    "2.4 GHz; 500 nm; 5e-7 m²; 120 MW/m³; 12 h; 0 V; 30°",
  );
});

test("a sweep over two keys gives curves against each, in order, with gaps and marks", () => {
  const runs = ["steel", "brass"].flatMap((metal, m) =>
    [100, 1, 10].map((frequency) => ({
      parameters: { metal, frequency, wavelength: 1 / frequency, order: 2 },
      answers: m === 1 && frequency === 10 ? [] : [{ label: "loss", value: (m + 1) * frequency, unit: "W" }],
      mark: frequency === 100 ? ("interpolated" as const) : undefined,
    })),
  );
  const [{ options }] = acrossRuns(runs) as [Choice];
  expect(options.map(({ name }) => name)).toEqual(["wavelength", "metal"]);
  expect(options[0].blocks[0]).toMatchObject({
    x: { scale: "log" },
    y: { unit: "W" },
    series: [
      { name: "metal = steel", x: [0.01, 0.1, 1], y: [100, 10, 1], marks: ["interpolated", null, null] },
      { name: "metal = brass", y: [200, null, 2] },
    ],
  });
});

test("a refused value that stayed text leaves the axis one of numbers", () => {
  const runs = [2e-3, "-1 mm", 1e-3].map((size) => ({
    parameters: { size },
    answers: typeof size === "number" ? [{ label: "loss", value: 1 / size }] : [],
  }));
  expect(acrossRuns(runs)).toMatchObject([{ series: [{ x: [1e-3, 2e-3] }] }, { rows: { length: 3 } }]);
});

test("a long curve is thinned out, but keeps its resonance and its failures", () => {
  const x = Array.from({ length: 100_000 }, (_, i) => i);
  const marks = x.map((i) => (i === 777 ? ("not converged" as const) : null));
  const series = [{ name: "a", x, y: x.map((i) => (i === 54321 ? 9 : Math.sin(i / 1e3))), marks }];
  const chart: Chart = { kind: "chart", title: "", x: { label: "" }, y: { label: "" }, series };
  const [thin] = (
    withinBudget({ title: "", sections: [{ title: "", blocks: [chart] }] }).sections[0].blocks as Chart[]
  )[0].series;
  expect(thin.x.length).toBeLessThanOrEqual(6002);
  expect([thin.y[thin.x.indexOf(54321)], thin.marks?.[thin.x.indexOf(777)]]).toEqual([9, "not converged"]);
});

test("32 MB of fields give a file under 20 MB that keeps every answer, and says what it lacks", async () => {
  const byRun = Array.from({ length: 8 }, (_, run): Block[] => [
    { kind: "answers", answers: [{ label: `answer of ${run}`, value: run }] },
    {
      kind: "scene",
      title: `field of ${run}`,
      parts: [],
      fields: [fieldOf({ name: "u", layout: "vertices" }, [new Float32Array(750_000).fill(run)])],
      views: [],
      beside: "fields",
    },
  ]);
  const html = await renderReport({ title: "", runs: byRun.map(() => "run"), sections: [{ title: "", byRun }] });
  expect(Buffer.byteLength(html)).toBeLessThan(20e6);
  const present = (what: string) => [...byRun.keys()].filter((run) => html.includes(`${what} of ${run}`));
  expect(present("answer").length).toBe(8);
  expect(present("field")).toEqual([0, 2, 4, 7]);
  expect(html.includes("left out, to keep the file small")).toBe(true);
});
