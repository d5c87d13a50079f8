// What can be shown of a scene's fields, and in which colours.
import { unpack } from "../../src/fields/packing";
import type { Field, Scene } from "../../src/fields/scene";
import { rangeOf } from "../../src/numbers";
import { type ColourMap, categorical, diverging, sequential } from "../colours";

export interface Scale {
  readonly range: readonly [number, number];
  readonly scale?: "linear" | "log";
  /** Whether some values lie beyond the range. */
  readonly clipped?: boolean;
}

/** One real number at each vertex or triangle. */
export interface Quantity extends Omit<Field, "values">, Scale {
  readonly moves: boolean;
  /** A scale that suits these parts, if that of all does not. */
  scaleFor?(parts: readonly number[]): Scale;
  at(part: number, step: number): ArrayLike<number>;
}

/** A logarithmic scale spans at most this ratio. */
const LOG_DEPTH = 1e4;

function plain(field: Field, steps: number): Quantity {
  const parts = field.values.map((packed) => Float64Array.from(unpack(packed)));
  const [least, greatest] = rangeOf(parts.flatMap(rangeOf));
  const moves = field.frames ?? false;
  const floor = field.scale === "log" ? Math.max(least, greatest / LOG_DEPTH) : least;
  return {
    ...field,
    scale: floor > 0 ? field.scale : "linear",
    moves,
    range: least <= greatest ? [floor, greatest] : [0, 0],
    at(part, step) {
      const count = parts[part].length / steps;
      return moves ? parts[part].subarray(step * count, (step + 1) * count) : parts[part];
    },
  };
}

/** A few values near a source or a corner must not take all the colours. */
function scaleOf(amplitudes: readonly Float64Array[], signed: boolean): Scale {
  const sorted = Float64Array.from(amplitudes.flatMap((part) => [...part].filter(Number.isFinite))).sort();
  const [low, most, greatest] = [0.05, 0.98, 1].map((share) => sorted[Math.floor(share * (sorted.length - 1))] ?? 0);
  const clipped = most > 0 && greatest > 4 * most;
  const top = clipped ? 2 * most : greatest;
  if (signed) return { range: [-top, top], clipped, scale: "linear" };
  if (!clipped) return { range: [0, top], clipped, scale: "linear" };
  return { range: [Math.max(low / 2, top / LOG_DEPTH), top], clipped, scale: "log" };
}

/** First comes what shows the wave best: its strongest component, or near a source its size on a logarithmic scale. */
function ofPhasor(field: Field, steps: number): Quantity[] {
  const parts = field.values.map(unpack);
  /** The length of some components, or the one, as a function of their real and imaginary parts. */
  const combined = (part: number, axes: readonly number[], value: (re: number, im: number) => number): Float64Array => {
    const planes = parts[part];
    const count = planes.length / 6;
    const of = (axis: number, v: number): number => value(planes[axis * count + v], planes[(axis + 3) * count + v]);
    return new Float64Array(count).map((_, v) =>
      axes.length === 1 ? of(axes[0], v) : Math.hypot(of(0, v), of(1, v), of(2, v)),
    );
  };
  const quantity = (name: string, axes: readonly number[], moves: boolean): Quantity => {
    const amplitudes = parts.map((_, part) => combined(part, axes, Math.hypot));
    const scaleFor = (chosen: readonly number[]): Scale =>
      scaleOf(
        chosen.map((part) => amplitudes[part]),
        axes.length === 1,
      );
    const at = (part: number, step: number): Float64Array => {
      const [cos, sin] = [Math.cos, Math.sin].map((f) => f((2 * Math.PI * step) / steps));
      return moves ? combined(part, axes, (re, im) => re * cos + im * sin) : amplitudes[part];
    };
    return { ...field, name, moves, ...scaleFor([...parts.keys()]), scaleFor, at };
  };
  const components = [0, 1, 2].map((axis) => quantity(field.name + "xyz"[axis], [axis], true));
  const size = quantity(`|${field.name}|`, [0, 1, 2], true);
  const first = size.scale === "log" ? size : components.reduce((a, b) => (b.range[1] > a.range[1] ? b : a));
  return [...new Set([first, ...components, size, quantity(`|${field.name}|, amplitude`, [0, 1, 2], false)])];
}

export function quantitiesOf({ fields, clock }: Scene): Quantity[] {
  const steps = clock?.steps ?? 1;
  const all = fields.flatMap((field) => (field.layout === "phasor" ? ofPhasor(field, steps) : [plain(field, steps)]));
  const groupOf = ({ name, comparedWith }: Quantity): string => comparedWith ?? name;
  return all.map((quantity) => ({
    ...quantity,
    range: rangeOf(all.filter((other) => groupOf(other) === groupOf(quantity)).flatMap(({ range }) => range)),
  }));
}

/** The step at which a quantity varies most in space. A period often starts with nothing to see. */
export function liveliestStep({ at, frames }: Quantity, steps: number): number {
  if (!frames) return 0;
  const spans = Array.from({ length: steps }, (_, step) => rangeOf(at(0, step))).map(([low, high]) => high - low);
  const widest = Math.max(...spans);
  return spans[0] > widest / 2 ? 0 : Math.max(0, spans.indexOf(widest));
}

export interface Colouring {
  readonly map: ColourMap;
  /** The values at the two ends of the map. */
  readonly domain: readonly [number, number];
  /** From 0 to 1, or NaN. */
  levelOf(value: number): number;
}

/** Values of both signs get a map that is light at zero. */
export function colouringOf({ range: [least, greatest], scale, categories, unit }: Quantity): Colouring {
  if (categories) {
    const count = Math.min(categories.length, 9);
    return { map: categorical(count), domain: [0, count], levelOf: (value) => ((value % count) + 0.5) / count };
  }
  const reach = Math.max(-least, greatest);
  const signed = Math.min(-least, greatest) > 0.25 * reach && !unit?.startsWith("dB");
  const margin = greatest - least > 1e-6 * reach ? 0 : reach / 10 || 1;
  const domain = signed ? ([-reach, reach] as const) : ([least - margin, greatest + margin] as const);
  const warp = scale === "log" ? (value: number) => Math.log(Math.max(value, 0)) : (value: number) => value;
  const [low, high] = domain.map(warp);
  return {
    map: signed ? diverging : sequential,
    domain,
    levelOf: (value) => Math.min(1, Math.max(0, (warp(value) - low) / (high - low))),
  };
}
