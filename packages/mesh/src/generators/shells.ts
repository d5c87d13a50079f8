import { InputError } from "@proj/runtime";

/**
 * A sphere or circle of vertices: the lattice points on the surface of the cube [-resolution, resolution]^d, moved
 * along their rays to one radius. From one shell to the next the resolution stays or grows by one.
 */
export interface Shell {
  readonly radius: number;
  readonly resolution: number;
  /** The region of the cells just inside it. */
  readonly layer: number;
}

/** A small inner sphere keeps this resolution, which misses 3% of its volume. */
const LEAST_RESOLUTION = 3;

/** The resolution of the outermost shell, at which the mean edge is about `size`. */
export function resolutionFor(radius: number, size: number): number {
  return Math.max(2, Math.ceil((radius / size) * (1 - 1e-9)));
}

/** Evenly spaced shells, from the centre. Each radius must be that of one of them. */
export function evenShells(radii: readonly number[], count: number): Shell[] {
  const outer = radii[radii.length - 1];
  const positions = radii.map((radius) => (radius / outer) * count);
  const ends = positions.map(Math.round);
  const misfit = ends.findIndex((end, i) => Math.abs(end - positions[i]) > 1e-9 || end === (ends[i - 1] ?? 0));
  if (misfit >= 0) {
    throw new InputError(
      `With ${2 * count} cells across, no vertices lie at the radius ${radii[misfit]}.`,
      "Give a size instead of a number of cells.",
    );
  }
  return Array.from({ length: count + 1 }, (_, resolution) => {
    const layer = ends.findIndex((end) => resolution <= end);
    return { radius: resolution === ends[layer] ? radii[layer] : (outer * resolution) / count, resolution, layer };
  });
}

/**
 * Shells that include every radius, from the centre, about as far apart as their own vertices. They are planned
 * inward, as a thin layer must have one resolution on both sides: cells between unlike shells would fold over.
 */
export function fittedShells(radii: readonly number[], size: number): Shell[] {
  const shells: Shell[] = [];
  let radius = radii[radii.length - 1];
  let resolution = resolutionFor(radius, size);
  for (let layer = radii.length - 1; layer > 0; layer--) {
    const inner = radii[layer - 1];
    while (radius > inner) {
      shells.push({ radius, resolution, layer });
      const spacing = radius / resolution;
      const steps = Math.max(1, Math.ceil((radius - inner) / spacing - 0.2));
      const step = (radius - inner) / steps;
      radius = steps === 1 ? inner : radius - step;
      if (resolution > LEAST_RESOLUTION && step >= 0.6 * spacing && radius <= 1.1 * size * (resolution - 1))
        resolution--;
    }
  }
  return [...evenShells([radius], resolution), ...shells.reverse()];
}
