// Liu's lower bound of an eigenvalue (2015), with an interpolation constant for each cell, proved by counting pivots.
import { boundaryMeasures, extremes } from "@proj/fem";
import { type Analysis, analyze, dots, fromTriplets, image, ldlt, type SparseMatrix, vectors } from "@proj/linalg";
import { cellMeasures, facets } from "@proj/mesh";
import { InputError, MemoryError, type Progress, Scope } from "@proj/runtime";
import { type Body, boundarySlots, floatingParts } from "./body";
import { CellShape } from "./shape";

export interface VerifiedEigenvalue {
  /** Proved, or zero. */
  readonly least: number;
  /** An estimate of the discrete eigenvalue. A finer mesh helps if `least` is far below it. */
  readonly discrete: number;
}

/** The share of the diagonal that is given up before the pivots are counted, to outweigh their rounding. */
const ROUNDING_SHARE = 256 * Number.EPSILON;
const INVERSE_ITERATIONS = 12;
/** The shares of the estimate that are tried in turn. */
const TRIALS = [0.98, 0.92, 0.85, 0.75, 0.6, 0.4, 0.2, 0.05, 0.01, 1e-3];

/** The forms on functions that are linear on each cell, with a mean on each facet that is not fixed. */
class Forms {
  readonly size: number;
  /** For each slot, or -1 on a fixed facet. */
  readonly dofs: Int32Array;
  /** For each cell, a bound of |e|^2 over the energy of e, if e has no mean on any of its facets. */
  readonly constants: Float64Array;
  private readonly stiffness: Float64Array;

  constructor(private readonly body: Body) {
    const { mesh, diffusivity, boundary } = body;
    const [d, n] = [mesh.dimension, mesh.dimension + 1];
    const { count, ofCell } = facets(mesh);
    const slots = boundarySlots(mesh);
    const numbers = new Int32Array(count);
    slots.forEach((slot, facet) => {
      if (boundary.fixed[facet]) numbers[ofCell[slot]] = -1;
    });
    this.size = 0;
    for (let facet = 0; facet < count; facet++) if (numbers[facet] === 0) numbers[facet] = this.size++;
    this.dofs = ofCell.map((facet) => numbers[facet]);

    const shape = new CellShape(mesh, diffusivity);
    const measures = cellMeasures(mesh);
    const products = new Float64Array(n * n);
    this.stiffness = new Float64Array(n * n * mesh.cellCount);
    this.constants = measures.map((measure, cell) => {
      shape.load(cell).gradientProducts(products);
      for (let k = 0; k < n * n; k++) this.stiffness[n * n * cell + k] = d * d * measure * products[k];
      return shape.poincare() + shape.spread() / (d * d);
    });
    // The integral of z^2 over a facet is at least that of its squared mean.
    boundaryMeasures(mesh).forEach((measure, facet) => {
      this.stiffness[n * slots[facet] + (slots[facet] % n)] += boundary.transfer[facet] * measure;
    });
  }

  /** `energy` times the energy, with its diagonal entries scaled by `diagonal`, plus the mass weighted by cell. */
  matrix(energy: number, diagonal: (slot: number) => number, weight: (cell: number) => number): SparseMatrix {
    const { dofs, size, stiffness } = this;
    const [d, n] = [this.body.mesh.dimension, this.body.mesh.dimension + 1];
    const measures = cellMeasures(this.body.mesh);
    const [own, shared] = [(d * d) / (n * (d + 2)), (2 - d) / (n * (d + 2))];
    const [rowIndex, columnIndex] = [new Int32Array(stiffness.length), new Int32Array(stiffness.length)];
    const values = new Float64Array(stiffness.length);
    let count = 0;
    for (let cell = 0; cell < measures.length; cell++) {
      const mass = weight(cell) * measures[cell];
      for (let i = n * cell; i < n * cell + n; i++) {
        for (let j = n * cell; j < n * cell + n; j++) {
          if (dofs[i] < 0 || dofs[j] < 0) continue;
          const entry = energy * stiffness[n * i + (j % n)];
          rowIndex[count] = dofs[i];
          columnIndex[count] = dofs[j];
          values[count++] = i === j ? entry * diagonal(i) + mass * (own + shared) : entry + mass * shared;
        }
      }
    }
    return fromTriplets({
      rows: size,
      columns: size,
      rowIndex: rowIndex.subarray(0, count),
      columnIndex: columnIndex.subarray(0, count),
      values: values.subarray(0, count),
    });
  }
}

