import { ilu } from "@proj/linalg";
import { directSolver } from "./direct";
import type { Pivot } from "./splitting";

/** The pivot block itself, by sparse Cholesky. Its cost is not linear in general. */
export const exactPivot: Pivot = (A11) => Object.assign(directSolver(A11), { condition: 1 });

/** ILU(0) of the pivot block, in the order of the columns of Z. Nothing is proved of it. */
export const iluPivot: Pivot = ilu;
