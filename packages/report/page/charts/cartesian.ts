import { areaY, barX, type Markish, plot, ruleX, type ScaleOptions, text } from "@observablehq/plot";
import { range, scaleLinear, scaleLog } from "d3";
import type { Axis } from "../../src/blocks";
import { formatNumber, rangeOf } from "../../src/numbers";
import { formatWithin } from "../ticks";
import { curveMarks, STYLE, tips } from "./marks";
import { allValues, type Drawing, inDecibels, labelOf, type Point } from "./points";

/** Decibels are drawn down to this far below the peak, as a null would flatten all else. */
const DEPTH = 60;
const CHARACTER = 6.8;

interface Scale extends ScaleOptions {
  readonly domain: number[];
  readonly ticks: number[];
  readonly tickFormat: (value: number) => string;
}

function logScale([least, greatest]: number[], count: number, nice: boolean): Scale {
  const [low, high] = [Math.floor(Math.log10(least) + 1e-9), Math.ceil(Math.log10(greatest) - 1e-9)];
  const domain = nice && high - low > 1 ? [10 ** low, 10 ** high] : [least / 1.08, greatest * 1.08];
  const decades = Math.log10(domain[1] / domain[0]);
  const ticks =
    decades < 0.8
      ? scaleLog(domain, [0, 1]).ticks(count)
      : range(low, high + 1, Math.ceil(decades / count))
          .flatMap((power) =>
            ((nice ? 3 : 4) * decades < count + 1 ? [1, 2, 5] : [1]).map((digit) => Number(`${digit}e${power}`)),
          )
          .filter((tick) => tick > 0.999 * domain[0] && tick < 1.001 * domain[1]);
  const even = ticks.length > 1 ? ticks : scaleLinear(domain, [0, 1]).ticks(count);
  return { type: "log", domain, ticks: even, tickFormat: (value) => formatNumber(value) };
}

function scaleOf(axis: Axis, values: readonly number[], count: number, nice: boolean): Scale {
  const positive = values.filter((value) => value > 0);
  if (axis.scale === "log" && positive.length > 0) return logScale(rangeOf(positive), count, nice);
  let [least, greatest] = rangeOf(values);
  if (inDecibels(axis)) least = Math.min(greatest - 1, Math.max(least, greatest - DEPTH));
  const magnitude = Math.max(-least, greatest);
  // Rounding errors are not worth a whole axis.
  if (greatest - least <= 1e-12 * magnitude) {
    const margin = magnitude / 10 || 1;
    [least, greatest] = [least - margin, greatest + margin];
  }
  const scale = scaleLinear([least, greatest], [0, 1]);
  if (nice) scale.nice(count);
  const step =
    axis.unit === "°" && greatest - least >= 60 && [15, 30, 45, 90, 180].find((s) => greatest - least <= s * count);
  const ticks = step ? range(step * Math.ceil(least / step), greatest + 1e-9, step) : scale.ticks(count);
  const whole = values.every(Number.isInteger) && !nice ? ticks.filter(Number.isInteger) : ticks;
  return {
    type: "linear",
    domain: scale.domain(),
    ticks: whole,
    tickFormat: formatWithin(greatest - least, Math.max(-least, greatest)),
  };
}

/** Lines, or upright bars. */
export function cartesian({ x, y, curves, width }: Drawing, bars: boolean): Element {
  const xs = curves.flatMap(({ points }) => points.map((point) => point.x));
  const height = Math.min(340, Math.max(230, 0.6 * width));
  const values = allValues(curves);
  const up = scaleOf(
    y,
    bars ? [y.scale === "log" ? rangeOf(values)[0] / 3 : 0, ...values] : values,
    Math.floor(height / 48),
    true,
  );
  const marginLeft = 16 + CHARACTER * Math.max(3, ...up.ticks.map((tick) => up.tickFormat(tick).length));
  const across = xs.every((each) => typeof each === "number")
    ? scaleOf(x, xs, Math.floor((width - marginLeft) / 72), false)
    : { type: "point" as const, domain: [...new Set(xs)] };

  const floor = up.domain[0];
  const base = up.type === "log" ? floor : 0;
  const clamped = (value: number): number => (up.type === "log" && value <= 0 && !bars ? NaN : Math.max(floor, value));
  const place = { x: (point: Point) => point.x, y: (point: Point) => clamped(point.y) };
  const band = {
    x: place.x,
    y1: ({ lower }: Point) => Math.max(floor, lower),
    y2: ({ upper }: Point) => Math.max(floor, upper),
  };
  const thickness = Math.max(1, Math.min(14, (0.7 * (width - marginLeft)) / xs.length));
  const marks: Markish[] = curves.flatMap((curve, i) => {
    const { points, colour } = curve;
    const dx = thickness * (i - (curves.length - 1) / 2);
    if (bars) return [ruleX(points, { x: place.x, y1: base, y2: place.y, stroke: colour, strokeWidth: thickness, dx })];
    const bounded = points.some(({ upper }) => Number.isFinite(upper));
    return [
      bounded &&
        (across.type === "point"
          ? ruleX(points, { ...band, stroke: colour })
          : areaY(points, { ...band, fill: colour, fillOpacity: 0.16 })),
      ...curveMarks(curve, place),
    ].map((mark) => mark || null);
  });
  return plot({
    width,
    height,
    marginLeft,
    marginRight: 18,
    marginTop: 28,
    marginBottom: 42,
    style: STYLE,
    grid: true,
    x: { ...across, label: labelOf(x), labelAnchor: "center", labelArrow: "none", inset: bars ? 20 : 4 },
    y: { ...up, label: labelOf(y), labelArrow: "none" },
    marks: [...marks, tips(curves, place)],
  });
}

/** Flat bars, one for each name. */
export function ranking({ y, curves: [{ points, colour }], width }: Drawing): Element {
  const place = { x: "y", y: "x" };
  const names = points.map(({ x }) => String(x));
  const along = scaleOf(y, [0, ...points.map((point) => point.y)], Math.floor(width / 130), true);
  return plot({
    width,
    height: 56 + 26 * points.length,
    marginLeft: Math.min(width / 2, 14 + CHARACTER * Math.max(...names.map(({ length }) => length))),
    marginRight: 48,
    marginTop: 6,
    marginBottom: 42,
    style: STYLE,
    x: { ...along, label: labelOf(y), labelAnchor: "center", labelArrow: "none", grid: true },
    y: { label: null, domain: names, tickSize: 0, padding: 0.25 },
    marks: [
      barX(points, { ...place, fill: colour }),
      text(points, { ...place, text: (point: Point) => formatNumber(point.y, 3), textAnchor: "start", dx: 5 }),
    ],
  });
}
