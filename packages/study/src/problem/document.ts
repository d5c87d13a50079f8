import { InputError } from "@proj/runtime";
import { LIMITS, requireFileSize } from "../limits";
import { decodeText } from "./decode";
import { childOf, covers, formatPath, isRecord, type KeyPath, parsePath, placed } from "./key-path";
import { type ParsedYaml, parseYaml } from "./yaml";

/** Errors whose `where` is another file, however much its name looks like a key path. */
const inOtherFiles = /* @__PURE__ */ new WeakSet<InputError>();

export function inOtherFile(error: InputError): InputError {
  inOtherFiles.add(error);
  return error;
}

export const isInOtherFile = (error: InputError): boolean => inOtherFiles.has(error);

/** A copy made of lists, mappings and scalars alone, in which no two keys share a value. */
function plainCopy(value: unknown, path: KeyPath, budget = { values: LIMITS.values as number }): unknown {
  if (--budget.values < 0) {
    const problem = `The problem has more than ${LIMITS.values} values, once its aliases are written out.`;
    throw new InputError(problem, "Put long records in table files.", `${path[0]}`);
  }
  if (path.length > LIMITS.nesting) {
    throw new InputError("This value contains itself, or is nested too deeply.", "Write it out.", `${path[0]}`);
  }
  if (path.at(-1) === "__proto__") {
    throw new InputError('A key cannot be called "__proto__".', "Use another name.", formatPath(path));
  }
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    return Array.from(value as ArrayLike<unknown>, (item, i) => plainCopy(item, [...path, i], budget));
  }
  if (!isRecord(value)) return value;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return Object.fromEntries(entries.map(([key, item]) => [key, plainCopy(item, [...path, key], budget)]));
}

/** Sets a key, making the mappings on its way. The value `null` removes it. */
export function setAt(data: Record<string, unknown>, path: KeyPath, value: unknown, where: string): void {
  let parent: unknown = data;
  path.forEach((step, depth) => {
    const name = formatPath(path.slice(0, depth));
    if (Array.isArray(parent) && !(typeof step === "number" && step <= parent.length)) {
      throw new InputError(
        `${name} is a list of ${parent.length}, with no entry "${step}".`,
        "Number its entries from 0.",
        where,
      );
    }
    if (typeof parent !== "object" || parent === null) {
      throw new InputError(`${name} is a single value, with no key "${step}".`, `Set ${name} as a whole.`, where);
    }
    const holder = parent as Record<string, unknown>;
    if (depth < path.length - 1) holder[step] = childOf(holder, step) ?? {};
    else if (value !== null) holder[step] = value;
    else if (Array.isArray(parent)) parent.splice(Number(step), 1);
    else if (Object.hasOwn(holder, step)) delete holder[step];
    else throw new InputError(`There is no key ${formatPath(path)} to remove.`, "Check its spelling.", where);
    parent = holder[step];
  });
}

/** A problem as plain data, which remembers where each key came from. */
export class ProblemDocument {
  readonly data: Record<string, unknown> = {};
  /** The keys that `--set` has changed. */
  readonly assigned: KeyPath[] = [];
  private readonly source?: ParsedYaml;
  private readonly name?: string;

  constructor(input: string | Uint8Array | object, name?: string) {
    this.name = name;
    if (typeof input === "string" || input instanceof Uint8Array) {
      this.name ??= "problem";
      requireFileSize(input.length, LIMITS.problemBytes, this.name);
      this.source = parseYaml(decodeText(input, this.name), (line) => this.place(line));
    }
    const value = this.source ? this.source.value : input;
    if (!isRecord(value)) {
      const problem =
        value === null ? "The problem is empty." : "This is not a problem, which is a mapping of keys to values.";
      throw new InputError(problem, 'Give YAML or JSON with "kind" and "mesh", as in the examples.', this.name);
    }
    try {
      Object.assign(this.data, plainCopy(value, []));
    } catch (error) {
      throw error instanceof InputError ? this.locate(error) : error;
    }
    // The first is for editors. The others are left empty when their entries are commented out.
    delete this.data.$schema;
    for (const section of ["solver", "outputs"]) if (this.data[section] === null) delete this.data[section];
  }

  /** Applies `path.to.key=value`. The value is YAML, and `null` removes the key. */
  assign(assignment: string): void {
    const where = `--set ${assignment}`;
    const [, key, text] = /^\s*([^=]+?)\s*=(.*\S.*)$/s.exec(assignment) ?? [];
    const path = key ? parsePath(key, this.data) : [""];
    if (path.includes("") || path.includes("__proto__")) {
      throw new InputError("This is not a key and a value.", "Write it as in --set solver.tolerance=1e-10.", where);
    }
    // The shell has eaten the quotes around "c ? a : b", which YAML would take for a mapping.
    const isChoice = /^\s*[^[{"'\s].*\?.*:/s.test(text);
    const value = isChoice ? text : plainCopy(parseYaml(text, () => where).value, path);

    setAt(this.data, path, value, where);
    this.assigned.push(path);
  }

  /** Adds the file and the line to an error whose `where` is a key path, and the file to one that has no place. */
  locate(error: InputError): InputError {
    const { where } = error;
    if (isInOtherFile(error)) return error;
    if (!where) return placed(error, this.name);
    const path = parsePath(where, this.data);
    const line = this.source?.lineOf(path);
    const written = path.reduce<unknown>(childOf, this.source?.value) !== undefined;
    const wasSet = this.assigned.some((set) => covers(set, path) || (covers(path, set) && !written));
    if (wasSet) return placed(error, `--set ${where}`);
    return this.name ? placed(error, `${this.place(line)}: ${where}`) : error;
  }

  private place(line?: number): string {
    return line === undefined ? `${this.name}` : `${this.name}:${line}`;
  }
}
