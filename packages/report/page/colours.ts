import { interpolateLab, interpolateViridis, lab, piecewise, rgb } from "d3";

/** Those of Okabe and Ito (2008), which the colour-blind can tell apart, without the yellow. */
const DISTINCT = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444c56"];
/** Light enough for dark edges. */
const REGIONS = ["#8fbbe0", "#f2b279", "#8fd0b0", "#e3a9c8", "#e8d77f", "#b7aee0", "#c9b29b", "#a9dce6", "#c4c9ce"];

export const INK = "#1c2733";
export const GRID = "#dde3ea";

/** Many curves are steps of one parameter, and get colours in order. */
export const seriesColour = (index: number, count: number): string =>
  count <= DISTINCT.length ? DISTINCT[index] : interpolateViridis((0.88 * index) / (count - 1));

export const regionColour = (index: number): string => REGIONS[index % REGIONS.length];

/** From 0 to 1, in steps that look equal. */
export type ColourMap = (level: number) => string;

export const sequential: ColourMap = interpolateViridis;

/** Straight lines in CIELAB, from a light grey to two ends of one lightness. */
export const diverging: ColourMap = piecewise(interpolateLab, [lab(36, 8, -52), lab(96, 0, 0), lab(36, 52, 34)]);

export const categorical =
  (count: number): ColourMap =>
  (level) =>
    regionColour(Math.min(count - 1, Math.floor(level * count)));

export const LEVELS = 256;

/** Red, green, blue and opacity for each level. */
export function tableOf(map: ColourMap): Uint8Array {
  const table = new Uint8Array(4 * LEVELS);
  for (let i = 0; i < LEVELS; i++) {
    const { r, g, b } = rgb(map((i + 0.5) / LEVELS)).clamp();
    table.set([r, g, b, 255], 4 * i);
  }
  return table;
}
