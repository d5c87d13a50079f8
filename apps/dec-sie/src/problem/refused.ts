import { InputError } from "@proj/runtime";
import { checked } from "@proj/study";
import * as z from "zod";

/** Values that mean something in a problem file, but that this solver cannot treat. They get a reason, not a guess. */
export function refused<T>(
  values: z.ZodType<T>,
  problem: string | ((value: T) => string),
  remedy: string,
): z.ZodType<never> {
  const refuse = (value: T): never => {
    throw new InputError(typeof problem === "string" ? problem : problem(value), remedy);
  };
  return values.transform(checked(refuse)).meta({ deprecated: true, description: `Not available. ${remedy}` });
}

/** A key that may only be left out. */
export function refusedKey(problem: string, remedy: string): z.ZodOptional<z.ZodType<never>> {
  return refused(z.unknown(), problem, remedy).optional();
}
