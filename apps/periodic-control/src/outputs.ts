import { evaluate, type Space } from "@proj/fem";
import { entry, type Vectors } from "@proj/linalg";
import { writePvd, writeVtu } from "@proj/mesh";
import { synthesize } from "@proj/multiharmonic";
import type { OutputFile, Table } from "@proj/study";
import { atVertices, type Model } from "./model";
import type { Problem } from "./schema";

/** Amplitudes on the space, a harmonic in each lane. */
export interface Fields {
  readonly state: Vectors;
  readonly control?: Vectors;
}

export interface Probe {
  readonly point: readonly number[];
  readonly times: readonly number[];
  readonly state: readonly number[];
  readonly control?: readonly number[];
}

const PROBE_TIMES = 64;
const FIELD_TIMES = 8;

function timesOf({ period, outputs }: Problem, count: number): number[] {
  return outputs.times ?? Array.from({ length: count }, (_, j) => (j * period) / count);
}

const named = (fields: Fields): [string, Vectors][] => Object.entries(fields);

export function probeOutputs(
  problem: Problem,
  model: Model,
  space: Space,
  fields: Fields,
): { probes: Probe[]; tables: Table[] } {
  const points = problem.outputs.probes;
  if (points.length === 0) return { probes: [], tables: [] };
  const times = timesOf(problem, PROBE_TIMES);
  const names = Object.keys(fields);
  const amplitudes = named(fields).map(([, field]) => evaluate(space, field, model.probes).values);
  const waveforms = amplitudes.map((each) => synthesize(each, problem.period, times));
  const waveform = (field: number, probe: number): number[] =>
    times.map((_, j) => entry(waveforms[field], probe, j)[0]);
  const probes = points.map((point, i) => ({
    point,
    times,
    state: waveform(0, i),
    control: fields.control && waveform(1, i),
  }));

  const place = ["probe", ...["x (m)", "y (m)", "z (m)"].slice(0, model.mesh.dimension)];
  const harmonics = Array.from({ length: fields.state.lanes }, (_, k) => k);
  const tables = [
    {
      name: "probes",
      columns: [...place, "time (s)", ...names],
      rows: points.flatMap((point, i) =>
        times.map((time, j) => [i + 1, ...point, time, ...waveforms.map((each) => entry(each, i, j)[0])]),
      ),
    },
    {
      name: "harmonics",
      columns: [...place, "harmonic", ...names.flatMap((name) => [`${name} cos`, `${name} sin`])],
      rows: points.flatMap((point, i) =>
        harmonics.map((k) => [i + 1, ...point, k, ...amplitudes.flatMap((each) => entry(each, i, k))]),
      ),
    },
  ];
  return { probes, tables };
}

/** A ParaView file for each time, and the collection that plays them. */
export function fieldFiles(problem: Problem, { mesh, data }: Model, fields: Fields): OutputFile[] {
  const { period } = problem;
  const times = timesOf(problem, FIELD_TIMES);
  const copies = named(fields).map(([name, field]) => [name, { ...field, data: field.data.slice() }] as const);
  const steps = times.map((time, j) => ({ time, file: `fields-${String(j).padStart(4, "0")}.vtu` }));
  const frame = (time: number): Uint8Array => {
    const pointData = Object.fromEntries(copies.map(([name, field]) => [name, synthesize(field, period, [time]).data]));
    pointData[problem.kind === "control" ? "target" : "source"] = atVertices(mesh, data, [
      time - period * Math.floor(time / period),
    ]);
    return writeVtu(mesh, { pointData });
  };
  return [
    ...steps.map(({ time, file }) => ({ name: file, contents: () => frame(time) })),
    { name: "fields.pvd", contents: () => writePvd(steps) },
  ];
}
