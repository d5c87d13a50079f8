import { type Complex, complex } from "@proj/linalg";
import type { Points } from "@proj/study";

/** The entries of a symmetric tensor, in the order in which they are stored. */
export const TENSOR_ENTRIES = [
  [0, 0],
  [1, 1],
  [2, 2],
  [0, 1],
  [0, 2],
  [1, 2],
] as const;

/** What fills a region at one frequency. Permittivities are relative to the background, under exp(-i omega t). */
export interface Medium {
  /** 1 for a scalar permittivity, 6 for a tensor. */
  readonly entries: 1 | 6;
  /** The entries, if they are the same everywhere. */
  readonly uniform?: readonly Complex[];
  /** Principal values that span what occurs in the region. A uniform scalar has just the one. */
  readonly extremes: readonly Complex[];
  /** If it is graded: how much it typically changes within a cell, over its greatest contrast to the background. */
  readonly variation?: number;
  /** At points in metres: a plane for the real part of each entry, and then one for each imaginary part. */
  sample(points: Points): Float64Array;
}

/** The permittivity of a medium that is uniform and isotropic. */
export const scalarOf = ({ uniform }: Medium): Complex | undefined => (uniform?.length === 1 ? uniform[0] : undefined);

export function isBackground(medium: Medium): boolean {
  const eps = scalarOf(medium);
  return eps?.[0] === 1 && eps[1] === 0;
}

export function uniformMedium(uniform: readonly Complex[], extremes: readonly Complex[] = uniform): Medium {
  const parts = [0, 1].flatMap((part) => uniform.map((entry) => entry[part]));
  return {
    entries: uniform.length === 1 ? 1 : 6,
    uniform,
    extremes,
    sample: ({ count }) => new Float64Array(parts.length * count).map((_, i) => parts[Math.floor(i / count)]),
  };
}

/** The refractive index, whose imaginary part is the rate of decay over the wavenumber. */
export function refractiveIndex(permittivity: Complex): Complex {
  const [re, im] = complex.sqrt(permittivity);
  return [re, Math.abs(im)];
}

/** Whether two regions are filled alike, so that no field jumps between them. */
export const areAlike = (a: Medium, b: Medium): boolean =>
  a === b || (a.uniform !== undefined && String(a.uniform) === String(b.uniform));

export const isLossless = ({ uniform }: Medium): boolean => uniform?.every(([, im]) => im === 0) ?? false;

export const BACKGROUND: Medium = /* @__PURE__ */ uniformMedium([[1, 0]]);
