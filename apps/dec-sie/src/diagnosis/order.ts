import { complex } from "@proj/linalg";
import { formatNumber } from "@proj/study";
import type { Body } from "../body/body";
import type { RegionSurvey } from "../body/regions";
import { HIGHEST_ORDER } from "../constants";
import type { Setting } from "../problem/setting";
import { AIM, type Cause, type Demand, errorOf, nameOf } from "./resolution";
import { shapeCauses } from "./shape";

/** From this many cells on, the next order takes so long that half as much again as the aim is accepted. */
const MANY_CELLS = 15000;

export interface OrderChoice {
  readonly order: number;
  readonly reason: string;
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
  carrying: readonly boolean[],
): Cause[] {
  return [
    ...demands.map((demand) => ({ name: nameOf(demand), error: (order: number) => errorOf(demand, order) })),
    ...regions.flatMap((region, r) => (region.haloSize > 0 ? [inclusionCause(region, r, settings)] : [])),
    ...shapeCauses(body, regions, settings, carrying),
  ];
}

function forecast(causes: readonly Cause[], order: number): { error: number; text: string } {
  const errors = causes.map((cause) => cause.error(order));
  const error = Math.min(1, Math.hypot(...errors));
  const { name } = causes[errors.indexOf(Math.max(...errors))];
  const size = error < 1 ? `about ${formatNumber(100 * error, 2)}%` : "100% or more";
  return { error, text: `${size}, mostly from the ${name}` };
}

export function givenOrder(causes: readonly Cause[], order: number): OrderChoice {
  const { error, text } = forecast(causes, order);
  return { order, reason: error > AIM ? `as given; it may leave ${text}` : "as given" };
}

/** The lowest order that meets the aim. Failing that, the lowest that does nearly as well as any that fits. */
export function chooseOrder(causes: readonly Cause[], cells: number, fits: (order: number) => boolean): OrderChoice {
  const forecasts: { error: number; text: string }[] = [];
  for (let order = 1; order <= HIGHEST_ORDER && (order === 1 || fits(order)); order++) {
    const { error, text } = forecast(causes, order);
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
