// Control of a circling hot spot, against PETSc with hypre.
import { fileURLToPath } from "node:url";
import { boxControl } from "@proj/analytic";
import type { PeriodicRun } from "@proj/periodic-control";
import type { Run } from "@proj/study";
import type { Section } from "../../validate/src/report";
import { sineSeries } from "../../validate/src/sine-series";
import { alternate, type Measured, measureCommand, measureProcess, Targets } from "./measure";

const HARMONICS = 15;
const REGULARIZATION = 1e-4;

export function hotSpot(dimension: number, cells: number, certify: boolean): object {
  const depth = dimension === 3 ? " + (z-0.5)^2" : "";
  return {
    kind: "control",
    mesh: { shape: "box", min: Array(dimension).fill(0), max: Array(dimension).fill(1), cells },
    period: 1,
    harmonics: HARMONICS,
    materials: { all: { capacity: 1, diffusivity: 1 } },
    target: `exp(-40*((x-0.5-0.2*cos(2*pi*t))^2 + (y-0.5-0.2*sin(2*pi*t))^2${depth}))`,
    regularization: REGULARIZATION,
    certify,
    outputs: { fields: false, report: false },
  };
}

export function hotSpotCost(dimension: number): number {
  const box = { lengths: Array(dimension).fill(1), capacity: 1, diffusivity: 1, period: 1 };
  const factors = [Math.cos, Math.sin, () => 0].map(
    (wave) => (x: number, t: number) => Math.exp(-40 * (x - 0.5 - 0.2 * wave(2 * Math.PI * t)) ** 2),
  );
  const { modes, squaredNorm } = sineSeries(box, { factors }, dimension === 2 ? 120 : 32, HARMONICS);
  return boxControl(box, modes, { regularization: REGULARIZATION, squaredNorm }).cost;
}

export const measureControl = (problem: object, threads = 2): Measured<Run<PeriodicRun>> =>
  measureCommand("periodic-control", problem, threads);

export async function control(): Promise<Section[]> {
  const script = fileURLToPath(new URL("../peers/petsc_control.py", import.meta.url));
  // A forced kernel choice would slow the peer's OpenBLAS.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("OPENBLAS_")));
  const targets = new Targets();
  const [rows, threadRows]: string[][][] = [[], []];
  for (const [dimension, cells] of [
    [2, 512],
    [3, 64],
  ]) {
    const name = `${cells}^${dimension}`;
    const exact = hotSpotCost(dimension);
    const peer = measureProcess(
      ["/usr/bin/python3", script, ...[dimension, cells, HARMONICS].map(String), "presb"],
      env,
    );
    const [one, two] = await alternate(
      [1, 2].map((threads) => () => measureControl(hotSpot(dimension, cells, false), threads)),
    );
    const [ourError, peerError] = [two.output.cost?.value, JSON.parse(peer.output).cost].map((cost) =>
      Math.abs(cost / exact - 1),
    );
    targets.atMost(`${name}, error over the peer's`, ourError / peerError, 1);
    rows.push([
      name,
      ...[two, peer].map(({ seconds }) => seconds.toFixed(1)),
      targets.atLeast(`${name}, speed`, peer.seconds / two.seconds, 1.5),
      ...[two, peer].map(({ mebibytes }) => mebibytes.toFixed(0)),
      targets.atMost(`${name}, memory`, two.mebibytes / peer.mebibytes, 1),
      ...[ourError, peerError].map((error) => error.toExponential(1)),
    ]);
    const gain = (phase: string): number => one.output.timings[phase] / two.output.timings[phase];
    threadRows.push([
      name,
      gain("assembly").toFixed(2),
      gain("data").toFixed(2),
      targets.atLeast(`${name}, two threads`, gain("solve"), 1.6),
      (one.seconds / two.seconds).toFixed(2),
    ]);
  }
  return [
    {
      title: "Control, against PETSc with hypre",
      header: [
        "Cells",
        "Ours (s)",
        "Peer (s)",
        "Times as fast",
        "Ours (MiB)",
        "Peer (MiB)",
        "Memory ratio",
        "Our cost error",
        "Peer's",
      ],
      rows,
      failures: targets.failures,
    },
    {
      title: "Control, the gain from a second thread",
      header: ["Cells", "Assembly", "Data", "Solve", "Whole process"],
      rows: threadRows,
      failures: [],
    },
  ];
}
