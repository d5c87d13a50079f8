import * as z from "zod";

/** A column's title, or its number counted from 1. */
export function columnSchema(description: string): z.ZodOptional<z.ZodType<string | number>> {
  return z
    .union([z.string().min(1), z.int().min(1)])
    .meta({ title: "a column's title, or its number from 1" })
    .optional()
    .describe(description);
}

/** The keys beside a table file's name that settle what the file leaves open. */
export function tableKeys(): {
  decimal: z.ZodOptional<z.ZodType<"point" | "comma">>;
  dates: z.ZodOptional<z.ZodType<"day-first" | "month-first">>;
} {
  return {
    decimal: z.enum(["point", "comma"]).optional().describe("The decimal sign, where 1,234 could mean two things."),
    dates: z.enum(["day-first", "month-first"]).optional().describe("How to read 01/02/2030."),
  };
}
