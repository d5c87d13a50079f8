// The constants that the kernels and their callers share.

export enum Pass {
  Equilibrate,
  AverageLeaving,
  AverageEntering,
  Measure,
  MeasureParts,
  Integrate,
  TestBubbles,
  WeighBubbles,
}

// What lies behind a facet of a cell. A number from 0 on is the boundary facet there, whose flux is given.
/** A cell of a higher number. The stored flux leaves this one. */
export const LEAVING = -1;
export const ENTERING = -2;
/** A boundary whose value is given. */
export const FIXED = -3;

/** Poincare's constant over the diameter, rounded up: for a triangle (Laugesen and Siudeja, 2010). */
export const POINCARE_2D = 0.26099;
/** For any convex set (Payne and Weinberger, 1960; Bebendorf, 2003). */
export const POINCARE_3D = 0.31831;
