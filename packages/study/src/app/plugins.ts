import { nearestName } from "@proj/mesh";
import { CancelledError, InputError } from "@proj/runtime";
import { isRecord } from "../problem/key-path";
import { listed } from "../problem/outline";

/** Factories of parts, by the names that a problem may give. The key that names one decides what it must make. */
export type Plugin = Readonly<Record<string, (...args: never[]) => object>>;

interface PartKind {
  /** Such as "preconditioner". */
  readonly noun: string;
  /** The app's own names for parts of this kind. */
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

/** A part that a problem names and a plug-in makes. What the factory or a method throws is blamed on the plug-in. */
export class PluginPart<Args extends unknown[] = never[], Part extends object = object> {
  /** Whether `make` has been called. */
  isUsed = false;
  private plugin: Plugin = {};
  private key?: string;

  constructor(
    readonly name: string,
    private readonly kind: PartKind,
  ) {}

  /** @param key where the problem names it */
  find(plugins: readonly Plugin[], key: string): void {
    const { name, kind } = this;
    const [plugin, rival] = plugins.filter((each) => Object.hasOwn(each, name));
    if (!plugin) {
      const known = [...kind.builtIn, ...plugins.flatMap(Object.keys)];
      const nearest = nearestName(name, known);
      const advice = `Give ${listed(known.map((each) => `"${each}"`))}, or load the plug-in that has it with --plugin.`;
      throw new InputError(
        `There is no ${kind.noun} "${name}".`,
        `${nearest ? `Did you mean "${nearest}"? ` : ""}${advice}`,
        key,
      );
    }
    if (rival) throw new InputError(`Two plug-ins offer "${name}".`, "Load only one of them.", key);
    this.plugin = plugin;
    this.key = key;
  }

  make(...args: Args): Part {
    this.isUsed = true;
    const part = this.guarded(() => this.plugin[this.name](...(args as unknown[] as never[])));
    const missing = this.kind.methods.find((method) => typeof Object(part)[method] !== "function");
    if (missing) throw this.blame(`what it returns has no method "${missing}"`);
    return new Proxy({} as Part, {
      get: (_, property) => {
        const member = Reflect.get(part, property);
        return typeof member === "function"
          ? (...values: unknown[]) => this.guarded(() => member.apply(part, values))
          : member;
      },
    });
  }

  toString(): string {
    return this.name;
  }

  private blame(fault: string): InputError {
    const { noun } = this.kind;
    const problem = `${titleOf(this.plugin)} failed in its ${noun} "${this.name}": ${fault}.`;
    return new InputError(problem, `Mend it, or choose another ${noun}.`, this.key);
  }

  private guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (error instanceof CancelledError) throw error;
      throw this.blame(`${error instanceof Error ? error.message : error}`.replace(/\.$/, ""));
    }
  }
}
