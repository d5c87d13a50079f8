import { InputError } from "@proj/runtime";
import type { ProblemInput, SolveOptions } from "../app/call";
import type { AnyApp, BaseProblem } from "../app/definition";
import type { ProblemData, Task } from "../app/point";
import { isInOtherFile, ProblemDocument, setAt } from "../problem/document";
import { childOf, covers, formatPath, isRecord, type KeyPath, parsePath, placed } from "../problem/key-path";
import { validate } from "../problem/validate";
import type { Parameters } from "../results/result";
import { type Axis, interpolateSchema, parseAt, requirePointCount, writtenAxes } from "./axes";

/** The report shows the fields of this many points at most, spread over the study. */
const MOST_VIEWED = 6;

/** How many combinations are tried before a study is refused as a whole. */
export const PROBES = 8;
/** A point is told this many of the swept frequencies at most. */
const MOST_ANNOUNCED = 100;

/** Up to `most` indices, from the first to the last. */
function spaced(length: number, most: number): number[] {
  const count = Math.min(length, most);
  return Array.from({ length: count }, (_, i) => Math.round((i * (length - 1)) / (count - 1 || 1)));
}

/** One combination of the swept values, and one entry of its list of frequencies if it has such a list. */
export interface Point {
  readonly index: number;
  readonly combination: number;
  readonly part?: number;
}

/** The list of frequencies of a combination, parsed. */
export interface Spectrum {
  readonly key: string;
  readonly values: readonly number[];
}

/** A problem taken apart into its points. */
export class Study {
  readonly document: ProblemDocument;
  readonly axes: readonly Axis[];
  readonly points: readonly Point[];
  readonly combinations: number;
  /** If interpolation is asked for. */
  readonly tolerance?: number;
  private readonly hasViews: boolean;
  private swept?: Task["swept"];
  private readonly base: ProblemData;
  private readonly spectra = new Map<string, Spectrum>();
  private readonly labels = new Map<string, Parameters[string]>();
  private latest?: { readonly combination: number; readonly data: ProblemData };

  constructor(
    readonly app: AnyApp,
    input: ProblemInput,
    options: SolveOptions,
  ) {
    this.hasViews = options.views ?? false;
    this.document = new ProblemDocument(input, options.name);
    for (const assignment of options.set ?? []) this.document.assign(assignment);
    if (options.mesh) this.document.data.mesh = { file: "the given mesh" };
    try {
      const { sweep: _sweep, interpolate, ...base } = this.document.data;
      if (interpolate !== undefined && interpolate !== false)
        this.tolerance = parseAt("interpolate", interpolateSchema(), interpolate === true ? {} : interpolate).tolerance;
      this.base = base;
      this.axes = this.readAxes(base, options);
      this.combinations = this.axes.reduce((product, { values }) => product * values.length, 1);
      this.requireSoundness();
      this.points = this.listPoints();
    } catch (error) {
      throw this.locate(error);
    }
  }

  get kind(): string {
    return `${this.base.kind}`;
  }

  taskOf(point: Point): Task {
    this.swept ??= this.sweptFrequencies();
    return { data: this.dataOf(point.combination), part: point.part, views: this.isViewed(point), swept: this.swept };
  }

  isViewed({ index }: Point): boolean {
    return this.hasViews && spaced(this.points.length, MOST_VIEWED).includes(index);
  }

  /** The swept values, in SI where they are quantities. */
  parametersOf(combination: number): Parameters {
    const values = this.valuesOf(combination);
    return Object.fromEntries(this.axes.map((axis, a) => [axis.key, this.labelOf(axis, values[a], combination)]));
  }

