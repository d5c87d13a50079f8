import { Expression } from "../expression/expression";
import { atKey, formatPath, isRecord, type KeyPath } from "../problem/key-path";
import { withSignals } from "../schema/expression";
import type { Signals } from "../signals/signal";
import { type Plugin, PluginPart } from "./plugins";

export interface Surroundings {
  readonly signals: Signals;
  readonly plugins: readonly Plugin[];
}

/** Gives each expression and each plug-in's part, within lists and plain mappings, what its schema could not know. */
export function bind(parent: unknown, surroundings: Surroundings, path: KeyPath = []): void {
  if (!Array.isArray(parent) && !(isRecord(parent) && Object.getPrototypeOf(parent) === Object.prototype)) return;
  for (const [name, child] of Array.isArray(parent) ? parent.entries() : Object.entries(parent)) {
    if (child instanceof Expression) {
      const key = formatPath([...path, name]);
      const bound = atKey(key, () => withSignals(child, surroundings.signals));
      bound.key = key;
      if (bound !== child) Object.assign(parent, { [name]: bound });
    } else if (child instanceof PluginPart) child.find(surroundings.plugins, formatPath([...path, name]));
    else if (typeof child === "object") bind(child, surroundings, [...path, name]);
  }
}
