import type { Cell, Table } from "@proj/study";
import type { ProbeValue, ScatteringReport } from "./report";

const complexColumns = (names: string[], unit = ""): string[] =>
  names.flatMap((name) => ["re", "im"].map((part) => `${name} ${part}${unit && ` (${unit})`}`));
const vectorColumns = (name: string, unit: string): string[] =>
  complexColumns(
    ["x", "y", "z"].map((axis) => name + axis),
    unit,
  );

const ANGLES = ["theta (deg)", "phi (deg)"];
const NO_VECTOR: Cell[] = Array(6).fill(null);

export function fieldTable(name: string, values: readonly ProbeValue[]): Table {
  return {
    name,
    columns: ["x (m)", "y (m)", "z (m)", ...vectorColumns("E", "V/m"), ...vectorColumns("H", "A/m")],
    rows: values.map(({ point, E, H }) => [...point, ...(E?.flat() ?? NO_VECTOR), ...(H?.flat() ?? NO_VECTOR)]),
  };
}

/** A table of one row, or of none. */
function single(name: string, values: object | undefined, unit: string, plain: Record<string, Cell> = {}): Table {
  const columns = [...Object.keys(values ?? {}).map((key) => `${key} (${unit})`), ...Object.keys(plain)];
  return { name, columns, rows: values ? [[...Object.values(values), ...Object.values(plain)]] : [] };
}

export function tablesOf(report: ScatteringReport): Table[] {
  const { crossSections, directivity, purcellFactor = null, radiativeFactor = null, mueller = [] } = report;
  const indices = ["1", "2", "3", "4"];
  const tables: Table[] = [
    single("cross-sections", crossSections, "m^2"),
    single("monostatic", report.monostatic, "m^2"),
    single("power", report.power, "W", { directivity: directivity?.value ?? null, purcellFactor, radiativeFactor }),
    single("absorbed-power", report.absorbedPower, "W"),
    {
      name: "far-field",
      columns: [...ANGLES, crossSections ? "rcs (m^2)" : "directivity", ...vectorColumns("F", "V")],
      rows: report.farField.map((each) => [
        each.theta,
        each.phi,
        each.rcs ?? each.directivity ?? null,
        ...each.F.flat(),
      ]),
    },
    {
      name: "mueller",
      columns: [
        ...ANGLES,
        ...complexColumns(indices.map((i) => `S${i}`)),
        ...indices.flatMap((i) => indices.map((j) => `S${i}${j}`)),
      ],
      rows: mueller.map(({ theta, phi, S, matrix }) => [theta, phi, ...S.flat(), ...matrix.flat()]),
    },
    fieldTable("probes", report.probes),
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}