/** The least eigenvalue beyond the constants on `parts`, by inverse iteration, and the lower bound that it promises. */
function estimate(forms: Forms, corners: number, parts: Int32Array[], M: SparseMatrix, analysis: Analysis): number[] {
  using scope = new Scope();
  // A spring on one facet of a floating part changes the response to balanced loads by a constant only.
  const springs = new Set(parts.map((cells) => corners * cells[0]));
  const spring = (slot: number): number => (springs.has(slot) ? 2 : 1 + ROUNDING_SHARE);
  const factor = scope.own(ldlt(scope.own(forms.matrix(1, spring, () => 0)), { analysis, tolerance: Infinity }));
  const masses = image(M, vectors(new Float64Array(forms.size).fill(1))).data;
  const partDofs = parts.map((cells) => [
    ...new Set([...cells].flatMap((cell) => [...forms.dofs.subarray(corners * cell, corners * (cell + 1))])),
  ]);
  let x = vectors(masses.map((_, i) => 1 + Math.sin(i * i) + i / forms.size));
  let eigenvalue = 0;
  for (let step = 0; step <= INVERSE_ITERATIONS; step++) {
    for (const dofs of partDofs) {
      const mean = dofs.reduce((sum, i) => sum + masses[i] * x.data[i], 0) / dofs.reduce((s, i) => s + masses[i], 0);
      for (const i of dofs) x.data[i] -= mean;
    }
    const load = image(M, x);
    const norm = Math.sqrt(dots(x, load)[0][0]);
    eigenvalue = 1 / norm;
    x = image(factor, vectors(load.data.map((value) => value / norm)));
  }
  const weighted = scope.own(forms.matrix(0, spring, (cell) => forms.constants[cell]));
  const constant = dots(x, image(weighted, x))[0][0] / dots(x, image(M, x))[0][0];
  return [eigenvalue, Math.min(1 / (1 / eigenvalue + constant), 0.97 / extremes(forms.constants)[1])];
}

/** What `attempt` returns, unless a factorisation in it breaks down. */
function unlessSingular<T>(attempt: () => T): T | undefined {
  try {
    return attempt();
  } catch (error) {
    if (error instanceof InputError && !(error instanceof MemoryError)) return undefined;
    throw error;
  }
}

/** A lower bound of the least eigenvalue, beyond the constants on floating parts. Some facet must not be fixed. */
export function crouzeixRaviartBound(body: Body, progress?: Progress): VerifiedEigenvalue {
  using scope = new Scope();
  const forms = new Forms(body);
  const parts = floatingParts(body);
  const one = (): number => 1;
  const M = scope.own(forms.matrix(0, one, one));
  const analysis = scope.own(analyze(M.pattern));
  const corners = body.mesh.dimension + 1;
  const [discrete, promise] = unlessSingular(() => estimate(forms, corners, parts, M, analysis)) ?? [0, 0];
  const holds = (least: number): boolean => {
    const weight = (cell: number): number => -least / (1 - least * forms.constants[cell]);
    using shifted = forms.matrix(1, () => 1 - ROUNDING_SHARE, weight);
    // A definite matrix has a stable factor. An indefinite one is trusted only after a trial solve.
    using factor = ldlt(shifted, { analysis, tolerance: parts.length > 0 ? undefined : Infinity });
    return factor.refinements === 0 && factor.negativePivots() === parts.length;
  };
  const share = TRIALS.find((trial, i) => {
    progress?.((i + 1) / (TRIALS.length + 1));
    return promise > 0 && unlessSingular(() => holds(trial * promise));
  });
  return { least: share ? share * promise : 0, discrete };
}
