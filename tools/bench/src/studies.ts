// Sweeps, interpolated spectra and the cluster, through the built commands.
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { ScatteringReport } from "@proj/dec-sie";
import type { Run } from "@proj/study";
import { freePort, startRedis } from "../../../packages/cluster/test/redis";
import { killAll, start, until } from "../../../packages/study/test/processes";
import type { Section } from "../../validate/src/report";
import { measureProcess, Targets } from "./measure";

/** BENCH_SCALE=0.1 tries the parts out on fewer points. */
const scaled = (points: number): number => Math.max(2, Math.round(points * Number(process.env.BENCH_SCALE ?? 1)));
const commandOf = (app: string): string =>
  fileURLToPath(new URL(`../../../apps/${app}/dist/command.js`, import.meta.url));

interface Case {
  readonly app: string;
  readonly problem: object;
  readonly key: string;
  readonly range: { readonly from: number; readonly to: number };
}

const HERTZ_AT_KA_1 = 299792458 / (2 * Math.PI);

const sphere = (size: number, order: number, outputs = {}): Case => ({
  app: "dec-sie",
  problem: {
    kind: "scattering",
    mesh: { shape: "sphere", radii: [1], size },
    materials: { all: { permittivity: 9 } },
    order,
    source: { planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0] } },
    outputs: { fields: false, ...outputs },
  },
  key: "frequency",
  range: { from: 0.5 * HERTZ_AT_KA_1, to: 2 * HERTZ_AT_KA_1 },
});

const square = (cells: number, keys = {}, outputs = {}): Case => ({
  app: "periodic-control",
  problem: {
    kind: "control",
    mesh: { shape: "box", min: [0, 0], max: [1, 1], cells },
    period: 1,
    harmonics: 7,
    materials: { all: { capacity: 1, diffusivity: 1 } },
    target: "sin(pi*x) * y * exp(t)",
    regularization: 1e-3,
    outputs: { fields: false, probes: [[0.5, 0.5]], ...outputs },
    ...keys,
  },
  key: "regularization",
  range: { from: 1e-4, to: 1e-3 },
});

const swept = ({ problem, key, range }: Case, points: number): object => ({
  ...problem,
  sweep: { [key]: { ...range, points } },
});

