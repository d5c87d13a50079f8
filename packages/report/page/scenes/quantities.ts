// What can be shown of a scene's fields, and in which colours.
import { unpack } from "../../src/fields/packing";
import type { Field, Scene } from "../../src/fields/scene";
import { rangeOf } from "../../src/numbers";
import { type ColourMap, categorical, diverging, sequential } from "../colours";

/** One real number at each vertex or triangle. */
export interface Quantity extends Omit<Field, "values"> {
  readonly moves: boolean;
  readonly range: readonly [number, number];
  /** Whether some values lie beyond the range. */
  readonly clipped?: boolean;
  at(part: number, step: number): ArrayLike<number>;
}

/** A logarithmic scale spans at most this ratio. */
const LOG_DEPTH = 1e4;

function plain(field: Field, steps: number): Quantity {
  const parts = field.values.map((packed) => Float64Array.from(unpack(packed)));
  const [least, greatest] = rangeOf(parts.flatMap(rangeOf));
  const moves = field.layout === "frames";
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

/** The greatest value, unless a few near a source or a corner would leave no colours for the rest. */
function topOf(parts: readonly Float64Array[]): Pick<Quantity, "range" | "clipped"> {
  const sorted = Float64Array.from(parts.flatMap((part) => [...part].filter(Number.isFinite))).sort();
  const [greatest = 0, most = 0] = [sorted.at(-1), sorted[Math.floor(0.98 * sorted.length)]];
  const clipped = most > 0 && greatest > 4 * most;
  return { range: [0, clipped ? 2 * most : greatest], clipped };
}

/** The strongest component at an instant comes first, as it shows the wave. */
function ofPhasor(field: Field, steps: number): Quantity[] {
  const parts = field.values.map(unpack);
  const each = (part: number, value: (plane: (index: number) => number) => number): Float64Array => {
    const count = parts[part].length / 6;
    return new Float64Array(count).map((_, v) => value((index) => parts[part][index * count + v]));
  };
  const amplitudes = (axes: number[]): Float64Array[] =>
    parts.map((_, part) =>
      each(part, (plane) => Math.sqrt(axes.reduce((sum, c) => sum + plane(c) ** 2 + plane(c + 3) ** 2, 0))),
    );
  const instant = (plane: (index: number) => number, axis: number, step: number): number =>
    plane(axis) * Math.cos((2 * Math.PI * step) / steps) + plane(axis + 3) * Math.sin((2 * Math.PI * step) / steps);

  const components = [0, 1, 2].map((axis): Quantity => {
    const { range, clipped } = topOf(amplitudes([axis]));
    const at: Quantity["at"] = (part, step) => each(part, (plane) => instant(plane, axis, step));
    return { ...field, name: field.name + "xyz"[axis], moves: true, range: [-range[1], range[1]], clipped, at };
  });
  const whole = amplitudes([0, 1, 2]);
  const size = { ...field, ...topOf(whole) };
  const strongest = components.reduce((a, b) => (b.range[1] > a.range[1] ? b : a));
  return [
    strongest,
    ...components.filter((component) => component !== strongest),
    {
      ...size,
      name: `|${field.name}|`,
      moves: true,
      at: (part, step) => each(part, (plane) => Math.hypot(...[0, 1, 2].map((axis) => instant(plane, axis, step)))),
    },
    { ...size, name: `|${field.name}|, amplitude`, moves: false, at: (part) => whole[part] },
  ];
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
