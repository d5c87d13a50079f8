import { InputError } from "@proj/runtime";
import * as z from "zod";
import { isBuiltIn, NAME } from "../expression/syntax";
import type { SignalRecord } from "../signals/record";
import type { TableOptions } from "../tables/read-table";
import { checked } from "./checked";
import { quantity } from "./numbers";
import { columnSchema, tableKeys } from "./table";

export interface SignalFile extends Pick<SignalRecord, "start" | "close">, Pick<TableOptions, "decimal" | "dates"> {
  readonly file: string;
  readonly column?: string | number;
  readonly timeColumn?: string | number;
}

/** The key `signals`, parsed. */
export type SignalSpecs = Readonly<Record<string, SignalRecord | SignalFile>>;

function withCallableNames(signals: SignalSpecs): SignalSpecs {
  for (const name of Object.keys(signals)) {
    if (NAME.exec(name)?.[0] !== name) {
      const remedy = "Use letters, digits and underscores, with a letter first.";
      throw new InputError(`An expression cannot call a signal named "${name}".`, remedy, name);
    }
    if (isBuiltIn(name)) {
      throw new InputError(`"${name}" already has a meaning in expressions.`, "Give the signal another name.", name);
    }
  }
  return signals;
}

/** The key `signals`. The frame reads them, repeats them by the key `period`, and lets every expression call them. */
export function signalsSchema(): z.ZodType<SignalSpecs> {
  const window = {
    start: quantity("time").optional().describe("The time of the record that becomes t = 0."),
    close: z.boolean().optional().describe("Whether to return to the first value at the end of the period."),
  };
  const signal = z
    .union([
      z.strictObject({
        file: z.string().min(1).describe("A table of times and values."),
        column: columnSchema("The column of the values, in a file with many."),
        timeColumn: columnSchema("The column of the times, if the file does not show it."),
        ...tableKeys(),
        ...window,
      }),
      z.strictObject({ times: z.array(quantity("time")), values: z.array(quantity("any")), ...window }),
    ])
    .meta({ title: "{file} or {times, values}" });
  return z
    .record(z.string(), signal)
    .transform(checked(withCallableNames))
    .prefault({})
    .meta({ title: "signals by name, such as {load: {file: load.csv}}" });
}
