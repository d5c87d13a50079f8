// Decides, from the bounds of one step, what the next one changes.
import { markBulk, type WidthParts } from "@proj/estimators";
import { diffusivityRange, energyMatrix, extremes } from "@proj/fem";
import { type Complex, dots, uninitialized, widthOf } from "@proj/linalg";
import { totalMeasure } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import type { Step } from "./step";

export interface Bracket {
  readonly lower: number;
  readonly upper: number;
}

export interface Plan {
  readonly harmonics: number;
  /** Cells to bisect, and how often. */
  readonly marked?: Int32Array;
  readonly times: number;
  readonly tightenData: boolean;
}

/** Truncation may have this share of the width before harmonics are added. */
const TRUNCATION_SHARE = 0.3;
const MARKED_SHARE = 0.6;

const overPeriod = ({ problem }: Step, squares: readonly Complex[]): number =>
  Math.sqrt(
    Math.max(
      0,
      squares.reduce((sum, [square], k) => sum + problem.period * (k === 0 ? 1 : 0.5) * square, 0),
    ),
  );

/** The norm of the state in which a simulation's error is measured. */
export function stateNorm(step: Step): number {
  const { state, broken } = step.solved;
  if (broken) return broken.norm;
  using scope = new Scope();
  const K = scope.own(energyMatrix(step.space, { diffusivity: step.model.diffusion.diffusivity }));
  // An offset has no gradient, but its rounding would show.
  const width = widthOf(state);
  const [varying, image] = [0, 1].map(() => uninitialized(state, scope));
  for (let row = 0; row < state.data.length; row += width) {
    for (let column = 0; column < width; column++)
      varying.data[row + column] = state.data[row + column] - state.data[column];
  }
  K.apply(varying, image);
  return overPeriod(step, dots(varying, image));
}

/** In that norm, about what the solver's tolerance leaves of a state that is uniform in space. No mesh can reduce it. */
export function solverNoise(step: Step): number {
  const { mesh, diffusion } = step.model;
  const { state } = step.solved;
  const [least] = extremes(diffusivityRange(mesh, diffusion.diffusivity)[0]);
  const size = overPeriod(step, dots(state, state)) / Math.sqrt(state.rows);
  return 10 * step.problem.solver.tolerance * size * Math.sqrt(least * totalMeasure(mesh) ** (1 - 2 / mesh.dimension));
}

/** The parts of the width in a form that adds up, and what the mesh and the truncation may have together. */
function shares(step: Step, parts: WidthParts, goal: number): WidthParts & { room: number } {
  if (step.costBounds) return { ...parts, room: goal - parts.data };
  return {
    mesh: parts.mesh ** 2,
    truncation: parts.truncation ** 2,
    data: parts.data ** 2,
    room: Math.max(0, goal - parts.data) ** 2,
  };
}

const moreHarmonics = (harmonics: number, excess: number): number =>
  Math.ceil(harmonics * Math.min(2, Math.max(1.3, excess ** (1 / 3)))) + 1;

/** On a fixed mesh: more harmonics for as long as they are a good part of the width. */
export function planHarmonics(step: Step, parts: WidthParts): Plan | undefined {
  const { mesh, truncation, data } = shares(step, parts, 0);
  const allowed = TRUNCATION_SHARE * mesh + 10 * data;
  return truncation > allowed
    ? { harmonics: moreHarmonics(step.problem.harmonics, truncation / allowed), times: 0, tightenData: false }
    : undefined;
}

/** Works on whatever keeps the width above `goal`, and is not dwarfed by another part. */
export function planRefinement(
  step: Step,
  { parts, indicators }: { parts: WidthParts; indicators: Float64Array },
  goal: number,
): Plan {
  const { mesh, truncation, data, room } = shares(step, parts, goal);
  const matters = (part: number): boolean => part >= 0.2 * Math.max(mesh, truncation, data);
  const { harmonics } = step.problem;
  const forTruncation = TRUNCATION_SHARE * room;
  const refines = matters(mesh) && mesh > room - Math.min(truncation, forTruncation);
  const extends_ = matters(truncation) && truncation > Math.max(forTruncation, room - mesh);
  // Far from the goal, larger steps save solves and cost little in the quality of the mesh.
  const far = mesh > 6 * room;
  return {
    harmonics: extends_
      ? moreHarmonics(harmonics, truncation / Math.max(forTruncation, TRUNCATION_SHARE * mesh))
      : harmonics,
    marked: refines ? markBulk(indicators, MARKED_SHARE) : undefined,
    times: far ? step.model.mesh.dimension : 1,
    tightenData: matters(data) && parts.data > 0.3 * goal,
  };
}
