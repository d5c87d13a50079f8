import { InputError } from "@proj/runtime";
import { checked, preconditionerName, quantity, solverSchema } from "@proj/study";
import * as z from "zod";

function withinReach(accuracy: number): number {
  if (accuracy >= 1e-12 && accuracy <= 0.01) return accuracy;
  throw new InputError(
    `The boundary operators cannot be compressed to ${accuracy}.`,
    "Give a number from 1e-12 to 0.01, auto or none.",
  );
}

/** The key `solver` of a problem file. */
export function solverSettingsSchema() {
  return solverSchema({
    method: z.enum(["auto", "gmres"]).default("auto"),
    preconditioner: preconditionerName(["auto", "direct", "multigrid", "amli"])
      .default("auto")
      .describe("How the volume is solved."),
    compression: z
      .union([z.enum(["auto", "none"]), quantity().transform(checked(withinReach))])
      .default("auto")
      .describe("The relative accuracy of the boundary operators as H-matrices, or none for dense ones."),
    reuse: z
      .boolean()
      .default(true)
      .describe("Whether a run may take matrices and a first guess from the runs before it."),
  });
}

export type SolverSettings = z.output<ReturnType<typeof solverSettingsSchema>>;
