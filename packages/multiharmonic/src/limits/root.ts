/** An argument and the function's value there. */
export type Point = readonly [at: number, value: number];

/**
 * The first argument between `below` and `above` at which a rising function is small enough, by regula falsi with the
 * Illinois correction. It is also the last at which the function was evaluated.
 */
export function rootBetween(f: (at: number) => number, below: Point, above: Point, tolerance: number): number {
  let [[a, fa], [b, fb]] = [below, above];
  let [at, side] = [b, 0];
  for (let step = 0; step < 200; step++) {
    at = step % 4 === 3 ? (a + b) / 2 : (a * fb - b * fa) / (fb - fa);
    const value = f(at);
    if (!(Math.abs(value) > tolerance) || at === a || at === b) break;
    if (value < 0) [a, fa, fb, side] = [at, value, side < 0 ? fb / 2 : fb, -1];
    else [b, fb, fa, side] = [at, value, side > 0 ? fa / 2 : fa, 1];
  }
  return at;
}
