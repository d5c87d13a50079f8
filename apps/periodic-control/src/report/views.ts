import { type Vectors, widthOf } from "@proj/linalg";
import { cellMeasures, type Locations } from "@proj/mesh";
import {
  type Field,
  type FieldStyle,
  fieldOf,
  meshBlocks,
  type Patch,
  partOf,
  residualCharts,
  type Scene,
  type Sights,
  sightsOf,
  thinningOf,
} from "@proj/report";
import type { Views } from "@proj/study";
import { PROBE_TIMES, type Probe, probeOutputs } from "../results/outputs";
import type { Step } from "../solve/step";
import { controlFrames, dataFrames, stateFrames } from "./frames";

/** Values of one field over the period. A coarse mesh leaves room for more times. */
const VALUES = 400_000;
const STEPS = { least: 24, most: 96 };
const MOST_RESAMPLED = 120;

function fieldsOf(step: Step, patches: readonly Patch[], times: number[]): Field[] {
  const { model, solved } = step;
  const { optimum } = solved;
  const field = (style: Partial<FieldStyle> & { name: string }, frames: (patch: Patch) => Float64Array): Field =>
    fieldOf({ layout: "vertices", frames: times.length > 1, ...style }, patches.map(frames));
  const state = field({ name: "state" }, (patch) => stateFrames(step, patch, times, "values"));
  const corners = model.mesh.dimension + 1;
  const centresOf = (cell: Int32Array): Locations => ({
    cell,
    barycentric: new Float64Array(corners * cell.length).fill(1 / corners),
  });
  const gradient = (): Field =>
    field({ name: "|grad state|", layout: "triangles" }, ({ cells }) =>
      stateFrames(step, { locations: centresOf(cells) }, times, "gradients"),
    );
  const { source, target } = model;
  if (!optimum) {
    const given = source ? [field({ name: "source" }, (patch) => dataFrames(model, [source], patch, times))] : [];
    return [state, gradient(), ...given];
  }
  const [observed, name] = target.length > 1 ? [gradient(), "|target|"] : [state, "target"];
  return [
    ...new Set([state, observed]),
    field({ name, comparedWith: observed.name }, (patch) => dataFrames(model, target, patch, times)),
    field({ name: "control" }, (patch) => controlFrames(model, optimum, patch, times)),
  ];
}

function fieldScene(step: Step, { patches, views }: Sights, steady: boolean): Scene {
  const { period } = step.problem;
  const vertices = patches.reduce((sum, { positions }) => sum + positions.length / 3, 0);
  const steps = steady ? 1 : Math.max(STEPS.least, Math.min(STEPS.most, 12 * Math.floor(VALUES / vertices / 12)));
  const times = Array.from({ length: steps }, (_, j) => (j * period) / steps);
  const { observed, controlled, source } = step.model;
  const hasGaps = step.solved.optimum ? observed || controlled : source?.pieces.some(({ members }) => members);
  return {
    kind: "scene",
    title: steady ? "The solution" : "Over one period",
    caption: `${hasGaps ? "A field is grey where it does not apply." : ""}${thinningOf(patches)}`.trim(),
    parts: patches.map(partOf),
    fields: fieldsOf(step, patches, times),
    views,
    beside: "fields",
    clock: steady ? undefined : { label: "t =", unit: "s", period, steps },
  };
}

function errorScenes({ costBounds, errorBounds }: Step, { patches, views }: Sights): Scene[] {
  const indicators = (costBounds ?? errorBounds)?.indicators;
  const total = indicators?.reduce((sum, each) => sum + each, 0);
  if (!indicators || !total || !Number.isFinite(total)) return [];
  const shares = patches.map(({ cells }) => Float64Array.from(cells, (cell) => (100 * indicators[cell]) / total));
  const whole = costBounds ? "the width of the bracket" : "the square of the error bound";
  return [
    {
      kind: "scene",
      title: "Where the error lies",
      caption: `Each cell's share of what the mesh adds to ${whole}. Refining helps most where it is high.${thinningOf(patches)}`,
      parts: patches.map(partOf),
      fields: [fieldOf({ name: "share", unit: "%", layout: "triangles", scale: "log" }, shares)],
      views,
      beside: "fields",
    },
  ];
}

