// Within { } and [ ], YAML cuts "2,4 GHz" in two.
import { isScalar, type Scalar, type YAMLMap, type YAMLSeq } from "yaml";

/** The text of both, if they are a whole number, a comma and more digits, with no space between. */
function joined(left: unknown, right: unknown, text: string): string | undefined {
  if (!isScalar(left) || !isScalar(right) || !left.range || !right.range) return undefined;
  const whole = text.slice(left.range[0], right.range[1]);
  return /^[-+−]?\d+,\d[^,]*$/.test(whole) ? whole : undefined;
}

/** In a mapping, the second half would be a key without a value, so the halves are put together again. */
export function rejoinDecimals(map: YAMLMap, text: string): void {
  map.items = map.items.filter((pair, i, items) => {
    const whole = pair.value === null ? joined(items[i - 1]?.value, pair.key, text) : undefined;
    if (whole) (items[i - 1].value as Scalar).value = whole;
    return !whole;
  });
}

/** In a list both readings are valid. This is the first number that looks cut, as in [2,4 GHz] or [1,5, 2,5]. */
export function doubtfulDecimal({ items }: YAMLSeq, text: string): string | undefined {
  const pairs = items.slice(1).map((item, i) => joined(items[i], item, text));
  const alternate = items.length >= 4 && items.length % 2 === 0 && pairs.every((pair, i) => !pair === (i % 2 === 1));
  return alternate ? pairs[0] : pairs.find((pair) => pair && /^[^0].*,[\d.]+\s*(?!pi|e[-+]?\d)\p{L}/iu.test(pair));
}
