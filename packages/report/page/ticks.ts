import { formatNumber } from "../src/numbers";

/** Enough digits to tell values a small share of `span` apart. */
export function formatWithin(span: number, magnitude: number): (value: number) => string {
  const digits = span > 0 ? Math.min(15, Math.max(4, Math.ceil(Math.log10(magnitude / span)) + 3)) : 6;
  return (value) => formatNumber(Math.abs(value) < 1e-9 * span ? 0 : value, digits);
}
