import { dipoleNearSphere, mie, type Point } from "@proj/analytic";
import { check, type ScatteringReport, solve } from "@proj/dec-sie";
import { type Complex, complex } from "@proj/linalg";
import { torus } from "@proj/mesh";
import { describe, expect, test } from "vitest";
import { directionOf, relativeError } from "./mie-errors";
import { BASE, BRICK, COARSE_BALL, EPS0, IMPEDANCE, moved, run, runs } from "./problems";

const { abs, add, conj, mul } = complex;
const patternOf = ({ farField }: ScatteringReport) => farField.map(({ F }) => F);
const dot = (u: readonly number[], v: readonly Complex[]): Complex => v.map((z, c) => mul(u[c], z)).reduce(add);
const moment: Point = [0.6, 0.48, 0.64];

/** A dipole whose moment is of size 1 in the units of the series. */
const dipole = (position: readonly number[], magnetic: boolean, along: readonly number[] = moment) => ({
  [magnetic ? "magneticDipole" : "dipole"]: {
    position,
    moment: along.map((x) => x * (magnetic ? 1 / IMPEDANCE : EPS0)),
  },
});

describe("plane waves", () => {
  test("each of many incidences gives what it gives alone", async () => {
    const planeWave = { theta: { from: 0, to: 180, points: 5 }, phi: 90, polarization: "both" };
    const all = await runs({ source: { planeWave }, outputs: { probes: [[2, 0, 1]] } }, BRICK);
    const source = { planeWave: { direction: [0, 1, 0], polarization: [-1, 0, 0] } };
    const alone = await run({ source, outputs: { farField: { theta: 90, phi: 270 }, probes: [[2, 0, 1]] } }, BRICK);
    expect(all).toHaveLength(10);
    expect(all[5].parameters).toMatchObject({ incidenceTheta: 90, incidencePhi: 90, polarization: "phi" });
    expect(all[5].monostatic.rcs / alone.farField[0].rcs).toBeCloseTo(1, 6);
    expect(all[5].crossSections.absorption / alone.crossSections.absorption).toBeCloseTo(1, 6);
    expect(relativeError([all[5].probes[0].E], [alone.probes[0].E])).toBeLessThan(1e-6);
    expect(all[9].crossSections.extinction / all[1].crossSections.extinction).toBeCloseTo(1, 2);
  });

  test("a sphere has the amplitudes and the Mueller matrix of the series, and reverses circular polarisation", async () => {
    const source = { planeWave: { polarization: [1, "1i", 0], amplitude: "3i" } };
    const found = await run({
      ...COARSE_BALL,
      source,
      outputs: { mueller: true, farField: { theta: [0, 50, 120, 180], phi: 30 } },
    });
    const series = mie({ wavenumber: 1, layers: [{ radius: 1, permittivity: [2.25, 0.5] }] });
    for (const { theta, S, matrix } of found.mueller) {
      const { S1, S2 } = series.amplitudes((theta * Math.PI) / 180);
      expect(relativeError([S], [[S1, S2, [0, 0], [0, 0]]])).toBeLessThan(0.01);
      const [S11, S12] = [1, -1].map((sign) => (abs(S2) ** 2 + sign * abs(S1) ** 2) / 2);
      const [S33, S34] = mul(S2, conj(S1));
      const expected = [S11, S12, 0, 0, S12, S11, 0, 0, 0, 0, S33, S34, 0, 0, -S34, S33];
      expect(Math.hypot(...matrix.flat().map((entry, i) => entry - expected[i])) / S11).toBeLessThan(0.03);
    }
    expect(found.monostatic.crosspolar / series.crossSections.backscattering).toBeCloseTo(1, 1);
    expect(found.monostatic.copolar / found.monostatic.rcs).toBeLessThan(1e-4);
  });
});

