import { InputError } from "@proj/runtime";

/** One number, or one for each cell. */
export type RealCoefficient = number | Float64Array;

/** A value at each point of `cellQuadrature(space, degree)`, cell after cell. */
export interface PointCoefficient {
  readonly degree: number;
  readonly values: Float64Array;
}

export type CoefficientPart = RealCoefficient | PointCoefficient;
export type Coefficient = CoefficientPart | { readonly re: CoefficientPart; readonly im: CoefficientPart };

/** Entry [a][b] pairs component a of the test operand with component b of the trial operand. */
export type CoefficientMatrix = readonly (readonly Coefficient[])[];

/** What a form takes of a function: its value or its derivative, whole or one Cartesian component of it. */
export interface Operand {
  readonly of: "value" | "derivative";
  readonly component?: number;
}

/** The bilinear form with entry (i, j) = int test(N_i) . coefficient trial(N_j). */
export interface Product {
  readonly test: Operand;
  readonly trial: Operand;
  readonly coefficient: Coefficient | CoefficientMatrix;
}

/** One product, or the sum of several. */
export type Form = Product | { readonly sum: readonly Form[] };

/** The usual forms, for `assemble`. */
export const forms = {
  /** int N_i . w N_j */
  mass: (coefficient: Coefficient | CoefficientMatrix = 1): Product => ({
    test: { of: "value" },
    trial: { of: "value" },
    coefficient,
  }),
  /** int grad N_i . w grad N_j, or with the curl or the divergence on a space that has those. */
  stiffness: (coefficient: Coefficient | CoefficientMatrix = 1): Product => ({
    test: { of: "derivative" },
    trial: { of: "derivative" },
    coefficient,
  }),
  /** int w N_i d_axis N_j */
  derivative: (axis: number, coefficient: Coefficient = 1): Product => ({
    test: { of: "value" },
    trial: { of: "derivative", component: axis },
    coefficient,
  }),
  /** Several forms in one matrix. */
  sum: (...sum: readonly Form[]): Form => ({ sum }),
} as const;

export const productsOf = (form: Form): Product[] => ("sum" in form ? form.sum.flatMap(productsOf) : [form]);

export const isMatrix = (coefficient: Product["coefficient"]): coefficient is CoefficientMatrix =>
  Array.isArray(coefficient) && Array.isArray(coefficient[0]);

export const isAtPoints = (part: CoefficientPart): part is PointCoefficient =>
  typeof part === "object" && "degree" in part;

export function requireCoefficient(part: RealCoefficient, cellCount: number): void {
  if (typeof part === "number") {
    if (!Number.isFinite(part)) throw new InputError(`A coefficient is ${part}.`, "Give a finite number.");
    return;
  }
  if (!(part instanceof Float64Array) || part.length !== cellCount) {
    throw new InputError(
      `A coefficient is neither a number nor a Float64Array with a value for each of the ${cellCount} cells.`,
      "Give one of these, or `{ re, im }` with one for each part.",
    );
  }
}

/** The real part and, if there is one, the imaginary part. */
export function partsOf(coefficient: Coefficient): CoefficientPart[] {
  return typeof coefficient === "object" && "re" in coefficient ? [coefficient.re, coefficient.im] : [coefficient];
}
