import { InputError } from "@proj/runtime";
import * as z from "zod";

/**
 * Lets the function of a `transform` refuse its value by throwing an `InputError`. The error's `where`, if it has one,
 * is a key path within that value.
 */
export function checked<In, Out>(read: (value: In) => Out): (value: In, context: z.RefinementCtx<In>) => Out {
  return (value, context) => {
    try {
      return read(value);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      const { problem, remedy, where } = error;
      context.addIssue({ code: "custom", message: problem, params: { remedy }, path: where?.split(".") ?? [] });
      return z.NEVER;
    }
  };
}