/** Solves in a new folder, on one thread. `bytes` are those of the saved points. */
function solve(app: string, problem: object, ...flags: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "proj-bench-"));
  try {
    const [file, out] = [join(folder, "problem.json"), join(folder, "out")];
    writeFileSync(file, JSON.stringify(problem));
    const measured = measureProcess([
      process.execPath,
      commandOf(app),
      "solve",
      file,
      "--out",
      out,
      "--threads",
      "1",
      ...flags,
    ]);
    const runs: Run<ScatteringReport>[] = JSON.parse(readFileSync(join(out, "result.json"), "utf8")).runs;
    const saved = join(out, ".saved-points");
    return {
      ...measured,
      runs,
      bytes: readdirSync(saved).reduce((sum, name) => sum + statSync(join(saved, name)).size, 0),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function sweeps(): Promise<Section[]> {
  const [speed, growth] = [new Targets(), new Targets()];
  const times = [sphere(0.7, 2, { report: false }), square(64, {}, { report: false })].map((each) => {
    const { app, problem, key } = each;
    const sweep = solve(app, swept(each, scaled(50)));
    const apart = sweep.runs.reduce(
      (sum, run) => sum + solve(app, { ...problem, [key]: run.parameters[key] }).seconds,
      0,
    );
    const ratio = speed.atMost(`${app}, sweep over separate commands`, sweep.seconds / apart, 0.6);
    return [app, key, `${sweep.runs[0].unknowns}`, sweep.seconds.toFixed(1), apart.toFixed(1), ratio];
  });
  const memories = [sphere(1, 1), square(8)].map((each) => {
    const [few, many] = [100, 1000].map((points) => solve(each.app, swept(each, scaled(points))).mebibytes);
    return [each.app, few.toFixed(0), many.toFixed(0), growth.atMost(`${each.app}, memory`, many / few, 1.2)];
  });
  return [
    {
      title: "A sweep of 50 points, against 50 commands",
      header: ["App", "Swept key", "Unknowns", "Sweep (s)", "Commands (s)", "Ratio"],
      rows: times,
      failures: speed.failures,
    },
    {
      title: "Memory of a sweep",
      header: ["App", "100 points (MiB)", "1,000 points (MiB)", "Ratio"],
      rows: memories,
      failures: growth.failures,
    },
  ];
}

export async function interpolation(): Promise<Section[]> {
  const targets = new Targets();
  const { app, problem, range } = sphere(0.7, 2, { report: false });
  const spectrum = { ...problem, frequency: { ...range, points: scaled(400) } };
  const all = solve(app, spectrum);
  const rows = [1e-2, 1e-3].map((tolerance) => {
    const { runs, seconds } = solve(app, { ...spectrum, interpolate: { tolerance } });
    const worst = (of: (run: ScatteringReport) => number | undefined): number =>
      Math.max(...runs.map((run, i) => Math.abs(Number(of(run)) / Number(of(all.runs[i])) - 1)));
    const errors = [worst((run) => run.crossSections?.scattering), worst((run) => run.monostatic?.rcs)];
    const solves = runs.filter(({ interpolated }) => !interpolated).length;
    targets.atMost(`solves at ${tolerance}`, solves, 60);
    targets.atMost(`error in per cent at ${tolerance}`, 100 * Math.max(...errors), 1);
    return [
      `${tolerance}`,
      `${solves}`,
      ...errors.map((error) => error.toExponential(1)),
      (seconds / all.seconds).toFixed(2),
    ];
  });
  const header = [
    "Tolerance",
    "Solves",
    "Worst error, scattering",
    "Worst error, monostatic RCS",
    "Time, over solving all",
  ];
  return [{ title: "A resonant sphere's spectrum at 400 frequencies", header, rows, failures: targets.failures }];
}

export async function cluster(): Promise<Section[]> {
  const targets = new Targets();
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const submit = (problem: object) => solve("periodic-control", problem, "--cluster", url);
  const study = square(128, {}, { report: false });
  const folder = mkdtempSync(join(tmpdir(), "proj-bench-"));
  const addWorker = async (): Promise<void> => {
    // Into a file: nobody empties a pipe while a submitter is being timed, and a full one stops the worker.
    const log = join(folder, "worker.log");
    rmSync(log, { force: true });
    writeFileSync(log, "");
    const worker = [process.execPath, commandOf(study.app), "worker", url, "--threads", "1"];
    start("sh", ["-c", 'exec "$@" >>"$0" 2>&1', log, ...worker]);
    await until(() => readFileSync(log, "utf8").includes("Listening"));
    submit(swept(study, 6));
  };
  try {
    await startRedis(port, folder);
    await addWorker();
    const points = scaled(40);
    const one = submit(swept(study, points));
    await addWorker();
    const two = submit(swept(study, points));
    const gain = targets.atLeast("two workers over one", one.seconds / two.seconds, 1.7);

    const large = square(scaled(384), { harmonics: 31, certify: false }, { report: false }).problem;
    const [alone, shared] = [solve(study.app, large), submit(large)];

    const trivial = square(2, { harmonics: 0, certify: false }, { report: false });
    const [few, many] = [10, 10 + scaled(500)].map((count) => submit(swept(trivial, count)));
    const perPoint = (many.seconds - few.seconds) / scaled(500);
    const times = Array.from({ length: 32 }, (_, i) => i / 32);
    const [lean, bulky] = [false, true].map((fields) =>
      submit(swept(square(128, { harmonics: 0, certify: false }, { report: false, fields, times }), 8)),
    );
    const perMegabyte = (1e6 * (bulky.seconds - lean.seconds)) / (bulky.bytes - lean.bytes);
    const busy = (task: number, megabytes: number): string => (task / (perPoint + megabytes * perMegabyte)).toFixed(0);
    const task = one.seconds / points;
    return [
      {
        title: "Two workers",
        header: ["Work", "Unknowns", "Before (s)", "Two workers (s)", "Gain"],
        rows: [
          [
            `${points} points, against one worker`,
            `${one.runs[0].unknowns}`,
            one.seconds.toFixed(1),
            two.seconds.toFixed(1),
            gain,
          ],
          [
            "One problem's 32 harmonics, against no cluster",
            `${alone.runs[0].unknowns}`,
            alone.seconds.toFixed(1),
            shared.seconds.toFixed(1),
            (alone.seconds / shared.seconds).toFixed(2),
          ],
        ],
        failures: targets.failures,
      },
      {
        title: `Workers that one submitter keeps busy, at ${(1000 * perPoint).toFixed(1)} ms a point and ${(1000 * perMegabyte).toFixed(0)} ms a megabyte`,
        header: ["Solving a point (s)", "No fields", "10 MB of fields", "100 MB of fields"],
        rows: [task, 10, 100].map((seconds) => [
          seconds.toPrecision(3),
          ...[0, 10, 100].map((size) => busy(seconds, size)),
        ]),
        failures: [],
      },
    ];
  } finally {
    await killAll();
    rmSync(folder, { recursive: true });
  }
}
