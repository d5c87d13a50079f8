// What the bounds cost, and how that grows.
import type { Section } from "../../validate/src/report";
import { hotSpot, measureControl } from "./control";
import { alternate, Targets } from "./measure";

const PRODUCT = { 2: "(0.25 < t < 0.7) * (x > 0.4) * sin(pi*y)", 3: "(0.25 < t < 0.7) * (x > 0.4) * sin(pi*y) * z" };

export async function certified(): Promise<Section[]> {
  const targets = new Targets();
  const [costs, growth]: string[][][] = [[], []];
  for (const [dimension, cells, tenth, most] of [
    [2, 512, 162, 5],
    [3, 64, 30, 20],
  ] as const) {
    for (const [kind, change] of Object.entries({
      "hot spot": {},
      "product with jumps": { target: PRODUCT[dimension] },
    })) {
      const name = `${cells}^${dimension}, ${kind}`;
      const sizes: [number, boolean][] = [
        [cells, false],
        [cells, true],
        [tenth, true],
      ];
      const [plain, large, small] = await alternate(
        sizes.map(
          ([n, certify]) =>
            () =>
              measureControl({ ...hotSpot(dimension, n, certify), ...change }),
        ),
        dimension === 2 ? 3 : 1,
      );
      const { lower, upper } = large.output.cost as { lower: number; upper: number };
      costs.push([
        name,
        ...[plain, large].map(({ seconds }) => seconds.toFixed(1)),
        targets.atMost(`${name}, time of the bounds`, large.seconds / plain.seconds, most),
        targets.atMost(`${name}, memory of the bounds`, large.mebibytes / plain.mebibytes, 2),
        (1 - lower / upper).toExponential(1),
      ]);
      const unknowns = large.output.unknowns / small.output.unknowns;
      const ratio = (what: "seconds" | "mebibytes"): string =>
        targets.atMost(`${name}, growth in ${what}`, large[what] / small[what], 1.2 * unknowns);
      growth.push([name, unknowns.toFixed(2), ratio("seconds"), ratio("mebibytes")]);
    }
  }
  return [
    {
      title: "With and without bounds",
      header: ["Case", "Without (s)", "With (s)", "Time ratio", "Memory ratio", "Relative width"],
      rows: costs,
      failures: targets.failures,
    },
    {
      title: "With bounds, against a mesh of a tenth the size",
      header: ["Case", "Unknowns", "Time", "Memory"],
      rows: growth,
      failures: [],
    },
  ];
}
