// Keys that name either a built-in part or that of a plug-in.
import { type Preconditioner, SparseMatrix } from "@proj/linalg";
import * as z from "zod";
import { PluginPart } from "../app/plugins";

/** What a plug-in's preconditioner must offer. The matrix is real, symmetric and positive definite. */
export type PluginPreconditioner = PluginPart<
  [matrix: SparseMatrix],
  Pick<Preconditioner, "apply" | "nonlinear" | "dispose">
>;

/** One of the app's own names, which stays text, or any other, which the plug-ins are searched for. */
export function partName<const Name extends string, Args extends unknown[], Part extends object>(
  builtIn: readonly [Name, ...Name[]],
  kind: { readonly noun: string; readonly methods: readonly string[] },
): z.ZodType<Name | PluginPart<Args, Part>> {
  const foreign = z.string().transform((name) => new PluginPart<Args, Part>(name, { ...kind, builtIn }));
  return z.union([z.enum(builtIn), foreign.meta({ title: `the name of a plug-in's ${kind.noun}` })]);
}

export function preconditionerName<const Name extends string>(
  builtIn: readonly [Name, ...Name[]],
): z.ZodType<Name | PluginPreconditioner> {
  return partName(builtIn, { noun: "preconditioner", methods: ["apply"] });
}

/** The plug-in's approximate inverse of `matrix`, as an operator. */
export function pluginPreconditioner(part: PluginPreconditioner, matrix: SparseMatrix): Preconditioner {
  // The plug-in may hold on to the matrix, which the caller is free to release.
  const own = new SparseMatrix(matrix.pattern, matrix.values);
  try {
    const made = part.make(own);
    const dispose = (): void => {
      made.dispose?.();
      own.dispose();
    };
    return {
      rows: own.rows,
      columns: own.columns,
      field: "real",
      apply: made.apply,
      nonlinear: made.nonlinear,
      dispose,
    };
  } catch (error) {
    own.dispose();
    throw error;
  }
}
