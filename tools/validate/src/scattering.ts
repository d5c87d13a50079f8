// Unit spheres against the Mie series, on three meshes and with both preconditioners.
import { measureCase } from "../../../apps/dec-sie/test/mie-errors";
import {
  CASES,
  excesses,
  LEAST_GAIN,
  MEASURES,
  MESHES,
  type Measure,
  type SphereCase,
} from "../../../apps/dec-sie/test/sphere-cases";

/** Iterations that do not depend on the mesh still differ by a few. */
const mostIterations = (coarsest: number): number => Math.max(1.25 * coarsest, coarsest + 3);

async function study(sphere: SphereCase): Promise<{ row: string[]; failures: string[] }> {
  const failures: string[] = [];
  const levels: Partial<Record<Measure, number>>[] = [];
  for (const mesh of MESHES.keys()) {
    const { direct, multigrid } = await measureCase(sphere, mesh, 4000);
    failures.push(
      ...excesses(sphere, mesh, direct),
      ...excesses(sphere, mesh, multigrid).map((text) => `${text}, with multigrid`),
    );
    levels.push({ ...multigrid, ...direct });
  }
  const series = (measure: Measure): number[] => levels.map((level) => level[measure] ?? Number.NaN);
  const gain = series("F")[0] / series("F")[2];
  if (!(gain >= LEAST_GAIN)) failures.push(`${sphere.name}: the error of F falls by only ${gain.toFixed(2)}`);
  for (const solver of ["direct", "multigrid"] as const) {
    const counts = series(solver);
    if (Math.max(...counts) > mostIterations(counts[0]))
      failures.push(`${sphere.name}: ${solver} iterations grow, ${counts.join("/")}`);
  }

  const show = (value: number): string =>
    String(Number.isInteger(value) ? value : Number(value.toPrecision(Math.abs(value) < 100 ? 2 : 3)));
  const materials = sphere.layers.map(({ permittivity: [re, im] }) =>
    im ? `${re}+${im < 1e3 ? im : im.toExponential().replace("+", "")}i` : re,
  );
  const figures = MEASURES.map((measure) =>
    series(measure).some((value) => value !== 0) ? series(measure).map(show).join(" / ") : "",
  );
  return {
    row: [sphere.name, String(Number(sphere.k.toPrecision(3))), materials.join("; "), ...figures, gain.toFixed(2)],
    failures,
  };
}

export async function scattering(): Promise<
  { title: string; header: string[]; rows: string[][]; failures: string[] }[]
> {
  const results = [];
  for (const sphere of CASES) results.push(await study(sphere));
  return [
    {
      title: "Unit spheres against the Mie series: errors in percent, and iterations, on B(8) / B(12) / B(16)",
      header: ["Case", "k", "Permittivity", ...MEASURES, "Fall of F"],
      rows: results.map(({ row }) => row),
      failures: results.flatMap(({ failures }) => failures),
    },
  ];
}
