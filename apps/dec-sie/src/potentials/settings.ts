import { solverSchema } from "@proj/study";
import * as z from "zod";

/** The key `solver` of a problem file. */
export function solverSettingsSchema() {
  return solverSchema({
    method: z.enum(["auto", "gmres"]).default("auto"),
    preconditioner: z
      .enum(["auto", "direct", "multigrid", "amli"])
      .default("auto")
      .describe("How the volume is solved."),
  });
}

export type SolverSettings = z.output<ReturnType<typeof solverSettingsSchema>>;
