import type { Complex } from "@proj/linalg";
import { formatNumber, type RunReport, type Table } from "@proj/study";
import type { FarFieldValue } from "./far-field";
import type { ProbeValue } from "./probes";

/** In square metres. */
export interface CrossSections {
  /** The sum of the other two. */
  readonly extinction: number;
  readonly scattering: number;
  readonly absorption: number;
}

/** A run's entry in `result.json`. */
export interface ScatteringReport extends RunReport {
  /** The relative residual of the solution, in the scaled norm. */
  readonly residual: number;
  readonly solver: {
    readonly preconditioner: "direct" | "multigrid";
    /** The iterations of each pass. */
    readonly passes: readonly number[];
  };
  readonly crossSections: CrossSections;
  /** Theta varies fastest. */
  readonly farField: readonly FarFieldValue[];
  readonly probes: readonly ProbeValue[];
}

const vectorColumns = (name: string, unit: string): string[] =>
  ["x", "y", "z"].flatMap((axis) => ["re", "im"].map((part) => `${name}${axis} ${part} (${unit})`));

export function tablesOf({ crossSections, farField, probes }: ScatteringReport): Table[] {
  const tables: Table[] = [
    {
      name: "cross-sections",
      columns: Object.keys(crossSections).map((name) => `${name} (m^2)`),
      rows: [Object.values(crossSections)],
    },
    {
      name: "far-field",
      columns: ["theta (deg)", "phi (deg)", "rcs (m^2)", ...vectorColumns("F", "V")],
      rows: farField.map(({ theta, phi, rcs, F }) => [theta, phi, rcs, ...F.flat()]),
    },
    {
      name: "probes",
      columns: ["x (m)", "y (m)", "z (m)", ...vectorColumns("E", "V/m"), ...vectorColumns("H", "A/m")],
      rows: probes.map(({ point, E, H }) => [...point, ...E.flat(), ...H.flat()]),
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

const PROBES_SHOWN = 3;

export function summarize({ crossSections, probes }: ScatteringReport): string[] {
  const size = (v: readonly Complex[]): string => formatNumber(Math.hypot(...v.flat()), 4);
  const sections = Object.entries(crossSections).map(([name, area]) => `${name} ${formatNumber(area, 5)}`);
  return [
    `cross sections (m^2): ${sections.join(", ")}`,
    ...probes
      .slice(0, PROBES_SHOWN)
      .map(
        ({ point, E, H }) =>
          `at [${point.map((x) => formatNumber(x)).join(", ")}] m: |E| = ${size(E)} V/m, |H| = ${size(H)} A/m`,
      ),
  ];
}
