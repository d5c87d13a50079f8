// The errors that come from the body's shape: volume that cells cut off, and the field that crowds at sharp edges.
import { complex } from "@proj/linalg";
import { boundingBox, geometricError } from "@proj/mesh";
import type { Body } from "../body/body";
import type { RegionSurvey } from "../body/regions";
import type { Setting } from "../problem/setting";
import { AIM, type Cause } from "./resolution";

/** For the orders 1 to 4: the error over the volume that the largest gap would have if it lay all around the body. */
const SHARE_OF_GAP = [0.85, 0.95, 0.5, 0.4];

/** For each region, the greatest |eps - 1|. */
const contrastsOf = ({ mesh }: Body, settings: readonly Setting[]): number[] =>
  mesh.regions.map((_, r) =>
    settings.reduce(
      (most, { media }) => Math.max(most, ...media[r].extremes.map((eps) => complex.abs(complex.sub(eps, 1)))),
      0,
    ),
  );

/**
 * The share of the material that a file's own cells miss of a smooth body, whatever the order, and the region that
 * loses the most. A built-in shape loses nothing, a fine mesh too little, and of a file above order 2 nothing is known.
 */
export function facetingOf(
  body: Body,
  regions: readonly RegionSurvey[],
  settings: readonly Setting[],
): { region: number; error: number } {
  const { mesh, radius } = body;
  if (mesh.shape || body.isFine || (mesh.curved?.order ?? 1) > 2) return { region: 0, error: 0 };
  // What a volume adds to the far field levels off with its contrast.
  const weights = contrastsOf(body, settings).map((contrast) => contrast / (contrast + 3));
  const losses = weights.map((w, r) => w && w * body.creasesOf(weights.map((_, other) => other === r)).missingVolume);
  const whole = regions.reduce((sum, { volume }, r) => sum + (weights[r] * volume) / radius ** 3, 0);
  // Refining keeps the creases, and halves the triangles beside them.
  const missing = 4 ** mesh.ancestry.length * Math.abs(losses.reduce((a, b) => a + b));
  const sizes = losses.map(Math.abs);
  return {
    region: sizes.indexOf(Math.max(...sizes)),
    error: whole && missing / whole,
  };
}

/** `regions` is in metres. */
export function shapeCauses(body: Body, regions: readonly RegionSurvey[], settings: readonly Setting[]): Cause[] {
  const { mesh } = body;
  const contrasts = contrastsOf(body, settings);
  const material = contrasts.map(Boolean);
  const volume = regions.reduce((sum, region, r) => (material[r] ? sum + region.volume / body.radius ** 3 : sum), 0);
  if (volume === 0) return [];
  const { min, max } = boundingBox(mesh);
  // In own coordinates the area is 4 pi.
  const gapsToError = (Math.max(...max.map((x, axis) => x - min[axis])) * 4 * Math.PI) / volume;
  const known = mesh.shape ? Infinity : (mesh.curved?.order ?? 1);
  // What no order mends leaves less room for the rest, but must not put the aim out of reach.
  const floor = mesh.curved ? Math.min(0.8 * AIM, 2 * facetingOf(body, regions, settings).error) : 0;
  const causes: Cause[] = [
    {
      name: "curved surfaces",
      error: (order) => (order < known ? SHARE_OF_GAP[order - 1] * gapsToError * geometricError(mesh, order) : floor),
    },
  ];
  const crowding = Math.max(
    ...regions.map(({ cells, volume: own, surfaceSize }, r) =>
      cells > 0 ? 0.09 * (surfaceSize / Math.cbrt(own)) ** 1.4 * (contrasts[r] / (contrasts[r] + 2)) ** 2 : 0,
    ),
  );
  if (crowding > AIM / 4 && body.creasesOf(material).sharp)
    causes.push({ name: "sharp edges", error: (order) => crowding / order ** 2.4 });
  return causes;
}
