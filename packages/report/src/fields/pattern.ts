import { rangeOf } from "../numbers";
import { type Amplitudes, directionAt, powersOnLattice } from "./directions";
import { fieldOf, partOf, type Scene, sheet } from "./scene";

/** A pattern is drawn down to this many decibels below its peak. */
const DEPTH = 40;
/** From pole to pole. There are twice as many around. */
const STEPS = { least: 48, most: 120 };

/** 10 log10 of a power; null for none. */
export const decibels = (power: number | null | undefined): number | null =>
  typeof power === "number" && power > 0 ? 10 * Math.log10(power) : null;

export interface PatternOptions {
  readonly title: string;
  readonly name: string;
  /** Of the values in decibels, such as "dBi". */
  readonly unit: string;
  /** The highest degree of spherical harmonics in the amplitudes. */
  readonly degree: number;
}

/** A surface whose distance from the origin shows a power by direction, in decibels. */
export function patternScene(amplitudesAlong: Amplitudes, { title, name, unit, degree }: PatternOptions): Scene {
  const steps = Math.min(STEPS.most, Math.max(STEPS.least, 12 * Math.ceil(degree / 3)));
  const { positions, triangles } = sheet(steps + 1, 2 * steps + 1, (i, j) => directionAt(i, j, steps));
  const levels = Array.from(powersOnLattice(amplitudesAlong, degree, steps), decibels);
  const [least, peak] = rangeOf(levels);
  const depth = Math.min(DEPTH, 10 * Math.ceil((peak - least) / 10 + 0.5));
  const values = levels.map((level) => Math.max(level ?? -Infinity, peak - depth));
  const radii = values.map((value) => (peak > -Infinity ? 1 + (value - peak) / depth : 1));
  return {
    kind: "scene",
    title,
    caption:
      peak > -Infinity
        ? `The distance from the centre is in decibels, from ${depth} dB below the peak; directions are ${Number((180 / steps).toFixed(1))}° apart.`
        : "Nothing is radiated.",
    pattern: true,
    parts: [partOf({ positions: positions.map((x, i) => x * radii[Math.floor(i / 3)]), triangles })],
    fields: [fieldOf({ name, unit, layout: "vertices" }, [values])],
    views: [{ name: title, parts: [0] }],
    beside: "fields",
  };
}
