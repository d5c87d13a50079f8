import type { ExteriorOptions } from "@proj/coupling";

/** The part of a solve's plan that decides how its boundary operators are made. */
export interface ExteriorPlan {
  /** The relative accuracy of the boundary operators, if they are compressed. */
  readonly compression: number | "none";
  /** The wavenumbers up to which dense boundary operators are interpolated, and how closely. */
  readonly band?: { readonly highest: number; readonly tolerance: number };
  /** The memory of the whole solve. */
  readonly bytes: number;
}

export const storageOf = (compression: ExteriorPlan["compression"]): Pick<ExteriorOptions, "storage" | "tolerance"> =>
  compression === "none" ? { storage: "dense" } : { storage: "compressed", tolerance: compression };
