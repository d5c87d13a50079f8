import { mie } from "@proj/analytic";
import { check, solve } from "@proj/dec-sie";
import { type Complex, complex } from "@proj/linalg";
import { expect, test } from "vitest";
import { directionOf, relativeError } from "./mie-errors";
import { BASE, BRICK, COARSE_BALL, run } from "./problems";

const TABLE = "wavelength (nm), n, k\n700, 3, 1\n500, 1, 3\n400, 1, 1\n";
const tiny = { shape: "box", min: [0, 0, 0], max: [1e-9, 1e-9, 1e-9], cells: 1 };
const problem = (all: object, wavelength: string) => ({ ...BASE, mesh: tiny, materials: { all }, wavelength });

// At this wavelength a photon has 2 eV, and omega is 3.0385349e15 rad/s.
const TWO_VOLTS = "619.920992 nm";

test.each<[object, string, string]>([
  [{ permittivity: 5, drude: { plasmaFrequency: "10 eV", damping: "1 eV" } }, TWO_VOLTS, "-15+10i"],
  [{ drude: { plasmaFrequency: "3.0385349e15 rad/s", damping: 0, strength: 4 } }, TWO_VOLTS, "-3"],
  [{ lorentz: [{ strength: 2, frequency: "3 eV", damping: "2.5 eV" }] }, TWO_VOLTS, "2.8+1.8i"],
  [
    { lorentz: { strength: 0.5, frequency: "3 eV", damping: "2.5 eV", plasmaFrequency: "6 eV" } },
    TWO_VOLTS,
    "2.8+1.8i",
  ],
  [{ permittivity: 5, debye: { strength: 74, time: "1 / 3.0385349e15" } }, TWO_VOLTS, "42+37i"],
  [{ refractiveIndex: "1.5+2.5i" }, "550 nm", "-4+7.5i"],
  [{ table: "index.csv" }, "550 nm", "-4+7.5i"],
  [{ table: { file: "index.csv", columns: { n: 3, k: 2, wavelength: 1 } } }, "700 nm", "-8+6i"],
])("%j has at %s the permittivity %s", async (material, wavelength, permittivity) => {
  const { regions } = await check(problem(material, wavelength), { readFile: () => TABLE });
  expect(regions.domain).toContain(`permittivity ${permittivity} at`);
});

const DATABASE = "REFERENCES: |\n    Measured in 2 runs, 1972\nDATA:\n";
const block = (type: string, ...rows: string[]): string =>
  `  - type: tabulated ${type}\n    data: |\n${rows.map((row) => `        ${row}\n`).join("")}`;

test.each<[string, string, object?]>([
  ["Wavelength [µm];n;k\r\n0,5;1;3\r\n0,7;3;1\r\n", "-4+7.5i"],
  ["500 1 3\n700 3 1", "-4+7.5i", { unit: "nm" }],
  [TABLE, "-4+7.5i", { unit: "um" }],
  ["lambda (nm)\tn\n500\t1\n700\t3", "2.25"],
  ["wl,n\n0.5,1\n0.7,3\n\nwl,k\n0.45,3\n0.65,2\n", "-4+7.5i"],
  [`${DATABASE}${block("nk", "0.5 1 3", "7E-1 3 1")}CONDITIONS:\n    temperature: 298\n`, "-4+7.5i"],
  [DATABASE + block("n", "0.5 1", "0.7 3") + block("k", "0.45 3", "0.65 2"), "-4+7.5i"],
])("the table %j gives %s at 550 nm", async (table, permittivity, keys) => {
  const material = { table: { file: "index.csv", ...keys } };
  const { regions, warnings } = await check(problem(material, "550 nm"), { readFile: () => table });
  expect(regions.domain).toContain(`permittivity ${permittivity} at`);
  expect(warnings.join()).not.toContain("index.csv");
});

test("a second column is not taken for n in silence", async () => {
  const readFile = () => "wavelength (nm), k\n500, 1\n700, 3";
  const { warnings } = await check(problem({ table: "index.csv" }, "550 nm"), { readFile });
  expect(warnings).toEqual([expect.stringMatching(/two columns.*k = 0/)]);
});

