import { nearestName } from "@proj/mesh";
import { CancelledError, InputError } from "@proj/runtime";
import { isRecord } from "../problem/key-path";
import { listed } from "../problem/outline";

/** Factories of parts, by the names that a problem may give. The key that names one decides what it must make. */
export type Plugin = Readonly<Record<string, (...args: never[]) => object>>;

export interface PartKind {
  /** Such as "preconditioner". */
  readonly noun: string;
  /** Where the problem names it. */
  readonly key: string;
  /** The app's own names there. */
  readonly builtIn: readonly string[];
  /** The methods that the part must have. */
  readonly methods: readonly string[];
}

const files = /* @__PURE__ */ new WeakMap<object, string>();

const titleOf = (plugin: object): string => (files.has(plugin) ? `The plug-in "${files.get(plugin)}"` : "A plug-in");

/** Checks the shape of a module's default export. Messages will call it by its `file`. */
export function asPlugin(value: unknown, file?: string): Plugin {
  const remedy = "Export a mapping of names to functions: export default { jacobi: (matrix) => ... }.";
  const plugin = isRecord(value) ? value : {};
  if (file) files.set(plugin, file);
  if (Object.keys(plugin).length === 0) throw new InputError(`${titleOf(plugin)} offers nothing.`, remedy);
  const stray = Object.keys(plugin).find((name) => typeof plugin[name] !== "function");
  if (stray !== undefined) throw new InputError(`${titleOf(plugin)} has "${stray}", which is no function.`, remedy);
  return plugin as Plugin;
}

/** The factory of that name. What it throws, or a method of its part, is blamed on the plug-in. */
export function factoryOf<Args extends unknown[], Part extends object>(
  plugins: readonly Plugin[],
  name: string,
  { noun, key, builtIn, methods }: PartKind,
): (...args: Args) => Part {
  const [plugin, rival] = plugins.filter((each) => Object.hasOwn(each, name));
  if (!plugin) {
    const known = [...builtIn, ...plugins.flatMap(Object.keys)];
    const nearest = nearestName(name, known);
    const advice = `Give ${listed(known.map((each) => `"${each}"`))}, or load the plug-in that has it with --plugin.`;
    throw new InputError(
      `There is no ${noun} "${name}".`,
      `${nearest ? `Did you mean "${nearest}"? ` : ""}${advice}`,
      key,
    );
  }
  if (rival) throw new InputError(`Two plug-ins offer "${name}".`, "Load only one of them.", key);
  const blame = (fault: string): InputError =>
    new InputError(
      `${titleOf(plugin)} failed in its ${noun} "${name}": ${fault}.`,
      `Mend it, or choose another ${noun}.`,
      key,
    );
  const guarded = <T>(work: () => T): T => {
    try {
      return work();
    } catch (error) {
      if (error instanceof CancelledError) throw error;
      throw blame(`${error instanceof Error ? error.message : error}`.replace(/\.$/, ""));
    }
  };
  return (...args) => {
    const part = guarded(() => plugin[name](...(args as unknown[] as never[]))) as Record<string, unknown> | undefined;
    const missing = methods.find((method) => typeof part?.[method] !== "function");
    if (!part || missing) throw blame(`what it returns has no method "${missing}"`);
    return new Proxy({} as Part, {
      get(_, property) {
        const member = Reflect.get(part, property);
        return typeof member === "function"
          ? (...values: unknown[]) => guarded(() => member.apply(part, values))
          : member;
      },
    });
  };
}
