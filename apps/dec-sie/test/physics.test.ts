import { solve } from "@proj/dec-sie";
import { gaussLegendre } from "@proj/fem";
import { type Complex, complex } from "@proj/linalg";
import { box, cellMeasures, createMesh, sphere, translate } from "@proj/mesh";
import { memoryUsage } from "@proj/runtime";
import { expect, test } from "vitest";
import { relativeError } from "./mie-errors";
import { BASE, BRICK as brick, carved, joined, moved, run } from "./problems";

const probes = [
  [0.31, 0.27, 0.13],
  [1.4, -0.3, 0.8],
];
const fieldsOf = ({ probes: values }: Awaited<ReturnType<typeof run>>, key: "E" | "H") =>
  values.map((value) => value[key]);

test("results follow a rotation, a translation and a change of unit", async () => {
  const rotation = [
    [2, -1, 2],
    [2, 2, -1],
    [-1, 2, 2],
  ];
  const turn = (v: number[]): number[] => rotation.map((row) => row.reduce((sum, r, c) => sum + (r * v[c]) / 3, 0));
  const [unit, offset] = [1e-9, [3e-6, -1e-6, 2e-6]];
  const place = (point: number[]): number[] => turn(point).map((x, c) => unit * x + offset[c]);
  const direction = turn([0, 0, 1]);

  const before = await run({ outputs: { probes } }, brick);
  const after = await run(
    {
      wavelength: unit * BASE.wavelength,
      source: { planeWave: { direction, polarization: turn([5, 0, 0]) } },
      outputs: { probes: probes.map(place) },
    },
    moved(brick, place),
  );
  expect(after.crossSections.scattering / unit ** 2 / before.crossSections.scattering).toBeCloseTo(1, 7);
  expect(after.crossSections.absorption / unit ** 2 / before.crossSections.absorption).toBeCloseTo(1, 7);
  const phase = complex.exp([0, direction.reduce((sum, d, c) => sum + (d * offset[c]) / unit, 0)]);
  const carry = (field: readonly Complex[]): Complex[] => {
    const [re, im] = [0, 1].map((part) => turn(field.map((z) => z[part])));
    return re.map((x, c) => complex.mul(phase, [x, im[c]]));
  };
  for (const key of ["E", "H"] as const)
    expect(relativeError(fieldsOf(after, key), fieldsOf(before, key).map(carry))).toBeLessThan(1e-6);
});

test("a background, a conductivity and a loss tangent are other ways to write a permittivity", async () => {
  const plain = await run({ outputs: { probes } }, brick);
  const omega = 299792458 / 2;
  const material = { permittivity: 9, lossTangent: 1 / 9, conductivity: omega * 8.8541878128e-12 };
  const immersed = await run(
    {
      background: { permittivity: 4 },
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
    for (const wavelength of [1e12, 1e16, 1e30]) expect((await strength(wavelength)) / expected).toBeCloseTo(1, 6);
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

test("blocks that share only an edge obey reciprocity and the optical theorem", async () => {
  const mesh = carved(box({ min: [-1, -1, 0], max: [1, 1, 1], cells: [6, 6, 3] }), ([x, y]) => x * y > 0);
  const outputs = { farField: { theta: [0, 180, 90], phi: 0 } };
  const there = await run({ source: { planeWave: { direction: [0, 0, 1], polarization: [0, 1, 0] } }, outputs }, mesh);
  const back = await run({ source: { planeWave: { direction: [-1, 0, 0], polarization: [0, 1, 0] } }, outputs }, mesh);
  expect(relativeError([[there.farField[2].F[1]]], [[back.farField[1].F[1]]])).toBeLessThan(0.01);
  expect((4 * Math.PI * there.farField[0].F[1][1]) / there.crossSections.extinction).toBeCloseTo(1, 1);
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

test("results do not depend on how cells and vertices are numbered", async () => {
  const mesh = box({ min: [0, 0, 0], max: [1, 0.7, 0.5], cells: [2, 2, 1] });
  const renumbered = (vertex: number): number => (7 * vertex + 3) % mesh.vertexCount;
  const vertices = new Float64Array(mesh.vertices.length);
  for (let v = 0; v < mesh.vertexCount; v++) vertices.set(mesh.vertices.subarray(3 * v, 3 * v + 3), 3 * renumbered(v));
  const shuffled = createMesh({ dimension: 3, vertices, cells: mesh.cells.map(renumbered).reverse() });
  const changes = {
    order: 2,
    source: { dipole: { position: probes[0], moment: [1, 2, 3] } },
    materials: { all: { permittivity: 3 } },
  };
  const [before, after] = [await run(changes, mesh), await run(changes, shuffled)];
  expect(after.purcellFactor / before.purcellFactor).toBeCloseTo(1, 4);
});

test("a cube of huge conductivity has a polarisability of 3.6443 times its volume", async () => {
  const k = 1e-6;
  const cube = { mesh: { shape: "box", min: [0, 0, 0], max: [1, 1, 1], cells: 3 }, order: 2 };
  const { farField } = await run({
    ...cube,
    materials: { all: { permittivity: [1, 1e9] } },
    wavelength: (2 * Math.PI) / k,
  });
  expect(Math.abs((4 * Math.PI * farField[0].F[0][0]) / k ** 2 / 3.6443 - 1)).toBeLessThan(0.005);
});
