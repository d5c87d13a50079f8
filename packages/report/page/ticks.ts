/** One notation for all the ticks of an axis, with enough digits to tell values a small share of `span` apart. */
export function formatWithin(span: number, magnitude: number): (value: number) => string {
  const digits = span > 0 ? Math.min(15, Math.max(4, Math.ceil(Math.log10(magnitude / span)) + 3)) : 6;
  const plain = magnitude >= 0.01 && magnitude < 1e6;
  return (value) => {
    const rounded = Math.abs(value) < 1e-9 * span ? 0 : Number(value.toPrecision(digits));
    return plain || rounded === 0 ? String(rounded) : rounded.toExponential().replace("e+", "e");
  };
}
