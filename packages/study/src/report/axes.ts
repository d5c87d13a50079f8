import type { Axis, AxisOf } from "@proj/report";
import { childOf, isRecord, parsePath } from "../problem/key-path";
import { DIMENSIONS, type Dimension } from "../units/dimensions";
import { parseQuantity } from "../units/quantity";
import type { WrittenData } from "./definition";

const LENGTHS = /^mesh\.(size|radi|min|max|thickness|height|length|\w+Radi)/;

function accepts(written: string, dimension: Dimension): boolean {
  try {
    return Number.isFinite(parseQuantity(written, dimension));
  } catch {
    return false;
  }
}

/** The SI unit of a value that was written with a unit. */
function unitOf(written: unknown): string | undefined {
  const first = Array.isArray(written) ? written[0] : isRecord(written) ? written.from : written;
  if (typeof first !== "string" || accepts(first, DIMENSIONS.number)) return undefined;
  const unit = Object.values<Dimension>(DIMENSIONS).find((dimension) => accepts(first, dimension))?.unit;
  return unit?.replace("^2", "²").replace("^3", "³").replace("deg", "°");
}

/** A swept key has the unit that the app gives it, or else the one that it has in the sweep or in the problem. */
export function axesOf(problem: WrittenData, known: Readonly<Record<string, Partial<Axis>>> = {}): AxisOf {
  const axes = new Map<string, Axis>();
  const axisOf = (key: string): Axis => {
    const at = (root: unknown): unknown => childOf(root, key) ?? parsePath(key, root).reduce<unknown>(childOf, root);
    const name = key.replace(/^.*\.(?=\D)|(\[\d+\]|\.\d+)+$/g, "");
    const unit = unitOf(at(problem.sweep)) ?? unitOf(at(problem)) ?? (LENGTHS.test(key) ? "m" : undefined);
    return { label: key, unit, ...(Object.hasOwn(known, name) && known[name]) };
  };
  return (key) => axes.get(key) ?? (axes.set(key, axisOf(key)).get(key) as Axis);
}
