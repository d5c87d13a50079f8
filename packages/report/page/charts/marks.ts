import { dot, line, type Markish, pointer, tip } from "@observablehq/plot";
import type { Curve, Point } from "./points";

/** More points than this get no dots, unless some of them are interpolated. */
const MOST_DOTS = 32;

export const STYLE = { fontSize: "12px", fontFamily: "inherit", background: "none", overflow: "visible" };

export interface Place {
  x(point: Point): number | string;
  y(point: Point): number;
}

/** Solved points are full dots, interpolated ones small rings, and those that did not converge red crosses. */
export function curveMarks({ points, colour, dashed }: Curve, place: Place): Markish[] {
  const marked = (mark: Point["mark"]): Point[] => points.filter((point) => (point.mark ?? null) === mark);
  const [solved, interpolated] = [marked(null), marked("interpolated")];
  const isAlone = (i: number): boolean => [i - 1, i + 1].every((j) => !Number.isFinite(points[j]?.y));
  const dotted = interpolated.length > 0 || (points.length <= MOST_DOTS && !dashed);
  const dots = dotted ? solved : points.filter((point, i) => !point.mark && isAlone(i));
  const isNamed = typeof points[0]?.x === "string";
  const rings = { r: interpolated.length > 100 ? 1.4 : 2.4, fill: "white", stroke: colour, strokeWidth: 0.9 };
  return [
    isNamed
      ? null
      : line(points, { ...place, stroke: colour, strokeWidth: 1.8, strokeDasharray: dashed ? "5 4" : undefined }),
    dot(interpolated, { ...place, ...rings, className: "interpolated" }),
    dot(dots, { ...place, r: isNamed ? 4.5 : 3, fill: colour, className: "solved" }),
    dot(marked("not converged"), { ...place, r: 5, symbol: "times", stroke: "#c4162a", className: "unconverged" }),
  ];
}

export const tips = (curves: readonly Curve[], place: Place): Markish =>
  tip(
    curves.flatMap(({ points }) => points),
    pointer({ ...place, title: "text", fontSize: 12, lineWidth: 30 }),
  );
