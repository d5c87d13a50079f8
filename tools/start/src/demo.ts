// Runs both commands on mesh files that ship as examples, and compares each answer with a closed form.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { boxControl, mie, type SineMode, sumOfModes } from "@proj/analytic";
import type { ScatteringReport } from "@proj/dec-sie";
import type { PeriodicRun } from "@proj/periodic-control";
import { threadCount } from "@proj/runtime";

function run<Run>(app: string, example: string): Run {
  const args = ["solve", `apps/${app}/examples/${example}/problem.yaml`, "--out", `results/${example}`];
  console.log(`\n$ ${app} ${args.join(" ")}`);
  execFileSync(process.execPath, [`apps/${app}/dist/command.js`, ...args], { stdio: "inherit" });
  return JSON.parse(readFileSync(`results/${example}/result.json`, "utf8")).runs[0];
}

function compare(name: string, computed: number | undefined, exact: number, tolerance: number): void {
  const error = Math.abs((computed ?? Number.NaN) / exact - 1);
  const figures = `${computed?.toPrecision(6)}, exactly ${exact.toPrecision(6)}`;
  console.log(`  ${name.padEnd(34)}${figures.padEnd(36)}off by ${(100 * error).toPrecision(2)}%`);
  if (!(error <= tolerance)) process.exitCode = 1;
}

function scattering(): void {
  const { crossSections } = run<ScatteringReport>("dec-sie", "coated-sphere");
  const exact = mie({
    wavenumber: (2 * Math.PI * 5e9) / 299792458,
    layers: [
      { radius: 5e-3, permittivity: [6, 0.5] },
      { radius: 1e-2, permittivity: 2.25 },
    ],
  }).crossSections;
  console.log("Against the Mie series:");
  for (const name of ["scattering", "absorption"] as const)
    compare(`${name} cross section (m^2)`, crossSections?.[name], exact[name], 0.03);
}

function control(): void {
  const { cost, probes } = run<PeriodicRun>("periodic-control", "plate");
  const plate = { lengths: [0.08, 0.05], capacity: 3.8e6, diffusivity: 45, period: 60 };
  const target: SineMode[] = [
    { indices: [1, 1], harmonic: 0, amplitude: [20, 0] },
    { indices: [2, 1], harmonic: 1, amplitude: [8, 0] },
  ];
  const exact = boxControl(plate, target, { regularization: 1e-12 });
  const [{ point, times, state, control }] = probes;
  console.log("Against the sine series:");
  compare("optimal cost", cost?.value, exact.cost, 1e-3);
  const holds = Number(cost?.lower) <= exact.cost && exact.cost <= Number(cost?.upper);
  console.log(`  The guaranteed bracket ${holds ? "holds" : "MISSES"} the exact cost.`);
  if (!holds) process.exitCode = 1;
  compare("state at the probe (K)", state[0], sumOfModes(plate, exact.state, point, times[0]), 1e-3);
  compare("control at the probe (W/m^3)", control?.[0], sumOfModes(plate, exact.control, point, times[0]), 1e-3);
}

console.log(`WebAssembly SIMD on ${threadCount()} threads.`);
scattering();
control();