describe.each([false, true])("a dipole (magnetic: %s)", (magnetic) => {
  test.each<[Point, Complex]>([
    [
      [0.9, 0.5, 1.3],
      [4, 1],
    ],
    [
      [0.31, 0.17, -0.22],
      [4, 0],
    ],
  ])("at %j has the pattern and the powers of the series", async (position, permittivity) => {
    const outputs = { farField: { theta: [0, 60, 130], phi: [0, 200] } };
    const found = await run({
      ...COARSE_BALL,
      materials: { all: { permittivity } },
      source: dipole(position, magnetic),
      outputs,
    });
    const exact = dipoleNearSphere(
      { wavenumber: 1, layers: [{ radius: 1, permittivity }] },
      { position, moment, magnetic },
    );
    expect(
      relativeError(
        patternOf(found),
        found.farField.map((each) => exact.farField(directionOf(each))),
      ),
    ).toBeLessThan(0.008);
    expect(Math.abs(found.radiativeFactor / exact.radiativeFactor - 1)).toBeLessThan(0.015);
    expect(Math.abs(found.purcellFactor / exact.purcellFactor - 1)).toBeLessThan(0.015);
  });

  test("alone has the textbook power and a directivity of 3/2, in any background", async () => {
    const changes = { materials: { all: { permittivity: 4 } }, background: { permittivity: 4 } };
    const { power, directivity, purcellFactor } = await run(
      { ...changes, source: dipole([0.3, 0.2, 0.1], magnetic) },
      BRICK,
    );
    // Z k^4 |m|^2 / (12 pi), where an electric moment p counts as m = p c / n.
    const m = (magnetic ? 1 : 0.5) / IMPEDANCE;
    expect(power.total / (((IMPEDANCE / 2) * 2 ** 4 * m ** 2) / (12 * Math.PI))).toBeCloseTo(1, 9);
    expect(purcellFactor).toBeCloseTo(1, 9);
    expect(directivity.value).toBeCloseTo(1.5, 4);
  });

  test("in a faint material has its free field, very near and outside", async () => {
    const probes = [
      [0.11, -0.19, 0.17],
      [0.2, -0.1, 0.2],
      [1, 1, 1],
    ];
    const changes = { ...COARSE_BALL, source: dipole([0.1, -0.2, 0.15], magnetic), outputs: { probes } };
    const inside = await run({ ...changes, order: 3, materials: { all: { permittivity: 1 + 1e-9 } } });
    const free = await run({ ...changes, order: 1, materials: { all: {} } }, BRICK);
    for (const key of ["E", "H"] as const) {
      for (const p of probes.keys())
        expect(relativeError([inside.probes[p][key]], [free.probes[p][key]])).toBeLessThan(0.02);
    }
  });
});

test("an electric and a magnetic dipole beside a block obey reciprocity", async () => {
  const [here, there, other] = [
    [1.5, 0.2, 0.6],
    [-0.3, 1.2, 0.1],
    [0, 0.8, -0.6],
  ];
  const received = async (all: object): Promise<Complex[]> => {
    const electric = await run(
      { materials: { all }, source: dipole(here, false), outputs: { probes: [there] } },
      BRICK,
    );
    const magnetic = await run(
      { materials: { all }, source: dipole(there, true, other), outputs: { probes: [here] } },
      BRICK,
    );
    return [mul(-IMPEDANCE, dot(other, electric.probes[0].H)), dot(moment, magnetic.probes[0].E)];
  };
  const [free, loaded] = [await received({}), await received({ permittivity: [5, 1] })];
  const [forth, back] = loaded.map((z, i) => complex.sub(z, free[i]));
  expect(relativeError([[free[0]]], [[free[1]]])).toBeLessThan(1e-12);
  expect(relativeError([[forth]], [[back]])).toBeLessThan(0.08);
});

test("a dipole beside a good conductor is right at a very low frequency", async () => {
  const [k, position, permittivity] = [1e-4, [0.9, 0.5, 1.3], [1, 1e6]] as const;
  const found = await run({
    ...COARSE_BALL,
    wavelength: (2 * Math.PI) / k,
    materials: { all: { permittivity } },
    source: dipole(position, false),
  });
  const exact = dipoleNearSphere({ wavenumber: k, layers: [{ radius: 1, permittivity }] }, { position, moment });
  expect(found.radiativeFactor / exact.radiativeFactor).toBeCloseTo(1, 2);
  expect(found.purcellFactor / exact.purcellFactor).toBeCloseTo(1, 1);
});

test("sources in a list add up: crossed dipoles beam with a directivity of 3", async () => {
  const source = [dipole([3, 0, 0], false, [1, 0, 0]), dipole([3, 0, 0], true, [0, 0.6, 0.8])];
  const { directivity, purcellFactor } = await run({ materials: { all: {} }, source }, BRICK);
  expect(directivity.value).toBeCloseTo(3, 3);
  expect(Math.hypot(...directionOf(directivity).map((x, c) => x - [0, -0.8, 0.6][c]))).toBeLessThan(0.01);
  expect(purcellFactor).toBeUndefined();
});

test("a probe or a point of a grid on a dipole is flagged", async () => {
  const grids = {
    cut: { x: [1, 2, 3], y: 0, z: [-1, 0] },
    line: { origin: [3, 0, 0], edges: [[0, 0, -1]], points: 2 },
  };
  const outputs = {
    probes: [
      [2, 0, 0],
      [3, 0, -1],
    ],
    grids,
  };
  const { result, tables, fields } = await solve(
    { ...BASE, source: dipole([2, 0, 0], false), outputs },
    { mesh: BRICK },
  );
  const [{ converged, probes }] = result.runs;
  const rows = (name: string) => tables.find((table) => table.name === name).rows.map((row) => row.slice(2));
  expect([converged, probes[0]]).toEqual([true, { point: [2, 0, 0], E: null, H: null, onSource: true }]);
  expect(result.warnings.filter((text) => /lies on a dipole/.test(text))).toHaveLength(2);
  expect(rows("grid-cut")[4]).toEqual([2, 0, 0, ...Array(12).fill(null)]);
  expect([rows("grid-cut")[2], rows("grid-line")[1]]).toEqual([rows("probes")[1], rows("probes")[1]]);
  expect(fields.map(({ name }) => name)).toEqual(["fields.vtu", "grid-cut.vtu"]);
  expect(Buffer.from(fields[1].contents()).toString("latin1")).toContain('NumberOfPoints="6" NumberOfCells="4"');
});

