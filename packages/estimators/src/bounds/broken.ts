// The error of a stationary state that is linear on each cell, and may jump between cells.
import { type CellwiseLinear, cellGradients, discontinuous } from "@proj/fem";
import { combine, type Vectors, vectors, zeros } from "@proj/linalg";
import { boundaryFacets, cellMeasures } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { valueIn } from "../constants/body";
import { bubbleWitnesses } from "../residual/bubbles";
import { type Domain, TENSOR_ROW } from "../residual/domain";
import { equilibrate } from "../residual/flux";
import { Residual } from "../residual/residual";
import type { ErrorBounds } from "./error";
import { addIndicators, Batch, Estimation, spreadOver } from "./estimation";
import type { BoundOptions, PeriodicProblem } from "./problem";
import { errorResponse, tailResponse } from "./unresolved";

export interface BrokenState {
  /** At each corner of each cell, like `mesh.cells`: a function of `discontinuous(mesh)`. */
  readonly values: Float64Array;
  /** Any continuous state, in one complex lane, that has the values of the fixed facets. A near one saves steps. */
  readonly continuous: Vectors;
}

/** The difference d from a continuous state: each cell's energy, and the residual z -> -a(d, z) in the terms of `Residual`. */
function differenceOf(
  { mesh, tensors, tensorOf, scale, conditions, boundaryMeasures }: Domain,
  values: Float64Array,
  continuous: Vectors,
  owner: Scope,
): { energies: Float64Array; vectorData: CellwiseLinear[]; boundaryData: CellwiseLinear } {
  const { dimension: d, cells, cellCount } = mesh;
  const difference = values.map((value, slot) => value - continuous.data[2 * cells[slot]]);
  using space = discontinuous(mesh);
  const gradients = cellGradients(space, vectors(difference)).data;
  const linear = (count: number, corners: number): CellwiseLinear => ({
    values: zeros({ rows: count * corners, lanes: 1, field: "complex" }, owner),
    remainders: owner.f64(count),
  });
  const vectorData = Array.from({ length: d }, () => linear(cellCount, d + 1));
  const energies = cellMeasures(mesh).map((measure, cell) => {
    let density = 0;
    for (let a = 0, row = TENSOR_ROW * (tensorOf?.[cell] ?? 0); a < d; a++, row += 3) {
      let flux = 0;
      for (let b = 0; b < d; b++) flux += valueIn(scale, cell) * tensors[row + b] * gradients[d * cell + b];
      for (let slot = (d + 1) * cell; slot < (d + 1) * (cell + 1); slot++) vectorData[a].values.data[2 * slot] = flux;
      density += flux * gradients[d * cell + a];
    }
    return measure * density;
  });

  const outer = boundaryFacets(mesh);
  const boundaryData = linear(outer.count, d);
  outer.cell.forEach((cell, facet) => {
    const transfer = conditions.fixed[facet] ? 0 : conditions.transfer[facet];
    let [sum, square] = [0, 0];
    for (let row = d * facet; transfer > 0 && row < d * (facet + 1); row++) {
      const value = difference[cells.indexOf(outer.vertices[row], (d + 1) * cell)];
      boundaryData.values.data[2 * row] = -transfer * value;
      sum += value;
      square += value ** 2;
    }
    energies[cell] += (transfer * boundaryMeasures[facet] * (sum ** 2 + square)) / (d * (d + 1));
  });
  return { energies, vectorData, boundaryData };
}

/** The continuous state with the same boundary values that is nearest in energy, as far as one solve finds it. */
function nearest(estimation: Estimation, values: Float64Array, start: Vectors, owner: Scope): Vectors {
  using scope = new Scope();
  const { domain } = estimation;
  const { vectorData, boundaryData } = differenceOf(domain, values, start, scope);
  const { loads } = equilibrate(scope.own(new Residual(domain, { lanes: 1, vectorData, boundaryData })), scope);
  const state = estimation.correction().solve(loads, owner);
  combine(1, start, -1, state);
  return state;
}

/**
 * Bounds on the root of the sum over the cells of the integrals of (diffusivity grad e) . grad e, for a problem with
 * harmonic 0 alone. The energy of e is that of a continuous part, which the residual bounds, plus the squared distance
 * of the state from the continuous functions with the true boundary values.
 */
export function brokenErrorBounds(
  problem: PeriodicProblem,
  { values, continuous }: BrokenState,
  options: BoundOptions = {},
): ErrorBounds {
  const { mesh, period } = problem;
  if (continuous.lanes !== 1 || problem.varyingTransfer?.length)
    throw new InputError("A state with jumps must be stationary.", "Give harmonic 0 alone, and a constant transfer.");
  if (values.length !== mesh.cells.length || !values.every(Number.isFinite))
    throw new InputError(
      `The state does not have ${mesh.cells.length} finite values.`,
      "Give one for each corner of each cell.",
    );
  using scope = new Scope();
  const estimation = scope.own(new Estimation(problem, continuous, options));
  const batch = new Batch(estimation, [0], scope);
  const state = nearest(estimation, values, batch.take(continuous), scope);
  const { energies, vectorData, boundaryData } = differenceOf(estimation.domain, values, state, scope);
  const { parts: ofState } = batch.stateResidual(state, undefined, scope);
  if (ofState.boundaryData) {
    combine(1, ofState.boundaryData.values, 1, boundaryData.values);
    boundaryData.remainders.set(ofState.boundaryData.remainders);
  }
  const residual = scope.own(new Residual(estimation.domain, { ...ofState, vectorData, boundaryData }));
  const [witness] = bubbleWitnesses(residual);
  const measured = estimation.measure(residual, batch, 0, scope);

  const dual = estimation.gains(0).respond(measured.bounds[0]).energy;
  const gap = Math.sqrt(energies.reduce((sum, energy) => sum + energy));
  const seen = witness.residual > 0 ? witness.residual / witness.energy : 0;
  const [root, boundary] = [Math.sqrt(period), estimation.defect("kept").energy];
  const parts = {
    mesh: Math.hypot(root * dual, root * gap + boundary),
    truncation: tailResponse(estimation).energy,
    data: errorResponse(estimation).energy,
  };
  const indicators = energies.map((energy) => period * energy);
  addIndicators(indicators, measured.indicators, [period]);
  spreadOver(indicators, problem.boundaryDefect?.indicators, boundary ** 2);
  // The witness vanishes on the boundary, so the values there do not affect the lower bound.
  return {
    lower: Math.max(0, root * seen - parts.data),
    upper: Math.hypot(parts.mesh, parts.truncation) + parts.data,
    harmonics: [{ lower: seen, upper: Math.hypot(dual, gap) }],
    indicators,
    parts,
  };
}
