// The square of a sum of norms is the least of some weighted sums of their squares, so flux and weights take turns.
import { assemble, forms } from "@proj/fem";
import { dots, image, linearCombination, type SparseMatrix, vectors } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { weightOf } from "../majorants/fluxes";
import { overCells, stateOf } from "./cells";
import type { FluxField } from "./choice";
import type { EnergyConstants } from "./constants";
import { boundaryPart } from "./faces";
import type { DiscreteField, Setting } from "./setting";
import { type SolverOptions, solveRoughly } from "./solve";

export interface MinimiserOptions extends SolverOptions {
  /** Each is one solve. By default they go on until one gains less than 2%, and are at most 6. */
  readonly sweeps?: number;
  /** Of the first sweep. The default is 1. */
  readonly beta?: number;
}

const MOST_SWEEPS = 6;
const LEAST_GAIN = 0.02;

/** A term of the majorant: constant times the root of square - 2 loads . step + step . matrix step. */
interface Term {
  readonly constant: number;
  readonly square: number;
  readonly loads: Float64Array;
  readonly matrix: SparseMatrix;
}

const dot = (x: Float64Array, y: Float64Array): number => dots(vectors(x), vectors(y))[0][0];

function sizeOf({ constant, square, loads, matrix }: Term, step: Float64Array): number {
  return (
    constant * Math.sqrt(Math.max(0, square - 2 * dot(loads, step) + dot(step, image(matrix, vectors(step)).data)))
  );
}

/** As functions of a step from `start`. Written for the whole flux, the small ones would drown in rounding. */
function termsOf(
  setting: Setting,
  v: DiscreteField,
  start: DiscreteField,
  constants: EnergyConstants,
  owner: Scope,
): Term[] {
  using scope = new Scope();
  const { mesh, conductor } = setting;
  const { space } = start;
  const open = boundaryPart(setting, "free", setting.ruleDegree(space, v.space), scope);
  const matrices = assemble(space, [forms.mass(conductor.inverse), forms.stiffness()]);
  if (open) matrices.push(open.matrix(space, "normal"));
  const parts = matrices.map((matrix) => ({
    matrix: owner.own(matrix),
    loads: owner.f64(space.size),
    squares: new Float64Array(mesh.cellCount),
  }));
  const [distance, balance, boundary] = parts;
  overCells(setting, setting.rule(space, v.space), (cells) => {
    const { flux, source } = stateOf(setting, cells, v);
    const mismatch = cells.add(flux, -1, cells.value(start, mesh.dimension));
    const slope = cells.times(conductor.inverse, mismatch);
    cells.integrate(distance.squares, mismatch, slope);
    cells.addLoads(space, "value", slope, distance.loads);
    const shortfall = cells.times(-1, cells.add(source, 1, cells.divergence(start)));
    cells.integrate(balance.squares, shortfall, shortfall);
    cells.addLoads(space, "derivative", shortfall, balance.loads);
  });
  if (open) {
    const normal = open.normal(start);
    const shortfall = open.wanted(v).map((wanted, p) => wanted - normal[p]);
    open.integrate(boundary.squares, (p) => shortfall[p] ** 2);
    open.addLoads(space, "normal", shortfall, boundary.loads);
  }
  return parts.map(({ squares, ...term }, k) => ({
    ...term,
    constant: [1, constants.friedrichs, constants.trace][k],
    square: squares.reduce((sum, square) => sum + square),
  }));
}

/** Minimises |y - A grad v| + friedrichs |f - c v + div y| + trace |y . n - g + transfer v| over the space of `start`. */
export function minimise(
  setting: Setting,
  v: DiscreteField,
  start: DiscreteField,
  constants: EnergyConstants,
  options: MinimiserOptions,
): FluxField {
  using scope = new Scope();
  const { space } = start;
  const terms = termsOf(setting, v, start, constants, scope);
  let weights = terms.map((_, k) => (k === 0 ? 1 : 1 / (options.beta ?? 1)));
  let best = { majorant: Infinity, step: new Float64Array(space.size) as Float64Array };
  const iterations: number[] = [];
  while (iterations.length < (options.sweeps ?? MOST_SWEEPS)) {
    const factors = terms.map(({ constant }, k) => weights[k] * constant ** 2);
    using matrix = linearCombination(terms.map((term, k) => [factors[k], term.matrix]));
    const loads = new Float64Array(space.size);
    for (const [k, term] of terms.entries())
      for (let i = 0; i < loads.length; i++) loads[i] += factors[k] * term.loads[i];
    const solved = solveRoughly(matrix, space, loads, options);
    iterations.push(solved.iterations);
    const sizes = terms.map((term) => sizeOf(term, solved.values));
    const majorant = sizes.reduce((sum, size) => sum + size);
    const gains = majorant < (1 - LEAST_GAIN) * best.majorant;
    if (majorant < best.majorant) best = { majorant, step: solved.values };
    if (!gains && options.sweeps === undefined) break;
    weights = sizes.map((size) => weightOf(sizes[0] / size));
  }
  return { space, values: best.step.map((change, dof) => start.values[dof] + change), iterations };
}
