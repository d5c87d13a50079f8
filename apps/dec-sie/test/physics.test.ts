import { solve } from "@proj/dec-sie";
import { gaussLegendre } from "@proj/fem";
import { complex } from "@proj/linalg";
import { box, cellMeasures, ellipsoid, sphere, translate } from "@proj/mesh";
import { memoryUsage } from "@proj/runtime";
import { expect, test } from "vitest";
import { identityDefects, renumbered } from "./identities";
import { relativeError } from "./mie-errors";
import { BASE, BRICK as brick, carved, joined, moved, run } from "./problems";

const probes = [
  [0.31, 0.27, 0.13],
  [1.4, -0.3, 0.8],
];
const fieldsOf = ({ probes: values }: Awaited<ReturnType<typeof run>>, key: "E" | "H") =>
  values.map((value) => value[key]);

test.each([
  ["a curved ellipsoid", ellipsoid({ semiAxes: [1, 0.7, 0.5], size: 0.8 }), 2, 0.002],
  [
    "blocks that share only an edge",
    carved(box({ min: [-1, -1, 0], max: [1, 1, 1], cells: [6, 6, 3] }), ([x, y]) => x * y > 0),
    1,
    0.02,
  ],
])("%s: reciprocity, the optical theorem, and no trace of place, unit or numbering", async (_, mesh, order, most) => {
  const { reciprocity, opticalTheorem, placement, numbering } = await identityDefects(mesh, order);
  expect(Math.max(reciprocity, opticalTheorem)).toBeLessThan(most);
  expect(placement).toBeLessThan(1e-6);
  expect(numbering).toBeLessThan(1e-6);
});

test("a background, a conductivity and a loss tangent are other ways to write a permittivity", async () => {
  const plain = await run({ outputs: { probes } }, brick);
  const omega = 299792458 / 2;
  const material = { permittivity: 9, lossTangent: 1 / 9, conductivity: omega * 8.8541878128e-12 };
  const immersed = await run(
    {
      background: { refractiveIndex: 2 },
      wavelength: 2 * BASE.wavelength,
      materials: { all: material },
      outputs: { probes },
    },
    brick,
  );
  expect(immersed.crossSections.extinction / plain.crossSections.extinction).toBeCloseTo(1, 8);
  const doubled = fieldsOf(plain, "H").map((H) => H.map((z) => complex.mul(2, z)));
  expect(relativeError(fieldsOf(immersed, "H"), doubled)).toBeLessThan(1e-8);
});

test("the engineering convention conjugates what goes in and what comes out", async () => {
  const under = (convention: string, i: number) =>
    run(
      {
        convention,
        materials: { all: { permittivity: [3, i], conductivity: 1e-3 } },
        source: { planeWave: { polarization: [1, [0, i], 0], amplitude: [2, i] } },
        outputs: { probes },
      },
      brick,
    );
  const [physics, engineering] = [await under("physics", 1), await under("engineering", -1)];
  const amplitudes = (each: typeof physics) => [...fieldsOf(each, "E"), ...fieldsOf(each, "H"), each.farField[5].F];
  expect(engineering.crossSections).toEqual(physics.crossSections);
  expect(
    relativeError(
      amplitudes(engineering),
      amplitudes(physics).map((v) => v.map(complex.conj)),
    ),
  ).toBe(0);
});

test("a loose tolerance does not spoil the far field at a very low frequency", async () => {
  const at = (tolerance: number) => run({ wavelength: 1e9, solver: { tolerance, preconditioner: "multigrid" } }, brick);
  const [tight, loose] = [await at(1e-8), await at(1e-2)];
  expect(loose.crossSections.scattering / tight.crossSections.scattering).toBeCloseTo(1, 4);
});

test.each(["direct", "multigrid"])(
  "Rayleigh's law holds however low the frequency, with %s",
  async (preconditioner) => {
    const strength = async (wavelength: number): Promise<number> =>
      (await run({ wavelength, solver: { preconditioner } }, brick)).crossSections.scattering * wavelength ** 4;
    const expected = await strength(1e5);
    for (const wavelength of [1e12, 1e30]) expect((await strength(wavelength)) / expected).toBeCloseTo(1, 6);
  },
);

