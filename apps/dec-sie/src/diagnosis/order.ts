import { complex } from "@proj/linalg";
import { boundingBox, geometricError } from "@proj/mesh";
import { formatNumber } from "@proj/study";
import type { Body } from "../body/body";
import type { RegionSurvey } from "../body/regions";
import { findSharpEdge, surfaceOf } from "../body/surface";
import { HIGHEST_ORDER } from "../constants";
import type { Setting } from "../problem/setting";
import { AIM, type Demand, errorOf, nameOf } from "./resolution";

/** For the orders 1 to 4: the error over the volume that the largest gap would have if it lay all around the body. */
const SHARE_OF_GAP = [0.85, 0.95, 0.5, 0.4];
/** From this many cells on, the next order takes so long that half as much again as the aim is accepted. */
const MANY_CELLS = 15000;

/** One cause of error, and how much of it is expected at each order. */
export interface Cause {
  readonly name: string;
  error(order: number): number;
}

export interface OrderChoice {
  readonly order: number;
  readonly reason: string;
}

/** Cells miss some of a curved body's volume, and the field that crowds at sharp edges. `regions` is in metres. */
function shapeCauses(body: Body, regions: readonly RegionSurvey[], settings: readonly Setting[]): Cause[] {
  const { mesh, radius } = body;
  const contrasts = regions.map((_, r) =>
    settings.reduce(
      (most, { media }) => Math.max(most, ...media[r].extremes.map((eps) => complex.abs(complex.sub(eps, 1)))),
      0,
    ),
  );
  const material = regions.filter(({ cells }, r) => cells > 0 && contrasts[r] > 0);
  if (material.length === 0) return [];
  const { min, max } = boundingBox(mesh);
  const volume = material.reduce((sum, region) => sum + region.volume, 0) / radius ** 3;
  // In own coordinates the area is 4 pi.
  const gapsToError = (Math.max(...max.map((x, axis) => x - min[axis])) * 4 * Math.PI) / volume;
  const causes: Cause[] = [
    { name: "curved surfaces", error: (order) => SHARE_OF_GAP[order - 1] * gapsToError * geometricError(mesh, order) },
  ];
  const crowding = Math.max(
    ...regions.map(({ cells, volume: own, surfaceSize }, r) =>
      cells > 0 ? 0.09 * (surfaceSize / Math.cbrt(own)) ** 1.4 * (contrasts[r] / (contrasts[r] + 2)) ** 2 : 0,
    ),
  );
  if (crowding > AIM / 4 && findSharpEdge(surfaceOf(body.shaped, contrasts.map(Boolean))))
    causes.push({ name: "sharp edges", error: (order) => crowding / order ** 2.4 });
  return causes;
}

/** A region inside others scatters like a dipole at its centre, whose field the cells around it have to follow. */
function inclusionCause({ name, volume, haloSize }: RegionSurvey, r: number, settings: readonly Setting[]): Cause {
  const { abs, sub } = complex;
  const weight = settings.reduce((most, { media }) => {
    const [own = 1] = media[r].extremes;
    const others = media.flatMap(({ extremes }) => extremes.slice(0, 1));
    return others.reduce((max, eps) => Math.max(max, (2 * abs(sub(own, eps))) / (abs(own) + 2 * abs(eps)) || 0), most);
  }, 0);
  const length = Math.cbrt((3 * volume) / (4 * Math.PI));
  return {
    name: `field around "${name}"`,
    error: (order) => errorOf({ scale: "gap", length, size: haloSize, weight }, order),
  };
}

export function causesOf(
  body: Body,
  regions: readonly RegionSurvey[],
  settings: readonly Setting[],
  demands: readonly Demand[],
): Cause[] {
  return [
    ...demands.map((demand) => ({ name: nameOf(demand), error: (order: number) => errorOf(demand, order) })),
    ...regions.flatMap((region, r) => (region.haloSize > 0 ? [inclusionCause(region, r, settings)] : [])),
    ...shapeCauses(body, regions, settings),
  ];
}

/** The lowest order that meets the aim. Failing that, the lowest that does nearly as well as any that fits. */
export function chooseOrder(causes: readonly Cause[], cells: number, fits: (order: number) => boolean): OrderChoice {
  const forecasts: { error: number; text: string }[] = [];
  for (let order = 1; order <= HIGHEST_ORDER && (order === 1 || fits(order)); order++) {
    const errors = causes.map((cause) => cause.error(order));
    const error = Math.min(1, Math.hypot(...errors));
    const { name } = causes[errors.indexOf(Math.max(...errors))];
    const text = `${error < 1 ? `about ${formatNumber(100 * error, 2)}%` : "100% or more"}, mostly from the ${name}`;
    if (error <= (cells < MANY_CELLS ? AIM : 1.5 * AIM)) {
      const lower = order > 1 ? `; order ${order - 1} would leave ${forecasts[order - 2].text}` : "";
      return { order, reason: `the lowest that should give about 1% on this mesh${lower}` };
    }
    forecasts.push({ error, text });
  }
  const least = Math.min(...forecasts.map(({ error }) => error));
  const order = 1 + forecasts.findIndex(({ error }) => error <= 1.3 * least);
  const limit =
    order === HIGHEST_ORDER
      ? "the highest"
      : order < forecasts.length
        ? "a higher one would gain little"
        : "the highest that fits into memory";
  return { order, reason: `${limit}; it may leave ${forecasts[order - 1].text}` };
}
