// The constants of Kraus and Wolfmayr (2013) for linear triangles, and of Kraus and Tomar (2008) for fluxes on squares.
import { InputError } from "@proj/runtime";

export function requireParts(parts: number, least: number = 2): void {
  if (Number.isInteger(parts) && parts >= least) return;
  throw new InputError(`This does not hold for ${parts} parts of an edge.`, `Give a whole number, ${least} or more.`);
}

/** The bound on gamma^2 of the stiffness matrix, for any triangle and any tensor. Flat triangles approach it. */
export function stiffnessCbsBound(parts: number): number {
  requireParts(parts);
  return 1 - 1 / parts ** 2;
}

/** A bound on gamma^2 of the mass matrix. It fails for two parts, and is checked only up to ten. */
export function massCbsBound(parts: number): number {
  requireParts(parts, 3);
  return 1 - 5 / (12 * parts ** 2);
}

/** gamma^2 of the stiffness matrix when a triangle with these angles, in radians, is cut into four. */
export function halvingCbs(angles: readonly [number, number, number]): number {
  if (!(angles.every((angle) => angle > 0) && Math.abs(angles[0] + angles[1] + angles[2] - Math.PI) < 1e-6))
    throw new InputError(`No triangle has the angles ${angles.join(", ")}.`, "Give three that add up to pi.");
  // Their squared cosines, less 3/4, in a form that does not cancel near the equilateral triangle.
  const turned = (wave: (x: number) => number): number => wave(2 * angles[1]) + wave(-2 * angles[2]) + wave(0);
  return 3 / 8 + Math.hypot(turned(Math.cos), turned(Math.sin)) / 8;
}

/**
 * The r for which the eigenvalues of C^-1 A11 lie in [1 - r, 1 + r], when C keeps the lines parallel to each
 * macroelement's shortest side. It holds for any shape and reaction, and the equilateral triangle attains it for 3 parts.
 */
export const LINE_PIVOT_RADIUS: Readonly<Record<number, number | undefined>> = {
  2: Math.sqrt(7 / 15),
  3: Math.sqrt((223 + 3 * Math.sqrt(5241)) / 640),
};

/**
 * gamma^2 on each level, finest first, for fluxes on squares whose element matrix is the div-div one plus
 * [[e, f], [f, e]] for each direction. On the finest level e = 2 f = a1 h^2 / (3 a2). All are below 3/8.
 */
export function squareFluxCbs({ e, f = e / 2, levels }: { e: number; f?: number; levels: number }): number[] {
  if (!(Math.abs(f) < e && e < Infinity))
    throw new InputError(`e = ${e} and f = ${f} make no mass matrix.`, "Give a finite e above |f|.");
  if (!(levels >= 1)) return [];
  const coarse = { e: (3 * e + 2 * e * e + 2 * f - f * f) / (1 + e), f: (e + 2 * f - f * f) / (1 + e) };
  return [(e + f) / (e * (2 + e) * (2 + e - f)), ...squareFluxCbs({ ...coarse, levels: levels - 1 })];
}