test("the scattering cross section of a slanted rod is the integral of its pattern", async () => {
  const rod = box({ min: [0, 0, 0], max: [12, 0.6, 0.6], cells: [20, 1, 1] });
  const { points, weights } = gaussLegendre(24);
  const theta = Array.from(points, (t) => (Math.acos(2 * t - 1) * 180) / Math.PI);
  const phi = Array.from({ length: 48 }, (_, spoke) => 7.5 * spoke);
  const mesh = moved(rod, ([x, y, z]) => [0.6 * x - 0.8 * z, y, 0.8 * x + 0.6 * z]);
  const { farField, crossSections } = await run({ outputs: { farField: { theta, phi } } }, mesh);
  const mean = farField.reduce((sum, { rcs }, d) => sum + (weights[d % theta.length] * rcs) / phi.length, 0);
  expect(crossSections.scattering / mean).toBeCloseTo(1, 7);
});

test("air leaves the incident wave as it is", async () => {
  const source = { planeWave: { direction: [0, 2, 0], polarization: [1, 0, "1i"], amplitude: "3 kV/m" } };
  const found = await run({ materials: { all: {} }, source, outputs: { probes } }, brick);
  expect(found).toMatchObject({ converged: true, crossSections: { extinction: 0 } });
  const waves = probes.map(([, y]) => complex.mul(3000 / Math.SQRT2, complex.exp([0, y])));
  expect(
    relativeError(
      fieldsOf(found, "E"),
      waves.map((z) => [z, [0, 0], complex.mul([0, 1], z)]),
    ),
  ).toBeLessThan(1e-14);
});

test("bodies many wavelengths apart scatter twice as much as one", async () => {
  const ball = sphere({ radii: [0.5], cells: 4 });
  const [one, two] = [await run({}, ball), await run({}, joined(ball, translate(ball, [70, 0, 0])))];
  expect(two.crossSections.scattering / one.crossSections.scattering).toBeCloseTo(2, 2);
});

test("a list of frequencies gives a run, rows and a file for each, and leaves no memory behind", async () => {
  const before = memoryUsage().used;
  const problem = {
    ...BASE,
    order: 2,
    wavelength: undefined,
    frequency: ["10 MHz", "20 MHz"],
    outputs: { farField: { theta: [0, 90], phi: [0, 45] }, probes },
  };
  const { result, tables, fields } = await solve(problem, { mesh: brick });
  expect(result.runs.map(({ parameters }) => parameters)).toEqual([{ frequency: 1e7 }, { frequency: 2e7 }]);
  expect(result.runs[1].farField.map(({ theta, phi }) => [theta, phi])).toEqual([
    [0, 0],
    [90, 0],
    [0, 45],
    [90, 45],
  ]);
  expect(tables.map(({ name, rows }) => [name, rows.length])).toEqual([
    ["sweep", 2],
    ["cross-sections", 2],
    ["monostatic", 2],
    ["absorbed-power", 2],
    ["far-field", 8],
    ["probes", 4],
  ]);
  expect(fields.map(({ name }) => name)).toEqual(["fields-1.vtu", "fields-2.vtu"]);

  // The loss in the file adds up to the absorbed power.
  const file = Buffer.from(fields[1].contents());
  const offset = Number(/Name="loss"[^>]*offset="(\d+)"/.exec(file.toString("latin1"))?.[1]);
  const start = file.indexOf("_", file.indexOf("<AppendedData")) + 1 + offset + 8;
  let power = 0;
  for (let piece = 0; piece < 8 * brick.cellCount; piece++)
    power += (cellMeasures(brick)[piece >> 3] / 8) * file.readDoubleLE(start + 8 * piece);
  expect((2 * 376.730313668 * power) / result.runs[1].crossSections.absorption).toBeCloseTo(1, 2);
  expect(power / result.runs[1].absorbedPower.domain).toBeCloseTo(1, 2);
  expect(memoryUsage().used).toBe(before);
});

test("a dipole inside a material feels the numbering only through the quadrature", async () => {
  const mesh = box({ min: [0, 0, 0], max: [1, 0.7, 0.5], cells: [2, 2, 1] });
  const source = { dipole: { position: probes[0], moment: [1, 2, 3] } };
  const changes = { order: 2, source, materials: { all: { permittivity: 3 } } };
  const [before, after] = [await run(changes, mesh), await run(changes, renumbered(mesh))];
  expect(Math.abs(after.purcellFactor / before.purcellFactor - 1)).toBeLessThan(1e-4);
});
