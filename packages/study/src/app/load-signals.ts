import { InputError } from "@proj/runtime";
import { atKey } from "../problem/key-path";
import { periodicSignal } from "../signals/record";
import type { Signal, Signals } from "../signals/signal";
import type { BaseProblem, Context } from "./definition";

export function loadSignals({ signals = {}, period }: BaseProblem, { loadTable }: Context): Signals {
  const loaded = new Map<string, Signal>();
  for (const [name, spec] of Object.entries(signals)) {
    const key = `signals.${name}`;
    if (period === undefined) {
      throw new InputError("A signal repeats, but this problem has no period.", "Give one, or remove the signal.", key);
    }
    const load = (): Signal => {
      if (!("file" in spec)) return periodicSignal(spec, period, (row) => `${key}.times[${row}]`);
      const options = { ...spec, columns: { time: spec.timeColumn, value: spec.column } };
      const { columns, placeOf } = loadTable(spec.file, `${key}.file`, { time: "time", value: "any" }, options);
      return periodicSignal({ ...spec, times: columns.time, values: columns.value }, period, placeOf);
    };
    loaded.set(name, atKey(key, load));
  }
  return loaded;
}
