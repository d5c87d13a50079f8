// The memory that `dec-sie check` predicts, against the peak of the process that solves.
import { check, type ScatteringReport } from "@proj/dec-sie";
import { ballProblem, COATED } from "../../../apps/dec-sie/test/ball-rcs";
import type { Section } from "../../validate/src/report";
import { measureCommand, Targets } from "./measure";

const ball = (size: number, order: number, more: object = {}): object => ({
  ...ballProblem(COATED, { size }),
  order,
  ...more,
});
const filled = (permittivity: unknown): object => ({ materials: { all: { permittivity } } });

const CASES: Record<string, object> = {
  "Order 1, with the fields written": ball(0.1, 1, { outputs: {} }),
  "Order 2, AMLI": ball(0.2, 2, { solver: { preconditioner: "amli" } }),
  "Order 3, multigrid": ball(0.28, 3, { solver: { preconditioner: "multigrid" } }),
  "Order 4": ball(0.36, 4),
  "A tensor": ball(
    0.25,
    2,
    filled([
      [2, 0.3, 0],
      [0.3, 3, 0],
      [0, 0, 2.5],
    ]),
  ),
  "kR = 10": ball(0.34, 3, { wavelength: Math.PI / 5, ...filled([2.25, 0.1]) }),
  "A thin plate": ball(1, 1, {
    mesh: { shape: "box", min: [0, 0, 0], max: [4, 4, 0.1], cells: [40, 40, 2] },
    ...filled(4),
  }),
  "30 wavelengths": ball(0.3, 2, { wavelength: { from: 4, to: 8, points: 30 } }),
};

export async function forecast(): Promise<Section[]> {
  const targets = new Targets();
  const rows: string[][] = [];
  for (const [name, problem] of Object.entries(CASES)) {
    const { mebibytes, output } = measureCommand<ScatteringReport>("dec-sie", problem, 2);
    const predicted = (await check(problem)).memory / 2 ** 20;
    targets.atLeast(`${name}, predicted memory`, predicted / mebibytes, 0.5);
    rows.push([
      name,
      String(output.unknowns),
      output.solver.preconditioner,
      output.solver.compression === "none" ? "dense" : "compressed",
      mebibytes.toFixed(0),
      targets.atMost(`${name}, predicted memory`, predicted / mebibytes, 2),
    ]);
  }
  const header = ["Case", "Unknowns", "Preconditioner", "Boundary", "Memory (MiB)", "Predicted over measured"];
  return [{ title: "The forecast of the memory", header, rows, failures: targets.failures }];
}
