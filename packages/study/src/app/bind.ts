import { Expression } from "../expression/expression";
import { atKey, formatPath, isRecord, type KeyPath } from "../problem/key-path";
import { withSignals } from "../schema/expression";
import type { Signals } from "../signals/signal";

/** Gives each expression within lists and plain mappings what its schema could not know: the signals, and its own key. */
export function bindExpressions(parent: unknown, signals: Signals, path: KeyPath = []): void {
  if (!Array.isArray(parent) && !(isRecord(parent) && Object.getPrototypeOf(parent) === Object.prototype)) return;
  for (const [name, child] of Array.isArray(parent) ? parent.entries() : Object.entries(parent)) {
    if (child instanceof Expression) {
      const key = formatPath([...path, name]);
      const bound = atKey(key, () => withSignals(child, signals));
      bound.key = key;
      if (bound !== child) Object.assign(parent, { [name]: bound });
    } else if (typeof child === "object") bindExpressions(child, signals, [...path, name]);
  }
}
