import { expect, test } from "vitest";
import { complexQuantity, expression, type Measure, quantity, quantityList } from "../src/index";

test.each<[string, Measure, number]>([
  ["2.4 GHz", "frequency", 2.4e9],
  ["2.4GHz", "frequency", 2.4e9],
  ["2,4 GHz", "frequency", 2.4e9],
  ["0,125", "length", 0.125],
  ["5um", "length", 5e-6],
  ["−1E−3", "length", -1e-3],
  ["50 1/s", "frequency", 50],
  ["1e-3", "length", 1e-3],
  ["1.1 mm", "length", 1.1e-3],
  ["1/4 in", "length", 6.35e-3],
  ["7 \u00B5m", "length", 7e-6],
  ["7 \u03BCm", "length", 7e-6],
  ["2*pi", "time", 2 * Math.PI],
  ["2*pi s", "time", 2 * Math.PI],
  ["1 day", "time", 86400],
  ["5 min", "time", 300],
  ["5.8e7 S/m", "conductivity", 5.8e7],
  ["58 MS/m", "conductivity", 5.8e7],
  ["0.5 (ohm cm)^-1", "conductivity", 50],
  ["237 W/(m K)", ["diffusivity", "thermalConductivity"], 237],
  ["237 W/m/K", "thermalConductivity", 237],
  ["2 W·m⁻¹·°C⁻¹", "thermalConductivity", 2],
  ["2.4 MJ/(m^3 K)", "heatCapacity", 2.4e6],
  ["2.4 J/(cm³ K)", "heatCapacity", 2.4e6],
  ["97 mm^2/s", "diffusivity", 97e-6],
  ["pi rad", "angle", 180],
  ["30°", "angle", 30],
  ["5 %", "number", 0.05],
  ["2 kWh", "any", 7.2e6],
  ["3 g", "any", 3e-3],
])("%s", (text, measure, value) => {
  expect(quantity(measure).parse(text)).toBe(value);
});

test.each<[string, Measure, RegExp]>([
  ["3 mm", "frequency", /is for a length.*Give a frequency/],
  ["3 ghz", "frequency", /unknown.*GHz.*Give a frequency/],
  ["314 rad/s", "frequency", /does not fit/],
  ["237 W/mK", "thermalConductivity", /W\/\(m K\)/],
  ["3 W/(m", "any", /cannot be read/],
  ["1,234 GHz", "frequency", /decimals or thousands.*1.234 or 1234/],
  ["100,200,300", "frequency", /more than one comma/],
  ["20 °C", "any", /kelvin/],
  ["1 000", "length", /not a number/],
  ["1 m + 2 mm", "length", /cannot be read/],
  ["1/0", "number", /not finite/],
  ["", "number", /not a number/],
])("%s is refused", (text, measure, message) => {
  const [issue] = quantity(measure).safeParse(text).error?.issues ?? [];
  expect(`${issue.message} ${issue.params.remedy}`).toMatch(message);
});

test.each([
  [4, 4, 0],
  ["4+0.5i", 4, 0.5],
  ["4 - j0.5", 4, -0.5],
  ["1+1e6i", 1, 1e6],
  ["1e-3-2.5E-2j", 1e-3, -0.025],
  ["2j", 0, 2],
  ["-i", 0, -1],
  ["(1+2i)^2", -3, 4],
  ["(1+2i) mV/m", 1e-3, 2e-3],
  [[1, "1/4"], 1, 0.25],
])("the complex number %j", (written, re, im) => {
  expect(complexQuantity("any").parse(written)).toEqual([re, im]);
});

test("lists", () => {
  expect(quantityList("frequency").parse("1 kHz")).toEqual([1000]);
  expect(quantityList().parse({ from: 0.1, to: 0.4, points: 4 })).toEqual([0.1, 0.2, 0.3, 0.4]);
  expect(quantityList("frequency").parse({ from: 1, to: "1 kHz", points: 4, scale: "log" })).toEqual([
    1, 10, 100, 1000,
  ]);
  for (const bad of [[], { from: 0, to: 1, points: 3, scale: "log" }, { from: 0, to: 1, points: 1 }]) {
    expect(quantityList().safeParse(bad).success).toBe(false);
  }
});

test("an expression may be a constant with a unit", () => {
  const texts = [3, "5 kW/m^3", "1e-3", "2*pi", "1.5e3 mm", "2 W/(m K)", "2*sin(0)", "1 and 2"];
  expect(texts.map((text) => expression().parse(text).constant)).toEqual([3, 5000, 1e-3, 2 * Math.PI, 1.5, 2, 0, 1]);
  for (const bad of ["2 x", "5 kg", "t", "1/0"]) {
    expect(expression({ measure: "power", time: false }).safeParse(bad).success).toBe(false);
  }
});
