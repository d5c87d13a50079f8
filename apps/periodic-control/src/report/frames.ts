// Fields at the vertices of a patch, as [time][vertex].
import { evaluate } from "@proj/fem";
import type { Vectors } from "@proj/linalg";
import type { Locations } from "@proj/mesh";
import { type OptimalControl, synthesize } from "@proj/multiharmonic";
import { InputError } from "@proj/runtime";
import type { Datum, Model } from "../problem/model";
import type { Step } from "../solve/step";

/** Points of the mesh, with three coordinates each. */
export interface Samples {
  readonly positions: Float64Array;
  readonly locations: Locations;
}

/** From a row for each component of each point, and a lane for each time. Several components give their length. */
function byTime({ data, rows, lanes }: Vectors, components = 1): Float64Array {
  const count = rows / components;
  const frames = new Float64Array(count * lanes);
  for (let p = 0; p < count; p++) {
    for (let j = 0; j < lanes; j++) {
      let square = 0;
      for (let c = 0; c < components; c++) square += data[(p * components + c) * lanes + j] ** 2;
      frames[j * count + p] = components > 1 ? Math.sqrt(square) : data[p * lanes + j];
    }
  }
  return frames;
}

export function stateFrames(
  { space, solved, problem, model }: Step,
  { locations }: Pick<Samples, "locations">,
  times: number[],
  of: "values" | "gradients",
): Float64Array {
  const amplitudes = evaluate(space, solved.state, locations)[of];
  return byTime(synthesize(amplitudes, problem.period, times), of === "values" ? 1 : model.mesh.dimension);
}

/** NaN where it does not act. Under limits it has more than its kept harmonics, so its values come from the solver. */
export function controlFrames(
  { mesh, controlled }: Model,
  optimum: OptimalControl,
  { locations: { cell: cells, barycentric } }: Samples,
  times: number[],
): Float64Array {
  const corners = mesh.dimension + 1;
  const rowOf = new Map<number, number>();
  const rows = new Int32Array(barycentric.length).map((_, i) => {
    if (barycentric[i] === 0) return -1;
    const vertex = mesh.cells[corners * cells[Math.floor(i / corners)] + (i % corners)];
    if (!rowOf.has(vertex)) rowOf.set(vertex, rowOf.size);
    return rowOf.get(vertex) as number;
  });
  const { data, lanes } = optimum.controlAt(times, [...rowOf.keys()]);
  const frames = new Float64Array(cells.length * lanes);
  for (let i = 0; i < rows.length; i++) {
    if (rows[i] < 0) continue;
    const p = Math.floor(i / corners);
    const weight = controlled?.[cells[p]] === 0 ? NaN : barycentric[i];
    for (let j = 0; j < lanes; j++) frames[j * cells.length + p] += weight * data[rows[i] * lanes + j];
  }
  return frames;
}

/** NaN where the datum is not given. The times are within one period. */
function datumFrames(
  { mesh }: Model,
  { pieces }: Datum,
  { positions, locations }: Samples,
  times: number[],
): Float64Array {
  const { cell: cells } = locations;
  const frames = new Float64Array(cells.length * times.length).fill(NaN);
  for (const { f, members } of pieces) {
    const isMember = new Uint8Array(mesh.cellCount).fill(members ? 0 : 1);
    for (const cell of members ?? []) isMember[cell] = 1;
    const points = new Int32Array(cells.length).map((_, p) => p).filter((p) => isMember[cells[p]]);
    const { length: count } = points;
    const coordinates = new Float64Array(3 * count).map(
      (_, i) => positions[3 * points[i % count] + Math.floor(i / count)],
    );
    const values = new Float64Array(count * times.length).fill(NaN);
    try {
      f.sample({ count, dimension: 3, coordinates }, Float64Array.from(times), values);
    } catch (error) {
      // A pole that can be integrated leaves a gap in the picture.
      if (!(error instanceof InputError)) throw error;
    }
    for (let j = 0; j < times.length; j++)
      for (let i = 0; i < count; i++) frames[j * cells.length + points[i]] = values[j * count + i];
  }
  return frames;
}

/** One datum's values, or the length of the vector of several. */
export function dataFrames(model: Model, data: readonly Datum[], samples: Samples, times: number[]): Float64Array {
  const [first, ...others] = data.map((datum) => datumFrames(model, datum, samples, times));
  return others.length > 0 ? first.map((x, i) => Math.hypot(x, ...others.map((each) => each[i]))) : first;
}
