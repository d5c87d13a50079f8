import { type Answer, decibels, formatPoint } from "@proj/report";
import type { ScatteringReport } from "../results/report";

const PROBES_SHOWN = 4;

const inDecibels = (value: number | null, unit: string): string | undefined =>
  decibels(value)?.toFixed(2).concat(" ", unit);

function ofPlaneWave({ crossSections, monostatic }: ScatteringReport): Answer[] {
  const area = (label: string, value: number): Answer => ({
    label,
    value,
    unit: "m²",
    note: inDecibels(value, "dBsm"),
  });
  return [
    ...Object.entries(crossSections ?? {}).map(([name, value]) => ({
      ...area(`${name[0].toUpperCase()}${name.slice(1)} cross section`, value),
      group: "Cross sections",
    })),
    ...(monostatic ? [area("Monostatic RCS", monostatic.rcs)] : []),
  ];
}

function ofSources({ power, directivity, purcellFactor }: ScatteringReport): Answer[] {
  if (!power || !directivity) return [];
  const { value, theta, phi } = directivity;
  const watts = (label: string, amount: number | null): Answer => ({
    label,
    value: amount,
    unit: "W",
    group: "Power",
    note: amount === null ? "infinite, as a dipole lies in a material that absorbs" : undefined,
  });
  const direction = theta === undefined ? "" : ` towards θ = ${Math.round(theta)}°, φ = ${Math.round(phi)}°`;
  return [
    watts("Radiated power", power.radiated),
    watts("Absorbed power", power.absorbed),
    { label: "Directivity", value, note: inDecibels(value, `dBi${direction}`) },
    ...(purcellFactor === undefined ? [] : [{ label: "Purcell factor", value: purcellFactor }]),
  ];
}

export function answersOf(run: ScatteringReport): Answer[] {
  const { errorEstimate, probes = [] } = run;
  const estimate = { label: "Relative error of the far field", digits: 2, note: "an estimate, not a bound" };
  return [
    ...ofPlaneWave(run),
    ...ofSources(run),
    ...(errorEstimate === undefined ? [] : [{ ...estimate, value: errorEstimate }]),
    ...probes.slice(0, PROBES_SHOWN).map(({ point, E }, i) => ({
      label: `|E| at probe ${i + 1}`,
      value: E && Math.hypot(...E.flat()),
      unit: "V/m",
      group: "|E| at the probes",
      note: formatPoint(point),
    })),
  ];
}
