// Bodies with flux conditions all round. Their equations leave the constant of harmonic 0 open, and ask for a balance.
import { type SparseMatrix, type Vectors, widthOf } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import type { PeriodicDiffusion } from "../system";

const RELATIVE_IMBALANCE = 1e-6;

export const shown = (value: number): number => Number(value.toPrecision(4));

/** Sums and shifts over one body, of harmonic 0 of amplitudes on the free dofs. */
export class Body {
  constructor(
    private readonly mass: SparseMatrix,
    readonly rows: Int32Array,
  ) {}

  /** The sum of the entries of x, each times its weight if there are any. */
  total(x: Vectors | undefined, weights?: Float64Array): number {
    if (!x) return 0;
    const width = widthOf(x);
    let sum = 0;
    for (let i = 0; i < this.rows.length; i++) sum += (weights ? weights[i] : 1) * x.data[this.rows[i] * width];
    return sum;
  }

  /** The row sums of a mass matrix in this body, and the measure that they add up to. */
  lumped({ pattern, values }: SparseMatrix): { weights: Float64Array; measure: number } {
    const weights = Float64Array.from(this.rows, (row) => {
      let sum = 0;
      for (let k = pattern.rowStart[row]; k < pattern.rowStart[row + 1]; k++) sum += values[k];
      return sum;
    });
    return { weights, measure: weights.reduce((sum, weight) => sum + weight, 0) };
  }

  /** Adds a constant, or that multiple of the weights. */
  shift(x: Vectors, constant: number, weights?: Float64Array): void {
    const width = widthOf(x);
    for (let i = 0; i < this.rows.length; i++) x.data[this.rows[i] * width] += constant * (weights ? weights[i] : 1);
  }

  /** Shifts x so that its integral against a mass matrix has this value. By default its mean becomes zero. */
  centre(x: Vectors, matrix: SparseMatrix = this.mass, integral = 0): void {
    const { weights, measure } = this.lumped(matrix);
    // A solver may leave any constant, and taking off a large one leaves its rounding error.
    for (let pass = 0; pass < 2; pass++) this.shift(x, (integral - this.total(x, weights)) / measure);
  }

  /** As `total`, of each row's largest modulus over all harmonics. */
  size(x: Vectors | undefined, weights?: Float64Array): number {
    if (!x) return 0;
    const width = widthOf(x);
    let sum = 0;
    for (let i = 0; i < this.rows.length; i++) {
      let largest = 0;
      for (let c = 0; c < width; c++) largest = Math.max(largest, Math.abs(x.data[this.rows[i] * width + c]));
      sum += (weights ? weights[i] : 1) * largest;
    }
    return sum;
  }

  /** The imbalance that rounding and quadrature may leave in loads. */
  slack(loads: Vectors | undefined, allowance = 0): number {
    return RELATIVE_IMBALANCE * this.size(loads) + allowance;
  }

  /** Takes a uniform source off loads that nearly balance, and refuses the others. */
  removeImbalance(loads: Vectors, allowance?: number): void {
    const imbalance = this.total(loads);
    if (Math.abs(imbalance) > this.slack(loads, allowance)) {
      throw new InputError(
        `The sources and fluxes of a body with flux conditions all round do not balance: their mean total is ${shown(imbalance)}, for data of size ${shown(this.size(loads))}. So there is no periodic state.`,
        "Make them add up to zero over one period, or give part of the boundary a value or a transfer.",
        "boundaries",
      );
    }
    this.level(loads);
  }

  /** Takes off the uniform source that makes the loads add up to zero. */
  level(loads: Vectors): void {
    const { weights, measure } = this.lumped(this.mass);
    this.shift(loads, -this.total(loads) / measure, weights);
  }
}

export const bodiesOf = ({ floating, mass }: PeriodicDiffusion): Body[] => floating.map((rows) => new Body(mass, rows));

export function requireCapacity(system: PeriodicDiffusion): void {
  const stores = (body: Body): boolean => system.capacityFactor * body.lumped(system.capacity).measure > 0;
  if (system.spectrum.harmonics === 0 || bodiesOf(system).every(stores)) return;
  throw new InputError(
    "A body has flux conditions all round and no capacity, so nothing decides how its level varies in time.",
    "Give it a capacity, or give part of its boundary a value or a transfer.",
    "boundaries",
  );
}
