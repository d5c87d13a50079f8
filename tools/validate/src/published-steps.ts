// Steps of MINRES on levels 2 to 7, from the even-numbered tables of Kollmann and Kolmbauer (2011).
export interface StepTable {
  readonly variant: "regions" | "gradient" | "limits";
  /** The frequency times the capacity, the diffusivity, or the regularization. The others are 1. */
  readonly varied: "frequency" | "diffusivity" | "regularization";
  readonly columns: readonly number[];
  readonly steps: readonly (readonly number[])[];
}

export const PUBLISHED_STEPS: readonly StepTable[] = [
  {
    variant: "regions",
    varied: "frequency",
    columns: [0, 1e-12, 1e-8, 1e-4, 1, 1e4, 1e8, 1e12],
    steps: [
      [12, 12, 12, 12, 13, 12, 10, 10],
      [14, 13, 14, 14, 16, 18, 10, 10],
      [16, 16, 16, 16, 16, 22, 12, 12],
      [16, 16, 16, 16, 16, 22, 12, 12],
      [16, 16, 16, 16, 16, 22, 12, 12],
      [18, 18, 18, 18, 18, 24, 12, 12],
    ],
  },
  {
    variant: "regions",
    varied: "diffusivity",
    columns: [1e-12, 1e-8, 1e-4, 1, 1e4, 1e8, 1e12],
    steps: [
      [10, 10, 12, 13, 12, 12, 12],
      [10, 10, 18, 16, 14, 14, 14],
      [12, 10, 22, 16, 16, 16, 16],
      [12, 12, 22, 16, 16, 16, 16],
      [12, 12, 22, 16, 16, 16, 16],
      [12, 12, 24, 18, 18, 18, 18],
    ],
  },
  {
    variant: "regions",
    varied: "regularization",
    columns: [1e-3, 1e-2, 1e-1, 1, 1e4, 1e8, 1e12],
    steps: [
      [103, 38, 15, 13, 13, 13, 13],
      [163, 39, 17, 16, 15, 15, 15],
      [171, 40, 17, 16, 16, 16, 16],
      [166, 40, 18, 16, 16, 16, 16],
      [157, 36, 18, 16, 16, 16, 16],
      [148, 36, 18, 18, 18, 18, 18],
    ],
  },
  {
    variant: "gradient",
    varied: "frequency",
    columns: [0, 1e-12, 1e-8, 1e-4, 1, 1e4, 1e8, 1e12],
    steps: [
      [11, 11, 11, 11, 12, 13, 12, 12],
      [14, 14, 14, 14, 14, 18, 12, 12],
      [16, 16, 16, 16, 16, 24, 14, 14],
      [16, 16, 16, 16, 17, 30, 14, 14],
      [17, 17, 17, 17, 17, 32, 14, 14],
      [17, 17, 17, 17, 17, 33, 14, 14],
    ],
  },
  {
    variant: "gradient",
    varied: "diffusivity",
    columns: [1e-12, 1e-8, 1e-4, 1, 1e4, 1e8, 1e12],
    steps: [
      [12, 12, 13, 12, 11, 11, 11],
      [12, 12, 18, 14, 14, 14, 14],
      [14, 14, 24, 16, 16, 16, 16],
      [14, 14, 30, 17, 16, 16, 16],
      [14, 14, 32, 17, 17, 17, 17],
      [14, 14, 33, 17, 17, 17, 17],
    ],
  },
  {
    variant: "gradient",
    varied: "regularization",
    columns: [1e-4, 1e-3, 1e-2, 1e-1, 1, 1e4, 1e8, 1e12],
    steps: [
      [39, 37, 26, 14, 12, 12, 12, 12],
      [91, 63, 29, 16, 14, 16, 16, 16],
      [155, 71, 29, 18, 16, 16, 16, 16],
      [186, 73, 31, 18, 17, 17, 17, 17],
      [202, 73, 31, 18, 17, 17, 17, 17],
      [202, 73, 29, 18, 17, 17, 17, 17],
    ],
  },
  {
    variant: "limits",
    varied: "frequency",
    columns: [0, 1e-12, 1e-8, 1e-4, 1, 1e4, 1e8, 1e12],
    steps: [
      [12, 12, 12, 12, 14, 12, 10, 10],
      [14, 14, 14, 14, 16, 18, 10, 10],
      [16, 16, 16, 16, 16, 22, 12, 12],
      [16, 16, 16, 16, 16, 22, 12, 12],
      [16, 16, 16, 16, 16, 22, 12, 12],
      [18, 18, 18, 18, 18, 24, 12, 12],
    ],
  },
  {
    variant: "limits",
    varied: "diffusivity",
    columns: [1e-12, 1e-8, 1e-4, 1, 1e4, 1e8, 1e12],
    steps: [
      [10, 10, 12, 14, 12, 12, 12],
      [10, 10, 18, 16, 14, 14, 14],
      [12, 12, 22, 16, 16, 16, 16],
      [12, 12, 22, 16, 16, 16, 16],
      [12, 12, 22, 16, 16, 16, 16],
      [12, 12, 24, 18, 18, 18, 18],
    ],
  },
  {
    variant: "limits",
    varied: "regularization",
    columns: [1e-3, 1e-2, 1e-1, 1, 1e4, 1e8, 1e12],
    steps: [
      [107, 36, 15, 14, 12, 12, 12],
      [174, 38, 17, 16, 15, 15, 15],
      [176, 39, 17, 16, 16, 16, 16],
      [172, 37, 17, 16, 16, 16, 16],
      [158, 37, 18, 16, 16, 16, 16],
      [154, 35, 18, 18, 18, 18, 18],
    ],
  },
];