test.each([
  ["550 nm", "wl,n\n0.5,1\n0.7,3\nwl,k\n0.6,3\n0.8,2\n", /outside the table.*6e-7 to 7e-7 m/],
  ["550 nm", "wl,n\n0.5,1\n0.7,3\nwl,k\n0.5,3\n0.8,?\n0.9,1", /materials.all.table.*index.csv:6/],
  ["550 nm", `${DATABASE}  - type: formula 2\n${block("k", "0.5 1", "0.7 3")}`, /a formula, not a table/],
  ["550 nm", "wavelength (nm), n, k\n500, 1, 3\n600, 1\n700, 3, 1", /index.csv:3/],
  ["701 nm", TABLE, /materials.all.table.*outside the table.*4e-7 to 7e-7 m/],
  ["500 nm", "400, 1, 0\n700, 1, 0", /outside the table.*wavelength \(nm\)/],
  ["500 nm", `${TABLE}450, 1, 1`, /index.csv:5.*out of order/],
])("at %s the table %j is refused", async (wavelength, table, message) => {
  await expect(solve(problem({ table: "index.csv" }, wavelength), { readFile: () => table })).rejects.toThrow(message);
});

test("a Luneburg lens with a loss scatters like many thin shells", async () => {
  const square = "(x^2 + y^2 + z^2)";
  const found = await run({ ...COARSE_BALL, materials: { all: { permittivity: [`2 - ${square}`, `${square} / 2`] } } });
  const layers = Array.from({ length: 60 }, (_, l) => {
    const r = (l + 0.5) / 60;
    return { radius: (l + 1) / 60, permittivity: [2 - r * r, (r * r) / 2] as Complex };
  });
  const series = mie({ wavenumber: 1, layers });
  const exact = found.farField.map((each) => series.farField(directionOf(each)));
  expect(
    relativeError(
      found.farField.map(({ F }) => F),
      exact,
    ),
  ).toBeLessThan(0.01);
  expect(Math.abs(found.crossSections.absorption / series.crossSections.absorption - 1)).toBeLessThan(0.01);
});

test("a small crystal ball has the polarisability of each of its slanted axes", async () => {
  const k = 1e-3;
  const axes = [
    [2, -1, 2],
    [2, 2, -1],
    [-1, 2, 2],
  ].map((axis) => axis.map((x) => x / 3));
  const values: Complex[] = [
    [2, 0],
    [5, 1],
    [9, 4],
  ];
  const tensorOf = (principal: Complex[]): Complex[][] =>
    [0, 1, 2].map((i) =>
      [0, 1, 2].map((j) => principal.map((z, a) => complex.mul(axes[a][i] * axes[a][j], z)).reduce(complex.add)),
    );
  const found = await run({
    ...COARSE_BALL,
    wavelength: (2 * Math.PI) / k,
    materials: { all: { permittivity: tensorOf(values) } },
  });
  const [[xx, xy]] = tensorOf(values.map((eps) => complex.div(complex.sub(eps, 1), complex.add(eps, 2))));
  expect(
    relativeError([found.farField[0].F], [[xx, xy, [0, 0] as Complex].map((z) => complex.mul(k * k, z))]),
  ).toBeLessThan(0.005);
  expect(Math.abs(found.crossSections.absorption / (4 * Math.PI * k * xx[1]) - 1)).toBeLessThan(0.005);
});

test("a graded crystal obeys reciprocity and the optical theorem", async () => {
  const materials = {
    all: {
      permittivity: [
        ["3 + x", "y", 0],
        ["y", [2, 1], 0.5],
        [0, 0.5, 4],
      ],
      conductivity: [0, 0, "0.002 * z"],
    },
  };
  const outputs = { farField: { theta: [0, 180, 90], phi: 0 } };
  const lit = (direction: number[], polarization: number[]) =>
    run({ materials, outputs, order: 2, source: { planeWave: { direction, polarization } } }, BRICK);
  const [there, back] = [await lit([0, 0, 1], [0, 1, 0]), await lit([-1, 0, 0], [0, 0, 1])];
  expect(relativeError([[there.farField[2].F[2]]], [[back.farField[1].F[1]]])).toBeLessThan(0.002);
  expect((4 * Math.PI * there.farField[0].F[1][1]) / there.crossSections.extinction).toBeCloseTo(1, 3);
});