/** The root mean square of each harmonic's amplitude, by the rule of the nodes. The field is zero outside `cells`. */
function spectrumOf({ space, model }: Step, field: Vectors, cells?: Uint8Array): number[] {
  const { size } = space.element;
  const weights = new Float64Array(space.size);
  let total = 0;
  cellMeasures(model.mesh).forEach((measure, cell) => {
    if (cells?.[cell] === 0) return;
    total += measure;
    for (let k = 0; k < size; k++) weights[space.cellDofs[size * cell + k]] += measure / size;
  });
  const { data, lanes } = field;
  const squares = new Float64Array(widthOf(field));
  for (let row = 0, i = 0; row < weights.length; row++)
    for (let k = 0; k < squares.length; k++, i++) squares[k] += weights[row] * data[i] * data[i];
  return Array.from({ length: lanes }, (_, k) => Math.sqrt((squares[k] + (squares[lanes + k] ?? 0)) / total));
}

function targetsAt({ model, problem: { period } }: Step, probes: readonly Probe[]): (number | null)[][] {
  if (model.target.length !== 1 || probes.length === 0) return [];
  const positions = Float64Array.from(probes.flatMap(({ point: [x, y, z = 0] }) => [x, y, z]));
  const phases = probes[0].times.map((time) => time - period * Math.floor(time / period));
  const frames = dataFrames(model, model.target, { positions, locations: model.probes }, phases);
  return probes.map((_, i) => {
    const values = phases.map((_phase, j) => frames[j * probes.length + i]);
    return values.every(Number.isFinite) ? values : [];
  });
}

/** A few `outputs.times` make no waveform, so the probes are then sampled over the whole period too. */
function waveformsOf(step: Step, probes: readonly Probe[], steady: boolean): Views["curves"] {
  const { period, harmonics } = step.problem;
  const isSparse = probes.length > 0 && probes.length <= MOST_RESAMPLED && probes[0].times.length < PROBE_TIMES;
  if (steady || !isSparse) return { targets: targetsAt(step, probes) };
  const steps = Math.max(PROBE_TIMES, Math.min(512, 4 * harmonics));
  const even = Array.from({ length: steps }, (_, j) => (j * period) / steps);
  const times = [...new Set([...even, ...probes[0].times.filter((time) => time >= 0 && time <= period)])];
  const dense = probeOutputs(step, times).probes;
  return {
    times: [times],
    states: dense.map(({ state }) => [...state]),
    controls: dense.flatMap(({ control }) => (control ? [[...control]] : [])),
    targets: targetsAt(step, dense),
  };
}

export function viewsOf(step: Step, probes: readonly Probe[], steady: boolean): Views {
  const { mesh, controlled } = step.model;
  const { state, optimum, report } = step.solved;
  // Every harmonic is evaluated at every vertex that is drawn.
  const most = Math.max(4000, Math.min(40_000, 1e6 / state.lanes));
  const sights = sightsOf(mesh, { most });
  const spectra = [spectrumOf(step, state), ...(optimum ? [spectrumOf(step, optimum.control, controlled)] : [])];
  return {
    scenes: [fieldScene(step, sights, steady), ...errorScenes(step, sights)],
    mesh: meshBlocks(mesh, sights),
    convergence: residualCharts(
      optimum?.limits ? "Newton step" : "iteration",
      report.lanes.map(({ history = [] }, k) => [`harmonic ${k}`, history]),
    ),
    curves: { spectra: state.lanes > 1 ? spectra : [], ...waveformsOf(step, probes, steady) },
  };
}
