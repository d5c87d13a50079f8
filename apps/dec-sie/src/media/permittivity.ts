import type { QuadratureRule, Space } from "@proj/fem";
import type { Range } from "@proj/runtime";
import type { Body } from "../body/body";
import { pointsOfRegion } from "../body/region-points";
import type { Medium } from "./medium";

/** The permittivity on a whole mesh. */
export interface Permittivity {
  /** 1 if it is constant on each cell; else the points of the rule. */
  readonly valuesPerCell: number;
  /** One for a scalar, or the six of `TENSOR_ENTRIES`. Value `cell * valuesPerCell + point`. */
  readonly entries: readonly { readonly re: Float64Array; readonly im: Float64Array }[];
  /** The same arrays, one after another. */
  readonly data: Float64Array;
}

/** Samples the media of the regions on a space over the body's own mesh. */
export function samplePermittivity(
  body: Body,
  media: readonly Medium[],
  space: Space,
  rule: QuadratureRule,
): Permittivity {
  const { cellCount, cellRegion } = space.mesh;
  const valuesPerCell = media.every((medium) => medium.uniform) ? 1 : rule.count;
  const [count, stride] = [media.some((medium) => medium.entries === 6) ? 6 : 1, cellCount * valuesPerCell];
  const data = new Float64Array(2 * count * stride);
  const plane = (index: number): Float64Array => data.subarray(index * stride, (index + 1) * stride);
  const entries = Array.from({ length: count }, (_, e) => ({ re: plane(2 * e), im: plane(2 * e + 1) }));
  /** For each entry of the result, that of the medium. A scalar fills the diagonal. */
  const pairs = media.map((medium) =>
    entries.slice(0, Math.max(3, medium.entries)).map((to, e) => ({ to, from: e % medium.entries })),
  );
  for (let cell = 0; cell < cellCount; cell++) {
    const { uniform } = media[cellRegion[cell]];
    if (!uniform) continue;
    for (const { to, from } of pairs[cellRegion[cell]]) {
      for (let i = cell * valuesPerCell; i < (cell + 1) * valuesPerCell; i++) {
        to.re[i] = uniform[from][0];
        to.im[i] = uniform[from][1];
      }
    }
  }
  for (const [region, medium] of media.entries()) {
    if (medium.uniform) continue;
    for (const { cells, points } of pointsOfRegion(body, space, rule, region)) {
      const values = medium.sample(points);
      for (const { to, from } of pairs[region]) {
        for (let q = 0; q < points.count; q++) {
          const i = cells[Math.floor(q / rule.count)] * rule.count + (q % rule.count);
          to.re[i] = values[from * points.count + q];
          to.im[i] = values[(medium.entries + from) * points.count + q];
        }
      }
    }
  }
  return { valuesPerCell, entries, data };
}

/** What the kernels `polarize` and `dissipate` take, for the cells from `begin` up to `end`. */
export function lawOn(
  { data, entries, valuesPerCell }: Permittivity,
  begin: number,
  end: number,
  pointsPerCell: number,
): [Range, Record<"count" | "entries" | "stride" | "first" | "share", number> & { eps: Float64Array }] {
  const share = pointsPerCell / valuesPerCell;
  const layout = { eps: data, entries: entries.length, stride: entries[0].re.length, first: begin * valuesPerCell };
  return [
    { count: (end - begin) * valuesPerCell, grain: Math.ceil(4096 / share) },
    { ...layout, share, count: (end - begin) * pointsPerCell },
  ];
}
