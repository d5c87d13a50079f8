import type { Complex } from "@proj/linalg";
import { type Block, decibels, formatPoint, type Table } from "@proj/report";
import type { ReportDefinition } from "@proj/study";
import type { ScatteringReport } from "../results/report";
import { answersOf } from "./answers";
import { cutsOf } from "./cuts";

const sizeOf = (vector: readonly Complex[] | null): number | null => vector && Math.hypot(...vector.flat());

function tablesOf({ probes = [], absorbedPower = {}, farField = [] }: ScatteringReport, hasCuts: boolean): Table[] {
  const absorbed = Object.entries(absorbedPower);
  const isRcs = farField.some((each) => "rcs" in each);
  const tables: Omit<Table, "kind">[] = [
    {
      title: "Far field",
      columns: ["θ (°)", "φ (°)", ...(isRcs ? ["RCS (m²)", "RCS (dBsm)"] : ["directivity", "directivity (dBi)"])],
      rows: (hasCuts ? [] : farField).map(({ theta, phi, rcs, directivity }) => [
        theta,
        phi,
        rcs ?? directivity ?? null,
        decibels(rcs ?? directivity),
      ]),
    },
    {
      title: "Total field at the probes",
      columns: ["probe", "point", "|E| (V/m)", "|H| (A/m)"],
      rows: probes.map(({ point, E, H }, i) => [`${i + 1}`, formatPoint(point), sizeOf(E), sizeOf(H)]),
    },
    {
      title: "Absorbed power",
      columns: ["region", "time average (W)"],
      rows: absorbed.length > 1 ? absorbed.map(([name, watts]) => [name, watts ?? "infinite"]) : [],
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0).map((table) => ({ kind: "table", ...table }));
}

export const report: ReportDefinition<ScatteringReport> = {
  parameters: {
    frequency: { unit: "Hz" },
    wavelength: { unit: "m" },
    conductivity: { unit: "S/m" },
    position: { unit: "m" },
    theta: { unit: "°" },
    phi: { unit: "°" },
    incidenceTheta: { label: "incidence θ", unit: "°" },
    incidencePhi: { label: "incidence φ", unit: "°" },
  },

  answers: answersOf,

  figures(run, _problem, views): Block[] {
    const cuts = cutsOf(run.farField ?? []);
    const tables = tablesOf(run, cuts.length > 0);
    return [...cuts, ...(views?.scenes ?? []), ...(tables.length > 0 ? [{ kind: "stack", tables } as const] : [])];
  },

  convergence: ({ residual, order, refinements, solver }) => ({
    rows: [
      ["iterations of each pass", solver.passes.join(", ")],
      ["relative residual", residual],
      ["degree of the elements", `${order}: ${solver.orderReason}`],
      ["refinements of the mesh", refinements ?? 0],
      ["preconditioner", solver.preconditioner],
      ["compression", solver.compression],
    ],
  }),
};
