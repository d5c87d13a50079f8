// A ball of two layers at kR = 2, on a million tetrahedra and on a tenth of them, lit from one direction and from 36.
import { check, type ScatteringReport } from "@proj/dec-sie";
import { boundaryFacets, sphere } from "@proj/mesh";
import { ballProblem, COATED, rcsError } from "../../../apps/dec-sie/test/ball-rcs";
import type { Section } from "../../validate/src/report";
import { alternate, type Measured, measureCommand, Targets } from "./measure";

const THREADS = 2;
/** All over the sphere: directions in one plane have a lower rank, and cost less. */
const ALL_ROUND = { theta: { from: 15, to: 165, points: 6 }, phi: { from: 0, to: 300, points: 6 } };

const problemOf = (size: number, planeWave: object): object => ({
  ...ballProblem(COATED, { size }),
  order: 1,
  source: { planeWave },
});

/** By default the finer mesh has 1,053,696 tetrahedra. */
export async function scattering([coarse, fine] = [1 / 13, 1 / 28]): Promise<Section[]> {
  const targets = new Targets();
  const rows: string[][] = [];
  const measure = async (size: number, planeWave: object, rounds: number): Promise<Measured<ScatteringReport>> => {
    const problem = problemOf(size, planeWave);
    const [run] = await alternate([() => measureCommand<ScatteringReport>("dec-sie", problem, THREADS)], rounds);
    const mesh = sphere({ radii: [0.5, 1], size });
    const predicted = (await check(problem)).memory / 2 ** 20;
    const single = planeWave !== ALL_ROUND;
    const name = `${mesh.cellCount} tetrahedra, ${single ? "one incidence" : "36 incidences"}`;
    const error = single ? rcsError(COATED, run.output) : undefined;
    targets.atMost(`${name}, predicted memory`, Math.max(predicted / run.mebibytes, run.mebibytes / predicted), 2);
    targets.atMost(`${name}, GiB`, run.mebibytes / 1024, 12);
    if (error !== undefined && size === fine) targets.atMost(`${name}, error of the RCS`, error, 0.3);
    rows.push([
      ...[mesh.cellCount, boundaryFacets(mesh).count, single ? 1 : 36, run.output.iterations].map(String),
      run.seconds.toFixed(1),
      run.mebibytes.toFixed(0),
      predicted.toFixed(0),
      error?.toFixed(2) ?? "",
    ]);
    return run;
  };
  const [small, smallMany] = [await measure(coarse, {}, 3), await measure(coarse, ALL_ROUND, 1)];
  const [large, largeMany] = [await measure(fine, {}, 1), await measure(fine, ALL_ROUND, 1)];
  const ratios = (
    [
      ["Time, large over small", large.seconds / small.seconds, 15],
      ["Memory, large over small", large.mebibytes / small.mebibytes, 12],
      ["Time of 36 incidences over one, small", smallMany.seconds / small.seconds, 10],
      ["Time of 36 incidences over one, large", largeMany.seconds / large.seconds, 10],
    ] as const
  ).map(([name, ratio, most]) => [name, targets.atMost(name, ratio, most), String(most)]);
  return [
    {
      title: "A ball of two layers at kR = 2, with linear elements on two threads",
      header: [
        "Tetrahedra",
        "Triangles",
        "Incidences",
        "Iterations",
        "Time (s)",
        "Memory (MiB)",
        "Predicted (MiB)",
        "Error of the RCS (%)",
      ],
      rows,
      failures: [],
    },
    { title: "How its cost grows", header: ["Ratio", "Measured", "Target"], rows: ratios, failures: targets.failures },
  ];
}