  /** Undefined unless the combination is valid and has several frequencies. */
  spectrumOf(combination: number): Spectrum | undefined {
    const keys = this.app.spectrum?.keys ?? [];
    const values = this.valuesOf(combination);
    const swept = values.filter((_, a) => keys.includes(`${this.axes[a].path[0]}`));
    const written = keys.map((key) => values[this.axes.findIndex((axis) => axis.key === key)] ?? this.base[key]);
    if (!written.some((value) => typeof value === "object")) return undefined;
    const id = JSON.stringify(swept);
    if (!this.spectra.has(id)) {
      const problem = this.tryParsing(this.dataOf(combination));
      const key = keys.find((each) => childOf(problem, each));
      if (key) this.spectra.set(id, { key, values: childOf(problem, key) as number[] });
    }
    const spectrum = this.spectra.get(id);
    return spectrum && spectrum.values.length > 1 ? spectrum : undefined;
  }

  /** The parameters that the app gives a run at this entry of its list. */
  spectralParameters(key: string, value: number): Parameters {
    return this.app.spectrum?.parameters?.(key, value) ?? { [key]: value };
  }

  dataOf(combination: number): ProblemData {
    if (this.latest?.combination !== combination)
      this.latest = { combination, data: this.withValues(this.axes, this.valuesOf(combination)) };
    return this.latest.data;
  }

  /** Up to `most` combinations, which run through the values of all axes at once. */
  diagonal(most: number): number[] {
    const count = Math.min(most, Math.max(1, ...this.axes.map(({ values }) => values.length)));
    return Array.from({ length: count }, (_, i) =>
      this.axes.reduce(
        (sum, { values: { length } }) => sum * length + Math.round((i * (length - 1)) / (count - 1 || 1)),
        0,
      ),
    );
  }

  /** Gives an error its file and line: that of the sweep, if the key is a swept one. */
  locate<E>(error: E): E | InputError {
    if (!(error instanceof InputError)) return error;
    const path = error.where && !isInOtherFile(error) ? parsePath(error.where, this.document.data) : undefined;
    const isNew = path?.reduce<unknown>(childOf, this.document.data) === undefined;
    const axis = path && this.axes?.find((each) => covers(each.path, path) || (isNew && covers(path, each.path)));
    return this.document.locate(axis ? placed(error, `sweep.${axis.key}`) : error);
  }

  /** Frequencies that are interpolated need one discretisation, so a sweep over them moves into `base`, as a list. */
  private readAxes(base: Record<string, unknown>, { mesh }: SolveOptions): Axis[] {
    const { data, assigned } = this.document;
    const written = writtenAxes(
      data,
      assigned.filter((path) => path.reduce<unknown>(childOf, data) !== undefined),
    );
    const firsts = written.map(({ first }) => first);
    const axes = written.map(({ key, path, values }, a) => {
      if (mesh && path[0] === "mesh")
        throw new InputError("The option mesh takes the place of this key.", "Leave one of them out.", `sweep.${key}`);
      const read = (_: KeyPath, end: string): number | undefined => {
        const others = firsts.map((first, b) => (a === b ? end : first));
        return this.numberAt(path, this.withValues(written, others), true);
      };
      return { key, path, values: values(read) };
    });
    const folded = this.tolerance && axes.find(({ key }) => this.app.spectrum?.keys.includes(key));
    if (folded) base[folded.key] = folded.values;
    return axes.filter((axis) => axis !== folded);
  }

  /** What is wrong for all values alike, such as a key that does not exist, is refused before any solving. */
  private requireSoundness(): void {
    const { axes, combinations } = this;
    if (axes.length === 0) return;
    // A key within another swept key may have a place in some of its values only.
    const isNested = axes.some(({ path }, a) => axes.slice(0, a).some((outer) => covers(outer.path, path)));
    for (let combination = 0; isNested && combination < combinations; combination++) this.dataOf(combination);
    const faults: InputError[] = [];
    for (const combination of this.diagonal(PROBES)) {
      try {
        validate(this.app.schema, this.dataOf(combination));
        return;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        faults.push(error);
      }
    }
    if (faults.every(({ message }) => message === faults[0].message)) throw faults[0];
  }

