/** A number for a person to read: 0.0123457, 2.4e9. */
export function formatNumber(value: number, digits = 6): string {
  const rounded = Number(value.toPrecision(digits));
  const plain = rounded === 0 || (Math.abs(rounded) >= 1e-3 && Math.abs(rounded) < 1e6);
  return plain ? String(rounded) : rounded.toExponential().replace("e+", "e");
}

/** Rounds a bound away from what it bounds, so that what is printed is a bound too. */
export function formatBound(bound: number, side: "lower" | "upper", digits = 6): string {
  const sign = side === "lower" ? -1 : 1;
  const nearest = Number(bound.toPrecision(digits));
  if (sign * (nearest - bound) >= 0) return formatNumber(nearest, digits);
  const lastPlace = 10 ** (Number(bound.toExponential().split("e")[1]) + 1 - digits);
  return formatNumber(nearest + sign * lastPlace, digits);
}

const PREFIXES = ["f", "p", "n", "µ", "m", "", "k", "M", "G", "T", "P"];
/** Units whose first factor is to the power 1, so that a prefix means what it seems to. */
const TAKES_PREFIX = /^(Hz|m|s|W|V|A|T|S|Wb)(\/|$)/;

export interface ScaledUnit {
  readonly unit: string;
  /** Its size in the unit that was given. */
  readonly size: number;
}

/** The multiple of a unit that suits values up to `magnitude`: GHz for 2.4e9 Hz, and hours for a long time. */
export function scaledUnit(unit: string, magnitude: number): ScaledUnit {
  if (!TAKES_PREFIX.test(unit) || !(magnitude > 0 && magnitude < Infinity)) return { unit, size: 1 };
  if (unit === "s" && magnitude >= 1)
    return magnitude > 4e5
      ? { unit: "d", size: 86400 }
      : magnitude > 7000
        ? { unit: "h", size: 3600 }
        : { unit, size: 1 };
  const power = magnitude >= 0.2 && magnitude < 1 ? 0 : Math.floor(Math.log10(magnitude) / 3 + 1e-9);
  const prefix = PREFIXES[power + PREFIXES.indexOf("")];
  return prefix === undefined ? { unit, size: 1 } : { unit: prefix + unit, size: Number(`1e${3 * power}`) };
}

/** "2.4 GHz", "30°" */
export function formatQuantity(value: number, given = "", digits = 6): string {
  const { unit, size } = scaledUnit(given, Math.abs(value));
  return formatNumber(value / size, digits) + (unit && unit !== "°" ? " " : "") + unit;
}

/** "(4.5, 0, 12) mm", of a point in metres. */
export function formatPoint(point: readonly number[], digits = 6): string {
  const { unit, size } = scaledUnit("m", Math.max(...point.map(Math.abs)));
  return `(${point.map((x) => formatNumber(x / size, digits)).join(", ")}) ${unit}`;
}

/** "frequency (GHz)" */
export const withUnit = (label: string, unit?: string): string => (unit ? `${label} (${unit})` : label);

/** At most `most` of the items, evenly spread, with the first and the last. */
export function spread<T>(items: readonly T[], most: number): T[] {
  if (items.length <= most) return [...items];
  return Array.from({ length: most }, (_, i) => items[Math.round((i * (items.length - 1)) / Math.max(1, most - 1))]);
}

/** The least and the greatest of the finite values; [Infinity, -Infinity] if there are none. */
export function rangeOf(values: ArrayLike<number | null>): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value === null || !Number.isFinite(value)) continue;
    if (value < least) least = value;
    if (value > greatest) greatest = value;
  }
  return [least, greatest];
}
