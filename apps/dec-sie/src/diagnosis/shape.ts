// The errors that come from the body's shape: volume that cells cut off, and the field that crowds at sharp edges.
import { complex } from "@proj/linalg";
import { boundingBox, geometricError } from "@proj/mesh";
import type { Body } from "../body/body";
import type { RegionSurvey } from "../body/regions";
import { areaOf, surfaceOf } from "../body/surface";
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

interface Faceting {
  readonly region: number;
  readonly error: number;
}

function lossOf(body: Body, regions: readonly RegionSurvey[], weights: readonly number[]): Faceting {
  const losses = weights.map((w, r) => w && w * body.creasesOf(weights.map((_, other) => other === r)).missingVolume);
  const whole = regions.reduce((sum, { volume }, r) => sum + (weights[r] * volume) / body.radius ** 3, 0);
  // Refining keeps the creases, and halves the triangles beside them.
  const missing = 4 ** body.mesh.ancestry.length * Math.abs(losses.reduce((a, b) => a + b));
  const sizes = losses.map(Math.abs);
  return { region: sizes.indexOf(Math.max(...sizes)), error: whole && missing / whole };
}

/**
 * The share of the material that a file's own cells miss of a smooth body, whatever the order, and the region that
 * loses the most. A built-in shape loses nothing, a fine mesh too little, and of a file above order 2 nothing is known.
 * The regions that are `carrying` a current count apart, since all fields go with it.
 */
export function facetingOf(
  body: Body,
  regions: readonly RegionSurvey[],
  settings: readonly Setting[],
  carrying: readonly boolean[],
): Faceting {
  const { mesh } = body;
  if (mesh.shape || body.isFine || (mesh.curved?.order ?? 1) > 2) return { region: 0, error: 0 };
  // What a volume adds to the far field levels off with its contrast.
  const weights = contrastsOf(body, settings).map((contrast) => contrast / (contrast + 3));
  const [material, current] = [weights, carrying.map(Number)].map((each) => lossOf(body, regions, each));
  return current.error > material.error ? current : material;
}

/** `regions` is in metres. */
export function shapeCauses(
  body: Body,
  regions: readonly RegionSurvey[],
  settings: readonly Setting[],
  carrying: readonly boolean[],
): Cause[] {
  const { mesh } = body;
  const contrasts = contrastsOf(body, settings);
  const material = contrasts.map(Boolean);
  const [ofMaterial, ofCurrent] = [material, carrying].map((chosen) =>
    regions.reduce((sum, { volume }, r) => (chosen[r] ? sum + volume / body.radius ** 3 : sum), 0),
  );
  // In own coordinates the area of the whole is 4 pi.
  const areaPerVolume = Math.max(
    ofMaterial && (4 * Math.PI) / ofMaterial,
    ofCurrent && surfaceOf(body.shaped, carrying).reduce((sum, patch) => sum + areaOf(patch), 0) / ofCurrent,
  );
  if (areaPerVolume === 0) return [];
  const { min, max } = boundingBox(mesh);
  const gapsToError = Math.max(...max.map((x, axis) => x - min[axis])) * areaPerVolume;
  const known = mesh.shape ? Infinity : (mesh.curved?.order ?? 1);
  // What no order mends leaves less room for the rest, but must not put the aim out of reach.
  const floor = mesh.curved ? Math.min(0.8 * AIM, 2 * facetingOf(body, regions, settings, carrying).error) : 0;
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
