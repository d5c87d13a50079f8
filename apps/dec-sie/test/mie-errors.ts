// Solves a sphere through the app's public interface, and measures the result against the Mie series.
import { mie, type Point } from "@proj/analytic";
import { type ScatteringReport, solve } from "@proj/dec-sie";
import { gaussLegendre } from "@proj/fem";
import { type Complex, complex } from "@proj/linalg";
import { cellMeasures, type Mesh, sphere } from "@proj/mesh";
import { type Ball, MESHES, type Measure, type SphereCase } from "./sphere-cases";

/** The relative distance, with a weight for each vector. */
export function relativeError(
  actual: readonly (readonly Complex[])[],
  exact: readonly (readonly Complex[])[],
  weights?: readonly number[],
): number {
  let [error, size] = [0, 0];
  exact.forEach((vector, i) => {
    const weight = weights?.[i] ?? 1;
    error += weight * vector.reduce((sum, z, c) => sum + complex.abs(complex.sub(actual[i][c], z)) ** 2, 0);
    size += weight * Math.hypot(...vector.flat()) ** 2;
  });
  return Math.sqrt(error / size);
}

export function directionOf({ theta, phi }: { theta: number; phi: number }): Point {
  const [t, p] = [theta, phi].map((degrees) => (degrees * Math.PI) / 180);
  return [Math.sin(t) * Math.cos(p), Math.sin(t) * Math.sin(p), Math.cos(t)];
}

/** The centroids and volumes of up to `most` cells, spread by the golden ratio so as not to follow the mesh's pattern. */
function centroids(mesh: Mesh, most: number): { points: number[][]; volumes: number[] } {
  const { cellCount, cells, vertices } = mesh;
  const chosen = Array.from({ length: Math.min(most, cellCount) }, (_, i) =>
    most >= cellCount ? i : Math.floor(((i * 0.6180339887498949) % 1) * cellCount),
  );
  const mean = (cell: number, axis: number): number =>
    [0, 1, 2, 3].reduce((sum, i) => sum + vertices[3 * cells[4 * cell + i] + axis] / 4, 0);
  return {
    points: chosen.map((cell) => [0, 1, 2].map((axis) => mean(cell, axis))),
    volumes: chosen.map((cell) => cellMeasures(mesh)[cell]),
  };
}

export interface Trial {
  /** In metres, with its regions in the order of the layers. */
  readonly mesh: Mesh;
  readonly preconditioner?: "auto" | "direct" | "multigrid";
  /** The default is 1. */
  readonly order?: number | "auto";
  /** The most cells in which E is compared. */
  readonly samples?: number;
  readonly centre?: Point;
}

/** In percent. F is over all directions, RCS the worst of 26 angles against the largest, E weighted by volume. */
export interface Errors extends Record<Exclude<Measure, "direct" | "multigrid">, number> {
  /** Of the first pass. */
  readonly iterations: number;
  readonly run: ScatteringReport;
  readonly warnings: readonly string[];
}

export async function errorsAgainstMie(
  { k, layers }: Ball,
  { mesh, preconditioner = "auto", order = 1, samples = 1, centre = [0, 0, 0] }: Trial,
): Promise<Errors> {
  const rings = gaussLegendre(8);
  const theta = [...rings.points].map((t) => (180 / Math.PI) * Math.acos(2 * t - 1));
  theta.push(...Array.from({ length: 13 }, (_, i) => 15 * i));
  const { points, volumes } = centroids(mesh, samples);
  const problem = {
    kind: "scattering",
    materials: Object.fromEntries(layers.map(({ permittivity }, l) => [mesh.regions[l].name, { permittivity }])),
    wavelength: (2 * Math.PI) / k,
    source: { planeWave: {} },
    order,
    solver: { preconditioner },
    outputs: { farField: { theta, phi: { from: 0, to: 337.5, points: 16 } }, probes: points, fields: false },
  };
  const { runs, warnings } = (await solve(problem, { mesh, threads: mesh.cellCount < 5000 ? 1 : undefined })).result;
  const [run] = runs;
  if (!run.converged) throw new Error(`The solve with k = ${k} did not converge.`);

  const exact = mie({ wavenumber: k, layers });
  const delayed = (field: readonly Complex[], path: number): Complex[] =>
    field.map((z) => complex.mul(z, complex.exp([0, k * (centre[2] - path)])));
  const F = run.farField
    .map(directionOf)
    .map((s) => delayed(exact.farField(s), s[0] * centre[0] + s[1] * centre[1] + s[2] * centre[2]));
  const E = points.map(([x, y, z]) => delayed(exact.nearField([x - centre[0], y - centre[1], z - centre[2]]).E, 0));
  const cuts = run.farField.flatMap(({ phi, rcs = Number.NaN }, i) =>
    i % theta.length >= rings.count && (phi === 0 || phi === 90)
      ? [[rcs, 4 * Math.PI * Math.hypot(...F[i].flat()) ** 2]]
      : [],
  );
  const deviation = (key: "scattering" | "absorption"): number =>
    exact.crossSections[key] && 100 * ((run.crossSections?.[key] ?? Number.NaN) / exact.crossSections[key] - 1);
  return {
    F:
      100 *
      relativeError(
        run.farField.map((value) => value.F),
        F,
        F.map((_, i) => rings.weights[i % theta.length] ?? 0),
      ),
    RCS:
      (100 * Math.max(...cuts.map(([rcs, wanted]) => Math.abs(rcs - wanted)))) /
      Math.max(...cuts.map(([, wanted]) => wanted)),
    Qsca: deviation("scattering"),
    Qabs: deviation("absorption"),
    E:
      100 *
      relativeError(
        run.probes.map((probe) => probe.E ?? []),
        E,
        volumes,
      ),
    iterations: run.solver.passes[0],
    run,
    warnings,
  };
}

/** A case on the mesh of this index, once with each preconditioner. */
export async function measureCase(
  ball: SphereCase,
  index: number,
  samples: number,
): Promise<Record<"direct" | "multigrid", Partial<Record<Measure, number>>>> {
  const mesh = sphere({ radii: ball.layers.map(({ radius }) => radius), cells: MESHES[index] });
  const direct = await errorsAgainstMie(ball, { mesh, samples, preconditioner: "direct" });
  const { F, RCS, Qsca, Qabs, iterations } = await errorsAgainstMie(ball, { mesh, preconditioner: "multigrid" });
  return { direct: { ...direct, direct: direct.iterations }, multigrid: { F, RCS, Qsca, Qabs, multigrid: iterations } };
}
