import { evaluate } from "@proj/fem";
import { entry, type Vectors, vectors } from "@proj/linalg";
import { createMesh, type Mesh, writePvd, writeVtu } from "@proj/mesh";
import { type OptimalControl, synthesize } from "@proj/multiharmonic";
import type { OutputFile, Table } from "@proj/study";
import { atVertices, type Model } from "../problem/model";
import type { Problem } from "../schema";
import type { Step } from "../solve/step";

export interface Probe {
  readonly point: readonly number[];
  readonly times: readonly number[];
  readonly state: readonly number[];
  readonly control?: readonly number[];
}

export const PROBE_TIMES = 64;
const FIELD_TIMES = 8;

function timesOf({ period, outputs }: Problem, count: number): number[] {
  return outputs.times ?? Array.from({ length: count }, (_, j) => (j * period) / count);
}

const isControlled = ({ controlled, probes }: Model, probe: number): boolean =>
  !controlled || controlled[probes.cell[probe]] === 1;

/** Under limits the control has more than its kept harmonics, so its values come from the solver. */
function controlAt(model: Model, optimum: OptimalControl, probe: number, times: number[]): number[] {
  if (!isControlled(model, probe)) return times.map(() => 0);
  const { mesh, probes } = model;
  const n = mesh.dimension + 1;
  const corners = optimum.controlAt(times, mesh.cells.subarray(n * probes.cell[probe], n * (probes.cell[probe] + 1)));
  return times.map((_, j) => {
    const values = Array.from({ length: n }, (_value, corner) => entry(corners, corner, j)[0]);
    const mean = values.reduce((sum, value, corner) => sum + probes.barycentric[n * probe + corner] * value, 0);
    // Rounding must not carry the mean past a limit.
    return Math.min(Math.max(...values), Math.max(Math.min(...values), mean));
  });
}

/** Real values as those of harmonic 0. */
const asAmplitude = (real: Vectors): Vectors => ({
  ...real,
  field: "complex",
  data: new Float64Array(2 * real.rows).map((_, k) => (k % 2 ? 0 : real.data[k / 2])),
});

export function probeOutputs(
  { problem, model, space, solved: { state, optimum, broken } }: Step,
  times = timesOf(problem, PROBE_TIMES),
): {
  probes: Probe[];
  tables: Table[];
} {
  const points = problem.outputs.probes;
  if (points.length === 0) return { probes: [], tables: [] };
  const amplitudes = broken
    ? [asAmplitude(evaluate(broken.space, vectors(broken.values), model.probes).values)]
    : (optimum ? [state, optimum.control] : [state]).map((field) => evaluate(space, field, model.probes).values);
  const states = synthesize(amplitudes[0], problem.period, times);
  const probes = points.map((point, i) => ({
    point,
    times,
    state: times.map((_, j) => entry(states, i, j)[0]),
    control: optimum && controlAt(model, optimum, i, times),
  }));

  const names = optimum ? ["state", "control"] : ["state"];
  const place = ["probe", ...["x (m)", "y (m)", "z (m)"].slice(0, model.mesh.dimension)];
  const harmonic = (i: number, k: number): number[] =>
    amplitudes.flatMap((each, field) => (field === 0 || isControlled(model, i) ? entry(each, i, k) : [0, 0]));
  const tables = [
    {
      name: "probes",
      columns: [...place, "time (s)", ...names],
      rows: probes.flatMap((probe, i) =>
        times.map((time, j) => [
          i + 1,
          ...probe.point,
          time,
          probe.state[j],
          ...(probe.control?.slice(j, j + 1) ?? []),
        ]),
      ),
    },
    {
      name: "harmonics",
      columns: [...place, "harmonic", ...names.flatMap((name) => [`${name} cos`, `${name} sin`])],
      rows: points.flatMap((point, i) =>
        Array.from({ length: state.lanes }, (_, k) => [i + 1, ...point, k, ...harmonic(i, k)]),
      ),
    },
  ];
  return { probes, tables };
}

const lane = ({ data, rows, lanes }: Vectors, j: number): Float64Array =>
  new Float64Array(rows).map((_, row) => data[row * lanes + j]);

/** The same cells, each with vertices of its own, so that a function may jump between them. */
function takenApart({ dimension: d, vertices, cells, regions, cellRegion }: Mesh): Mesh {
  const corners = new Float64Array(d * cells.length).map((_, k) => vertices[d * cells[Math.floor(k / d)] + (k % d)]);
  return createMesh({ dimension: d, vertices: corners, cells: cells.map((_, k) => k), regions, cellRegion });
}

/** A ParaView file for each time, and the collection that plays them. */
export function fieldFiles({ problem, model, solved, costBounds, errorBounds }: Step): OutputFile[] {
  const broken = solved.broken?.values.slice();
  const mesh = broken ? takenApart(model.mesh) : model.mesh;
  const { period } = problem;
  const times = timesOf(problem, FIELD_TIMES);
  const state = { ...solved.state, data: solved.state.data.slice() };
  const control = solved.optimum?.controlAt(times);
  const indicators = (costBounds ?? errorBounds)?.indicators;
  const cellData = {
    ...(indicators && { indicator: indicators }),
    ...(model.controlled && { controlled: model.controlled }),
    ...(model.observed && { observed: model.observed }),
  };
  // Only a function of the whole mesh has one value at each vertex.
  const shown = [model.source, model.target.length === 1 ? model.target[0] : undefined].flatMap((datum) =>
    datum && !datum.pieces[0].members ? [datum] : [],
  );
  const frame = (j: number): Uint8Array => {
    const phase = times[j] - period * Math.floor(times[j] / period);
    const data = Object.fromEntries(shown.map(({ name, pieces }) => [name, atVertices(mesh, pieces[0].f, [phase])]));
    const pointData = {
      state: broken ?? synthesize(state, period, [times[j]]).data,
      ...(control && { control: lane(control, j) }),
      ...data,
    };
    return writeVtu(mesh, { pointData, cellData });
  };
  const steps = times.map((time, j) => ({ time, file: `fields-${String(j).padStart(4, "0")}.vtu` }));
  return [
    ...steps.map(({ file }, j) => ({ name: file, contents: () => frame(j) })),
    { name: "fields.pvd", contents: () => writePvd(steps) },
  ];
}
