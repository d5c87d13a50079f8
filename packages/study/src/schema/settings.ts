import { InputError } from "@proj/runtime";
import * as z from "zod";
import { checked } from "./checked";
import { integer, quantity } from "./numbers";

type Section<Shape extends z.ZodRawShape> = z.ZodType<z.output<z.ZodObject<Shape, z.core.$strict>>>;

/** A mapping that may be left out, since each of its keys may. Its defaults apply then. */
export function section<Shape extends z.ZodRawShape>(shape: Shape): Section<Shape> {
  const mapping: Section<Shape> = z.strictObject(shape);
  return mapping.prefault({});
}

function belowOne(tolerance: number): number {
  if (tolerance < 1) return tolerance;
  throw new InputError(`A tolerance of ${tolerance} is met without solving.`, "Give one below 1, such as 1e-8.");
}

const solverKeys = () => ({
  tolerance: quantity("number", { positive: true })
    .transform(checked(belowOne))
    .default(1e-8)
    .describe("The relative residual to reach."),
  maxIterations: integer({ min: 1 }).optional().describe("The most iterations of one linear solve."),
});

const outputKeys = () => ({
  fields: z.boolean().default(true).describe("Whether to write the ParaView files."),
  report: z.boolean().default(true).describe("Whether to write report.html."),
});

/** The key `solver`: `tolerance`, `maxIterations`, and the app's own keys, such as `method`. */
export function solverSchema<Own extends z.ZodRawShape>(own: Own): Section<ReturnType<typeof solverKeys> & Own> {
  return section({ ...solverKeys(), ...own });
}

/** The key `outputs`: `fields`, `report`, and the app's own keys, such as `probes`. */
export function outputsSchema<Own extends z.ZodRawShape>(own: Own): Section<ReturnType<typeof outputKeys> & Own> {
  return section({ ...outputKeys(), ...own });
}
