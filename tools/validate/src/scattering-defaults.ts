// dec-sie as a user meets it: no order and no solver settings given.
import { readFileSync } from "node:fs";
import { dipoleNearSphere, mie, type Point } from "@proj/analytic";
import { type ScatteringReport, solve } from "@proj/dec-sie";
import { type Complex, complex } from "@proj/linalg";
import { lShape, type Mesh, readMesh, sphere, torus } from "@proj/mesh";
import { identityDefects } from "../../../apps/dec-sie/test/identities";
import { directionOf, errorsAgainstMie, relativeError } from "../../../apps/dec-sie/test/mie-errors";
import type { Section } from "./report";
import { named, short, Table } from "./scattering-size";

const example = (path: string): Buffer =>
  readFileSync(new URL(`../../../apps/dec-sie/examples/${path}`, import.meta.url));
const percent = (found: number | null | undefined, exact: number): number =>
  100 * Math.abs((found ?? Number.NaN) / exact - 1);

type Case = readonly [name: string, k: number, ...permittivities: Complex[]];

// biome-ignore format: a table
const FINE: readonly Case[] = [
  ["Rayleigh",            1e-8, [2.25, 0]],
  ["Rayleigh, lossy",     1e-4, [4, 1]],
  ["Weak contrast",       1e-8, [1.000001, 0]],
  ["Weak contrast",       1,    [1.000001, 0]],
  ["Glass",               2,    [2.25, 0]],
  ["High contrast",       0.3,  [45, 0]],
  ["Metal at its plasmon", 0.3, [-2.2, 0.1]],
  ["Metal",               0.5,  [-12, 1.2]],
  ["Metal",               1,    [-30, 1.5]],
  ["Skin depth 14",       1e-4, [1, 1e6]],
  ["Skin depth 0.24",     6e-3, [1, 1e6]],
];

// biome-ignore format: a table
const COARSE: readonly Case[] = [
  ["Rayleigh",        1e-8, [2.25, 0], [2.25, 0]],
  ["Weak contrast",   1,    [1.000001, 0], [1.000001, 0]],
  ["Coated",          1,    [6, 0.5], [2.25, 0]],
  ["Coated",          2,    [3, 0.2], [2, 0]],
  ["Coated",          4,    [3, 0.2], [2, 0]],
  ["Coated metal",    0.5,  [-12, 1.2], [2.1, 0]],
  ["Metal shell",     0.5,  [2.1, 0], [-12, 1.2]],
  ["Skin depth 0.24", 6e-3, [1, 1e6], [1, 1e6]],
];

async function againstMie(title: string, mesh: Mesh, cases: readonly Case[], most: number): Promise<Section> {
  const table = new Table(title, ["Case", "k", "Permittivity", "Order", "Unknowns", "F", "RCS", "Qsca", "Qabs"]);
  for (const [name, k, ...permittivities] of cases) {
    const layers = permittivities.map((permittivity, l, all) => ({ radius: (l + 1) / all.length, permittivity }));
    const { run, ...errors } = await errorsAgainstMie({ k, layers }, { mesh, order: "auto" });
    const figures = (["F", "RCS", "Qsca", "Qabs"] as const).map((measure) =>
      errors[measure] === 0
        ? ""
        : table.atMost(`${name}, k = ${short(k)}, ${measure}`, Math.abs(errors[measure]), most),
    );
    table.rows.push([name, short(k), named(permittivities), String(run.order), String(run.unknowns), ...figures]);
  }
  return table;
}

async function identities(): Promise<Section> {
  const table = new Table("Bodies with no series, of permittivity 4+1i at k = 1: relative defects", [
    "Body",
    "Order",
    "Reciprocity",
    "Optical theorem",
    "Rotation, translation and unit",
    "Renumbering",
  ]);
  const bodies = {
    Ring: torus({ majorRadius: 1, minorRadius: 0.4, size: 0.55 }),
    "L-shaped block": lShape({ min: [-1, -1, 0], max: [1, 1, 1], size: 0.5 }),
    "Bead beside a block (Gmsh)": readMesh(example("two-bodies/two-bodies.msh"), { name: "a.msh", scale: 1 / 60 }),
  };
  for (const [name, mesh] of Object.entries(bodies)) {
    const { order, ...defects } = await identityDefects(mesh, "auto");
    const most = { reciprocity: 0.01, opticalTheorem: 0.01, placement: 1e-6, numbering: 1e-6 };
    const figures = Object.entries(most).map(([key, limit]) =>
      table.atMost(`${name}, ${key}`, defects[key as keyof typeof most], limit),
    );
    table.rows.push([name, String(order), ...figures.map((figure) => Number(figure).toExponential())]);
  }
  return table;
}

