import { line, link, plot, text } from "@observablehq/plot";
import { range, scaleLinear } from "d3";
import { formatNumber, rangeOf } from "../../src/numbers";
import { GRID } from "../colours";
import { curveMarks, STYLE, tips } from "./marks";
import { allValues, type Drawing, inDecibels, labelOf, type Point } from "./points";

/** The centre lies at most this many decibels below the peak. */
const DEPTH = 40;
const MARGIN = { top: 48, side: 38, bottom: 28 };

const cos = (degrees: number): number => Math.cos((degrees * Math.PI) / 180);
const sin = (degrees: number): number => Math.sin((degrees * Math.PI) / 180);

/** Angles count anticlockwise from the right. If none passes 180°, half a disc is enough. */
export function polar({ x, y, curves, width }: Drawing): Element {
  const [least, greatest] = rangeOf(allValues(curves));
  const low = inDecibels(y) ? Math.max(greatest - DEPTH, Math.min(least - 3, greatest - 10)) : Math.min(0, least);
  const radius = scaleLinear([low, greatest], [0, 1]).nice(4).clamp(true);
  const half = curves.every(({ points }) => points.every((point) => Number(point.x) >= 0 && Number(point.x) <= 180));
  const turn = half ? 180 : 360;
  const size = Math.min(width / 2 - MARGIN.side, half ? 260 : 140);
  const side = width / 2 - size;
  const place = {
    x: (point: Point) => radius(point.y) * cos(Number(point.x)),
    y: (point: Point) => (Number.isFinite(point.y) ? radius(point.y) * sin(Number(point.x)) : NaN),
  };
  const rings = radius.ticks(4);
  const spokes = range(0, half ? 181 : 360, 30);
  const rim = 1 + 19 / size;
  return plot({
    width,
    height: MARGIN.top + MARGIN.bottom + (half ? 1 : 2) * size,
    marginLeft: side,
    marginRight: side,
    marginTop: MARGIN.top,
    marginBottom: MARGIN.bottom,
    style: STYLE,
    x: { domain: [-1, 1], axis: null },
    y: { domain: [half ? 0 : -1, 1], axis: null },
    marks: [
      ...rings.map((ring) =>
        line(
          range(0, turn + 1, 3).map((angle) => [radius(ring) * cos(angle), radius(ring) * sin(angle)]),
          { stroke: GRID, strokeWidth: 1, className: "ring" },
        ),
      ),
      link(spokes, { x1: 0, y1: 0, x2: cos, y2: sin, stroke: GRID }),
      text(spokes, { x: (angle) => rim * cos(angle), y: (angle) => rim * sin(angle), text: (angle) => `${angle}°` }),
      ...curves.flatMap((curve) => curveMarks(curve, place)),
      text(rings, {
        ...(half ? { x: radius, y: 0, dy: 14 } : { x: 0, y: radius, dy: 7 }),
        text: (ring) => formatNumber(ring),
        fill: "currentColor",
        stroke: "white",
        className: "radii",
      }),
      text([`${labelOf(y)} by ${x.label}`], { frameAnchor: "top-left", dx: -side, dy: 4 - MARGIN.top }),
      tips(curves, place),
    ],
  });
}
