import { complex, multiplyDense, type Vectors } from "@proj/linalg";
import { type Progress, Scope } from "@proj/runtime";
import { radiateBasis } from "../generated/far-field";
import { BATCH, COLUMN } from "../layout";
import type { Layer } from "./layer";

/** Directions in one product with the densities. */
const DIRECTIONS = 64;
/** Pairs of directions that share one sampling of the surface. */
const PAIRS = 8;

/** Adds the far field of a layer to `pattern`, which has a row for each direction. */
export function addFarField(layer: Layer, directions: Float64Array, pattern: Vectors, progress?: Progress): void {
  using scope = new Scope();
  const { tables, lanes, panels } = layer;
  const { size, mesh } = panels.space;
  const rule = layer.rule(2, 2);
  const most = Math.min(DIRECTIONS, 2 * Math.ceil(pattern.rows / 2));
  const [single, double] = [0, 1].map(() => scope.array(Float64Array, 2 * most * size, { zero: false }));
  const sums = scope.f64(4 * most * lanes);
  const common = {
    ...tables,
    cellCount: mesh.cellCount,
    columns: size,
    rule: scope.hold(Float64Array.from(rule.flat())),
    count: rule.length,
    single,
    double,
    scratch: COLUMN * (9 + 4 * tables.functions) + 64 * BATCH,
  };
  const exponent = [tables.damping, -tables.wavenumber] as const;
  for (let first = 0; first < pattern.rows; first += most) {
    progress?.(first / pattern.rows);
    const count = Math.min(most, pattern.rows - first);
    const pairs = new Float64Array(6 * Math.ceil(count / 2));
    for (let d = 0; d < count; d++)
      for (let c = 0; c < 3; c++) pairs[6 * (d >> 1) + 2 * c + (d & 1)] = directions[3 * (first + d) + c];
    radiateBasis({ count: pairs.length / 6, grain: PAIRS }, { ...common, pairs });

    const shape = { rows: 2 * count, columns: 2 * lanes, inner: size };
    const c = sums.subarray(0, 4 * count * lanes).fill(0);
    for (const [basis, density] of [
      [single, layer.single],
      [double, layer.double],
    ] as const)
      if (density)
        multiplyDense({ ...shape, a: basis.subarray(0, 2 * count * size), b: density.data, c, accumulate: true });

    for (let d = 0; d < count; d++) {
      const ahead = panels.origin.reduce((sum, x, axis) => sum + x * directions[3 * (first + d) + axis], 0);
      const [cos, sin] = complex.exp(complex.mul(ahead, exponent));
      for (let lane = 0, from = 4 * lanes * d, to = 2 * lanes * (first + d); lane < lanes; lane++, from++, to++) {
        const re = c[from] - c[from + 3 * lanes];
        const im = c[from + lanes] + c[from + 2 * lanes];
        pattern.data[to] += cos * re - sin * im;
        pattern.data[to + lanes] += sin * re + cos * im;
      }
    }
  }
}