describe("impressed currents", () => {
  const air = { materials: { all: {} }, outputs: { probes: [[2, 1, 2]] } };

  test("a uniform current in a small ball is an electric dipole", async () => {
    const k = 1e-3;
    const changes = { ...COARSE_BALL, ...air, wavelength: (2 * Math.PI) / k };
    const current = await run({ ...changes, source: { current: { region: "layer1", density: [0, 0, "2i A/mm^2"] } } });
    const p = (-2e6 * 4 * Math.PI) / 3 / (k * 299792458);
    const point = await run({ ...changes, source: { dipole: { position: [0, 0, 0], moment: [0, 0, p] } } });
    expect(relativeError(patternOf(current), patternOf(point))).toBeLessThan(0.005);
    expect(relativeError([current.probes[0].E], [point.probes[0].E])).toBeLessThan(0.005);
  });

  test("a circulating one is a magnetic dipole, however low the frequency", async () => {
    const changes = { ...COARSE_BALL, ...air, wavelength: 1e8 };
    const current = await run({ ...changes, source: { current: { region: "all", density: ["-y", "x", 0] } } });
    const point = await run({
      ...changes,
      source: { magneticDipole: { position: [0, 0, 0], moment: [0, 0, (4 * Math.PI) / 15] } },
    });
    expect(relativeError(patternOf(current), patternOf(point))).toBeLessThan(0.01);
    for (const key of ["E", "H"] as const)
      expect(relativeError([current.probes[0][key]], [point.probes[0][key]])).toBeLessThan(0.01);
  });

  test("the shape of a coil counts in the order and the warnings, though it is no material", {
    tags: ["large"],
  }, async () => {
    const ring = { majorRadius: 1, minorRadius: 0.3, size: 0.5 };
    const source = { current: { region: "all", density: ["-y", "x", 0] } };
    const changes = { ...air, source, order: "auto", wavelength: 2e3 * Math.PI };
    const { power } = await run({ ...changes, mesh: { shape: "torus", ...ring } });
    const moment = Math.PI ** 2 * 0.09 * (1 + (3 * 0.09) / 4);
    expect(Math.abs((power?.radiated ?? 0) / ((IMPEDANCE * 1e-12 * moment ** 2) / (12 * Math.PI)) - 1)).toBeLessThan(
      0.01,
    );
    const faceted = moved(torus({ ...ring, size: 0.2 }), (point) => point);
    const { warnings } = await check({ ...BASE, ...changes }, { mesh: faceted });
    expect(warnings).toContainEqual(expect.stringMatching(/flat cells miss/));
  });

  test.each([
    [["-y", "x", 0], "closed loops"],
    [["-y * (1 + x/100)", "x * (1 + x/100)", 0], "leaves charges"],
    [["y > 0 ? -y : 0", "y > 0 ? x : 0", 0], "leaves charges"],
    [[0, 0, 1], "leaves charges"],
  ])("%j in a ring is found to be: %s", async (density, verdict) => {
    const mesh = { shape: "torus", majorRadius: 1, minorRadius: 0.3, size: 0.3 };
    const { details } = await check({ ...BASE, mesh, source: { current: { region: "all", density } } });
    expect(details["source.current"]).toBe(verdict);
  });
});

test("the engineering convention conjugates sources, tensors and profiles, and leaves dispersion alone", async () => {
  const under = (convention: string, i: number) =>
    run(
      {
        convention,
        materials: { all: { permittivity: [[3, `${i} * x`], 2, [4, i]], debye: { strength: 2, time: "3 ns" } } },
        source: [
          { dipole: { position: [2, 0, 0], moment: [1e-9, [0, 1e-9 * i], 0] } },
          { current: { region: "all", density: [["x", `${i} * y`], 0, 1] } },
        ],
        outputs: { probes: [[0.3, 0.3, 0.2]] },
      },
      BRICK,
    );
  const [physics, engineering] = [await under("physics", 1), await under("engineering", -1)];
  const amplitudes = (each: ScatteringReport) => [each.probes[0].E, each.farField[5].F];
  expect(engineering.power).toEqual(physics.power);
  expect(
    relativeError(
      amplitudes(engineering),
      amplitudes(physics).map((v) => v.map(conj)),
    ),
  ).toBe(0);
});