async function estimates(): Promise<Section> {
  const header = ["Body", "Accuracy asked", "Order", "Refinements", "Unknowns", "Estimate", "Error"];
  const table = new Table("The key `accuracy`: the far field's estimated and true relative error", header);
  const add = async (name: string, accuracy: number, problem: object, errorOf: (run: ScatteringReport) => number) => {
    const [run] = await table.runs(name, { kind: "scattering", source: { planeWave: {} }, accuracy, ...problem });
    const estimate = run.errorEstimate ?? Number.NaN;
    const figures = [table.atMost(`${name}, estimate`, estimate, accuracy), table.atMost(name, errorOf(run), estimate)];
    const counts = [run.order, run.refinements, run.unknowns].map(String);
    table.rows.push([name, accuracy.toExponential(), ...counts, ...figures.map((x) => Number(x).toExponential())]);
  };
  const balls: readonly (readonly [accuracy: number, k: number, permittivity: Complex])[] = [
    [1e-2, 1, [2.25, 0]],
    [1e-3, 2, [3, 0.2]],
    [1e-3, 0.5, [-4, 0.3]],
    [1e-2, 4, [2, 0]],
  ];
  for (const [accuracy, k, permittivity] of balls) {
    const series = mie({ wavenumber: k, layers: [{ radius: 1, permittivity }] });
    const problem = {
      mesh: { shape: "sphere", radii: [1], size: 0.7 },
      materials: { all: { permittivity } },
      wavelength: (2 * Math.PI) / k,
    };
    await add(`Ball, k = ${k}, ${named([permittivity])}`, accuracy, problem, ({ farField }) =>
      relativeError(
        farField.map(({ F }) => F),
        farField.map((each) => series.farField(directionOf(each))),
      ),
    );
  }
  const k = 1e-5;
  const cube = {
    mesh: { shape: "box", min: [0, 0, 0], max: [1, 1, 1], cells: 1 },
    materials: { all: { permittivity: [1, 1e7] } },
    wavelength: (2 * Math.PI) / k,
  };
  for (const accuracy of [1e-2, 4e-3]) {
    await add("Conducting cube, against 3.6443", accuracy, cube, ({ farField: [{ F }] }) =>
      Math.abs((4 * Math.PI * F[0][0]) / k ** 2 / 3.6443 - 1),
    );
  }
  return table;
}

/** Rakic et al. (1998): the strength, resonance and damping in eV of each term, with a plasma energy of 9.03 eV. */
// biome-ignore format: a table
const GOLD = [
  [0.76, 0, 0.053], [0.024, 0.415, 0.241], [0.01, 0.83, 0.345],
  [0.071, 2.969, 0.87], [0.601, 4.304, 2.494], [4.384, 13.32, 2.214],
];

async function shipped(): Promise<Section> {
  const table = new Table("Two examples against their series: errors in percent", ["Example", "Quantity", "Error"]);
  const runsOf = async (name: string) => (await solve(example(`${name}/problem.yaml`).toString())).result.runs;
  const add = (name: string, quantity: string, error: number): void => {
    table.rows.push([name, quantity, table.atMost(`${name}, ${quantity}`, error, 1)]);
  };

  const spectrum = (await runsOf("gold-nanoparticle")).map(({ parameters, crossSections }) => {
    const wavelength = Number(parameters.wavelength);
    const eV = 1239.841984e-9 / wavelength;
    const terms = GOLD.map(([f, at, damping]) => complex.div(f * 9.03 ** 2, [at ** 2 - eV ** 2, -damping * eV]));
    const layers = [{ radius: 30e-9, permittivity: complex.div(terms.reduce(complex.add, [1, 0]), 1.33 ** 2) }];
    return { crossSections, exact: mie({ wavenumber: (2 * Math.PI * 1.33) / wavelength, layers }).crossSections };
  });
  for (const key of ["scattering", "absorption"] as const) {
    const errors = spectrum.map(({ crossSections, exact }) => percent(crossSections?.[key], exact[key]));
    add("gold-nanoparticle", `${key}, the worst of ${errors.length} wavelengths`, Math.max(...errors));
  }

  const [{ purcellFactor, radiativeFactor }] = await runsOf("dipole-near-body");
  const omega = 2 * Math.PI * 9e8;
  const permittivity = complex.add(complex.div(70, [1, -omega * 9e-12]), [5, 1.5 / (omega * 8.8541878128e-12)]);
  const [position, moment]: Point[] = [
    [0.035, 0, 0],
    [0, 0, 1],
  ];
  const exact = dipoleNearSphere(
    { wavenumber: omega / 299792458, layers: [{ radius: 0.02, permittivity }] },
    { position, moment },
  );
  add("dipole-near-body", "Purcell factor", percent(purcellFactor, exact.purcellFactor ?? Number.NaN));
  add("dipole-near-body", "radiated power", percent(radiativeFactor, exact.radiativeFactor));
  return table;
}

export async function fineBall(): Promise<Section[]> {
  const title = "A unit ball of mesh size 0.12: errors in percent, of at most 2.5";
  return [await againstMie(title, sphere({ radii: [1], size: 0.12 }), FINE, 2.5)];
}

export async function defaults(): Promise<Section[]> {
  const coarse = readMesh(example("coated-sphere/coated-sphere.msh"), { name: "a.msh", scale: 0.1 });
  const title = `A unit ball with a core of radius 0.5, in ${coarse.cellCount} second-order cells from Gmsh: errors in percent, of at most 1`;
  return [await againstMie(title, coarse, COARSE, 1), await identities(), await estimates(), await shipped()];
}
