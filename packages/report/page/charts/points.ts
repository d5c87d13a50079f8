// A chart's numbers, in the units of its axes.
import type { Axis, Chart, Mark } from "../../src/blocks";
import { formatNumber, rangeOf, scaledUnit, withUnit } from "../../src/numbers";
import { seriesColour } from "../colours";

export interface Point {
  readonly x: number | string;
  /** NaN where there is none. */
  readonly y: number;
  readonly lower: number;
  readonly upper: number;
  readonly mark?: Mark | null;
  /** What its tip says. */
  readonly text: string;
}

export interface Curve {
  readonly name: string;
  readonly colour: string;
  readonly dashed?: boolean;
  readonly points: readonly Point[];
}

export interface Drawing {
  readonly x: Axis;
  readonly y: Axis;
  readonly curves: readonly Curve[];
  readonly width: number;
}

export const labelOf = ({ label, unit }: Axis): string => withUnit(label, unit);
export const inDecibels = ({ unit }: Axis): boolean => unit?.startsWith("dB") ?? false;

export const allValues = (curves: readonly Curve[]): number[] =>
  curves.flatMap(({ points }) => points.flatMap(({ y, lower, upper }) => [y, lower, upper])).filter(Number.isFinite);

function scaled(axis: Axis, values: readonly (number | string | null)[]): Axis & { size: number } {
  const [least, greatest] = rangeOf(values.filter((value) => typeof value === "number"));
  // A prefix that suits the top of several decades does not suit their bottom.
  const magnitude = axis.scale === "log" && greatest > 1e4 * least ? 1 : Math.max(-least, greatest);
  return { ...axis, ...scaledUnit(axis.unit ?? "", magnitude) };
}

export function curvesOf({ series, ...chart }: Chart): Omit<Drawing, "width"> {
  const [x, y] = (["x", "y"] as const).map((key) =>
    scaled(
      chart[key],
      series.flatMap((each) => each[key]),
    ),
  );
  const said = (value: number | string, { unit }: Axis): string =>
    typeof value === "string" ? value : `${formatNumber(value)} ${unit ?? ""}`.replace(" °", "°").trim();
  const colours = series.filter(({ dashed }, i) => i === 0 || !dashed).length;
  let colour = -1;
  const curves = series.map((each, s): Curve => {
    if (s === 0 || !each.dashed) colour++;
    const points = each.x.map((given, i): Point => {
      const at = typeof given === "string" ? given : given / x.size;
      const [value, lower, upper] = [each.y, each.lower, each.upper].map((list) => (list?.[i] ?? NaN) / y.size);
      const mark = each.marks?.[i];
      const text = `${each.name}: ${said(value, y)}${mark ? ` (${mark})` : ""}\n${x.label}: ${said(at, x)}`;
      return { x: at, y: value, lower, upper, mark, text };
    });
    return { name: each.name, colour: seriesColour(colour, colours), dashed: each.dashed, points };
  });
  return { x, y, curves };
}
