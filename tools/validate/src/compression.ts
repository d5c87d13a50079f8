// Compressed boundary operators at full size, against rows of the dense ones.
import { assemblyCost, boundaryOperators } from "@proj/bem";
import { lagrange, piecewiseConstant } from "@proj/fem";
import type { Mesh } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { exactRows, probes, rowErrors } from "../../../packages/bem/test/exact-rows";
import { ball, block, roundBall } from "../../../packages/bem/test/surfaces";
import type { Section } from "./report";

type Case = [name: string, mesh: () => Mesh, degree: number, wavenumber: number, tolerance: number];

export const CASES: readonly Case[] = [
  ["Sphere, R = 1", () => ball(58), 1, 2, 1e-5],
  ["Unit cube", () => block([0, 0, 0], [1, 1, 1], 58), 1, 0, 1e-6],
  ["Plate, 1 by 1 by 0.005", () => block([0, 0, 0], [1, 1, 0.005], [100, 100, 1]), 1, 0, 1e-5],
  ["Unit cube", () => block([0, 0, 0], [1, 1, 1], 58), 0, 0, 1e-4],
  ["Curved sphere", () => roundBall(14, 2), 2, 10, 1e-5],
  ["Curved sphere", () => roundBall(6, 4), 4, 2, 1e-6],
];

const LAYERS = [{ singleLayer: 1 }, { doubleLayer: 1 }, { adjointDoubleLayer: 1 }, { hypersingular: 1 }];
const SAMPLED_ROWS = 16;

export function measure([name, make, degree, wavenumber, tolerance]: Case): { cells: string[]; met: boolean } {
  using scope = new Scope();
  const mesh = make();
  const space = scope.own(degree === 0 ? piecewiseConstant(mesh) : lagrange(mesh, { degree }));
  const sums = LAYERS.slice(0, degree === 0 ? 3 : 4);
  const options = { wavenumber, tolerance, storage: "compressed" } as const;
  const operators = boundaryOperators(space, sums, options).map((A) => scope.own(A));
  const { field } = operators[0];
  const x = probes(space, field);
  const rows = Array.from({ length: SAMPLED_ROWS }, (_, r) => Math.floor(space.size * ((0.618034 * r) % 1)));
  const exact = exactRows(space, sums, options, x, rows);
  const errors = operators.map((A, c) => Math.max(...rowErrors(A, x, rows, exact[c])) / tolerance);
  const shares = operators.map(({ bytes }) => bytes / ((field === "real" ? 8 : 16) * space.size ** 2));
  // K' has the storage of K.
  const stored = operators.reduce((sum, { bytes }, c) => sum + (c === 2 ? 0 : bytes), 0);
  const forecast = assemblyCost(space, sums, options).bytes / stored;
  const lists = [shares.map((share) => (100 * share).toFixed(1)), errors.map((error) => error.toFixed(2))];
  const sizes = [degree, mesh.cellCount, space.size, wavenumber].map(String);
  return {
    cells: [name, ...sizes, tolerance.toExponential(0), ...lists.map((list) => list.join(" / ")), forecast.toFixed(2)],
    met:
      Math.max(...errors) <= 1 &&
      (mesh.cellCount < 4e4 || Math.max(...shares) <= 0.1) &&
      Math.abs(Math.log2(forecast)) < 1,
  };
}

export const tableOf = (results: readonly ReturnType<typeof measure>[]): Section => ({
  title: "V / K / K' / W as H-matrices",
  header: [
    "Surface",
    "Degree",
    "Triangles",
    "Functions",
    "k",
    "Tolerance",
    "Percent of dense storage",
    "Error over tolerance",
    "Forecast over storage",
  ],
  rows: results.map(({ cells }) => cells),
  failures: results.filter(({ met }) => !met).map(({ cells }) => `Compression: ${cells.join(", ")}`),
});

export async function compression(): Promise<Section[]> {
  return [tableOf(CASES.map(measure))];
}
