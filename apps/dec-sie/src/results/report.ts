import type { Complex } from "@proj/linalg";
import { formatNumber, type RunReport } from "@proj/study";
import type { Angles } from "../vector";
import type { Amplitudes } from "./mueller";

/** In square metres. */
export interface CrossSections {
  /** The sum of the other two. */
  readonly extinction: number;
  readonly scattering: number;
  readonly absorption: number;
}

export interface FarFieldValue extends Angles {
  /** Of a plane wave: the bistatic radar cross section, in square metres. */
  readonly rcs?: number;
  /** Of other sources: the power in this direction over its mean. */
  readonly directivity?: number;
  /** In volts, by Cartesian components: all of E but a plane wave tends to F exp(i k r) / r. */
  readonly F: readonly Complex[];
}

export interface ProbeValue {
  /** m */
  readonly point: readonly number[];
  /** The total field, in V/m and A/m. It is null on a dipole. */
  readonly E: readonly Complex[] | null;
  readonly H: readonly Complex[] | null;
  readonly onSource?: true;
}

export interface MuellerValue extends Angles {
  readonly S: Amplitudes;
  readonly matrix: readonly (readonly number[])[];
}

/** What dipoles and currents give off. Powers are in watts, and null where a dipole lies in a material that absorbs. */
export interface Emission {
  readonly power: { readonly radiated: number; readonly absorbed: number | null; readonly total: number | null };
  /** The greatest, and where it points. */
  readonly directivity: Angles & { readonly value: number };
  /** Of a single dipole: the total and the radiated power, over that of the same dipole in the background alone. */
  readonly purcellFactor?: number | null;
  readonly radiativeFactor?: number;
}

/** A run's entry in `result.json`. */
export interface ScatteringReport extends RunReport, Partial<Emission> {
  /** The degree of the elements, and how many times `accuracy` had the mesh refined. */
  readonly order: number;
  readonly refinements?: number;
  /** With `accuracy`: the far field's estimated relative error, in the mean square. Null after a single step. */
  readonly errorEstimate?: number | null;
  /** The relative residual of the solution, in the scaled norm. */
  readonly residual: number;
  readonly solver: {
    readonly preconditioner: string;
    readonly compression: number | "none";
    /** The iterations of each pass. */
    readonly passes: readonly number[];
    /** Why the order is what it is. */
    readonly orderReason: string;
  };
  /** Of a plane wave. */
  readonly crossSections?: CrossSections;
  /** Of a plane wave, in square metres: all that returns, and the parts that its own antenna does and does not receive. */
  readonly monostatic?: { readonly rcs: number; readonly copolar: number; readonly crosspolar: number };
  /** In watts, by region. */
  readonly absorbedPower: Readonly<Record<string, number | null>>;
  /** Theta varies fastest. */
  readonly farField: readonly FarFieldValue[];
  readonly mueller?: readonly MuellerValue[];
  readonly probes: readonly ProbeValue[];
}

const PROBES_SHOWN = 3;

const listed = (values: object): string =>
  Object.entries(values)
    .map(([name, value]) => `${name} ${value === null ? "infinite" : formatNumber(value, 5)}`)
    .join(", ");

export function summarize(report: ScatteringReport): string[] {
  const { crossSections, monostatic, power, directivity, purcellFactor, errorEstimate, probes } = report;
  const size = (v: readonly Complex[]): string => formatNumber(Math.hypot(...v.flat()), 4);
  const lines = [
    // Why a lower one would not do is left to `check` and the result file.
    `order ${report.order}: ${report.solver.orderReason.replace(/; order \d would.*/, "")}`,
    typeof errorEstimate === "number" && `estimated error of the far field ${formatNumber(errorEstimate, 2)}`,
    crossSections && `cross sections (m^2): ${listed({ ...crossSections, monostatic: monostatic?.rcs })}`,
    power && `power (W): ${listed(power)}`,
    directivity &&
      listed({
        directivity: directivity.value,
        ...(purcellFactor !== undefined && { "Purcell factor": purcellFactor }),
      }),
    ...probes.slice(0, PROBES_SHOWN).map(({ point, E, H }) => {
      const field = E && H ? `|E| = ${size(E)} V/m, |H| = ${size(H)} A/m` : "on a source";
      return `at [${point.map((x) => formatNumber(x)).join(", ")}] m: ${field}`;
    }),
  ];
  return lines.filter((line) => typeof line === "string");
}
