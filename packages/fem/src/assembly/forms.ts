import { InputError } from "@proj/runtime";

/** One number, or one for each cell. */
export type RealCoefficient = number | Float64Array;
export type Coefficient = RealCoefficient | { readonly re: RealCoefficient; readonly im: RealCoefficient };

/** What a form takes of a function: its value or its derivative, whole or one Cartesian component of it. */
export interface Operand {
  readonly of: "value" | "derivative";
  readonly component?: number;
}

/** The bilinear form with entry (i, j) = int coefficient test(N_i) . trial(N_j). */
export interface Form {
  readonly test: Operand;
  readonly trial: Operand;
  readonly coefficient: Coefficient;
}

/** The usual forms, for `assemble`. */
export const forms = {
  /** int w N_i . N_j */
  mass: (coefficient: Coefficient = 1): Form => ({ test: { of: "value" }, trial: { of: "value" }, coefficient }),
  /** int w grad N_i . grad N_j, or with the curl or the divergence on a space that has those. */
  stiffness: (coefficient: Coefficient = 1): Form => ({
    test: { of: "derivative" },
    trial: { of: "derivative" },
    coefficient,
  }),
  /** int w N_i d_axis N_j */
  derivative: (axis: number, coefficient: Coefficient = 1): Form => ({
    test: { of: "value" },
    trial: { of: "derivative", component: axis },
    coefficient,
  }),
} as const;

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
export function partsOf(coefficient: Coefficient): RealCoefficient[] {
  return typeof coefficient === "object" && "re" in coefficient ? [coefficient.re, coefficient.im] : [coefficient];
}