  private sweptFrequencies(): number[] {
    const a = this.axes.findIndex(({ key }) => this.app.spectrum?.keys.includes(key));
    const { key, values } = this.axes[a] ?? { values: [] };
    const stride = this.axes.slice(a + 1).reduce((product, axis) => product * axis.values.length, 1);
    return spaced(values.length, MOST_ANNOUNCED)
      .map((i) => this.parametersOf(i * stride)[key])
      .filter((value) => typeof value === "number");
  }

  private listPoints(): Point[] {
    const points: Point[] = [];
    for (let combination = 0; combination < this.combinations; combination++) {
      const spectrum = this.spectrumOf(combination);
      if (!spectrum) points.push({ index: points.length, combination });
      else {
        const isSame = !this.axes.some(({ path }) => path[0] === spectrum.key);
        const more = spectrum.values.length * (isSame ? this.combinations - combination : 1);
        requirePointCount(points.length + more, this.axes.length > 0 ? "sweep" : spectrum.key);
        for (const part of spectrum.values.keys()) points.push({ index: points.length, combination, part });
      }
    }
    if (this.tolerance && this.spectra.size === 0 && this.tryParsing(this.dataOf(0))) {
      const remedy = this.app.spectrum ? `Give a list as "${this.app.spectrum.keys[0]}", or leave` : "Leave";
      throw new InputError("There is no list of frequencies to interpolate.", `${remedy} this key out.`, "interpolate");
    }
    return points;
  }

  private valuesOf(combination: number): unknown[] {
    let stride = this.combinations;
    return this.axes.map(({ values }) => {
      stride /= values.length;
      return values[Math.floor(combination / stride) % values.length];
    });
  }

  private withValues(axes: readonly Omit<Axis, "values">[], values: readonly unknown[]): ProblemData {
    const data: Record<string, unknown> = { ...this.base };
    for (const top of new Set(axes.map(({ path }) => path[0]))) if (top in data) data[top] = structuredClone(data[top]);
    for (const [a, { key, path }] of axes.entries()) {
      const isAbsent = values[a] === null && path.reduce<unknown>(childOf, data) === undefined;
      if (!isAbsent) setAt(data, path, structuredClone(values[a]), `sweep.${key}`);
    }
    return data;
  }

  private tryParsing(data: ProblemData): BaseProblem | undefined {
    return this.app.schema.safeParse(data, { jitless: true }).data;
  }

  /** With `strictly`, a value that the schema refuses at `path` is an error. */
  private numberAt(path: KeyPath, data: ProblemData, strictly = false): number | undefined {
    let problem: unknown;
    try {
      problem = strictly ? validate(this.app.schema, data) : this.tryParsing(data);
    } catch (error) {
      if (!(error instanceof InputError) || error.where === formatPath(path)) throw error;
    }
    const parsed = path.reduce<unknown>(childOf, problem);
    const isReal = Array.isArray(parsed) && (parsed.length === 1 || (parsed.length === 2 && parsed[1] === 0));
    const value = isReal ? parsed[0] : parsed;
    return typeof value === "number" ? value : undefined;
  }

  private labelOf({ key, path }: Axis, value: unknown, combination: number): Parameters[string] {
    if (typeof value === "number" || typeof value === "boolean") return value;
    if (value === null || Array.isArray(value) || isRecord(value)) return JSON.stringify(value);
    const id = `${key}=${value}`;
    const known = this.labels.get(id);
    if (known !== undefined) return known;
    // A point may be refused for another of its values, and this one is still to be read as it is in the others.
    const among = (other: number): ProblemData =>
      this.withValues(
        this.axes,
        this.valuesOf(other).map((each, a) => (this.axes[a].key === key ? value : each)),
      );
    const valid = [combination, ...this.diagonal(PROBES)].find((other) => this.tryParsing(among(other)));
    const label = (valid === undefined ? undefined : this.numberAt(path, among(valid))) ?? `${value}`;
    if (valid !== undefined) this.labels.set(id, label);
    return label;
  }
}
