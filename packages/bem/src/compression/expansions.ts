// Low-rank expansions of G, or of a normal derivative, between the quadrature points of two clusters, and the integrals
// of their factors against the basis functions.
import { Scope } from "@proj/runtime";
import * as kernels from "../generated/low-rank-blocks";
import { isBuiltIn, waveOf } from "../green/green";
import { Tape } from "../green/tape";
import type { Block } from "../hmatrix/block-tree";
import { type Cluster, sizeOf } from "../hmatrix/cluster-tree";
import { type Accuracy, Blocks, inStep, type Lines, padded } from "../hmatrix/crosses";
import { COLUMN } from "../layout";
import type { ClusteredBasis } from "./basis";
import { CLOUD, EXPANSION, MOMENTS } from "./layout";
import type { Setting } from "./setting";

export interface Wanted extends Accuracy {
  readonly pair: Block;
  /** `VALUE`, `SLOPE_Y` or `SLOPE_X`. */
  readonly kind: number;
  readonly channels: number;
}

/** The starts of the moments of either side, which are planar vectors [channel][cross]. */
export interface Expansion {
  readonly rank: number;
  readonly test: number;
  readonly trial: number;
}

/** The clouds of the row clusters and then of the column clusters, and the number of each in that list. */
function placeClouds({ test, trial }: Setting, wanted: readonly Wanted[], scope: Scope) {
  const records: number[] = [];
  const lists: Int32Array[] = [];
  let [cellCount, length] = [0, 0];
  const numbered = (basis: ClusteredBasis, clusters: readonly Cluster[]): Map<Cluster, number> => {
    const numbers = new Map<Cluster, number>();
    for (const cluster of new Set(clusters)) {
      const cells = basis.cellsOf(cluster);
      numbers.set(cluster, lists.push(cells) - 1);
      records.push(cellCount, cells.length, length, cluster.begin, cluster.end);
      cellCount += cells.length;
      length += 6 * padded(cells.length * basis.tables.points);
    }
    return numbers;
  };
  const rows = numbered(
    test,
    wanted.map(({ pair }) => pair.rows),
  );
  const columns = numbered(
    trial,
    wanted.map(({ pair }) => pair.columns),
  );
  const [clouds, cells] = [scope.hold(Int32Array.from(records)), scope.i32(cellCount)];
  for (const [c, list] of lists.entries()) cells.set(list, records[CLOUD * c]);
  const planes = scope.array(Float64Array, length, { zero: false });
  kernels.placeClouds({ count: lists.length, grain: 4 }, { ...test.tables, clouds, cells, planes });
  return { rows, columns, tables: { clouds, cells, planes } };
}

export function expand(
  setting: Setting,
  wanted: readonly Wanted[],
  scope: Scope,
): { expansions: Expansion[]; moments: Float64Array } {
  const { test, trial, green, panels, complex } = setting;
  using work = new Scope();
  const { rows, columns, tables } = placeClouds(setting, wanted, work);
  const table = work.i32(EXPANSION * wanted.length);
  const { points } = test.tables;
  const shapes = wanted.map(({ pair, kind, channels, tolerance, floor }, e) => {
    table.set([kind, rows.get(pair.rows) ?? 0, columns.get(pair.columns) ?? 0, channels], EXPANSION * e);
    const [m, n] = [test.cellsOf(pair.rows).length, trial.cellsOf(pair.columns).length];
    return { rows: points * m, columns: points * n, tolerance, floor };
  });
  const common = { ...tables, ...waveOf(green), expansions: table, complex };
  const tape = isBuiltIn(green) ? undefined : work.own(new Tape(green, panels.origin));
  const advance: Lines["advance"] = tape
    ? inStep((round) =>
        tape.run(0, round.active.length, (first, last, args) =>
          kernels.suppliedLines({ ...common, ...round, ...args, first, last, complexLines: complex }),
        ),
      )
    : (round) =>
        kernels.pursueGreen(
          { count: round.active.length, grain: 1 },
          { ...common, ...round, scratch: round.scratch + 6 * COLUMN },
        );
  const crosses = Blocks.byCrosses(shapes, { complex, probes: 1, advance }, work);

  let length = 0;
  const expansions = wanted.map(({ pair, channels }, e): Expansion => {
    const rank = crosses.rank(e);
    const starts = [pair.rows, pair.columns].map((cluster) => {
      const start = length;
      length += channels * rank * crosses.parts * padded(sizeOf(cluster));
      return start;
    });
    table.set(starts, EXPANSION * e + MOMENTS);
    return { rank, test: starts[0], trial: starts[1] };
  });
  const moments = scope.array(Float64Array, length, { zero: false });
  const { records, data } = crosses;
  for (const [side, basis] of [test, trial].entries()) {
    const scratch = 4 * basis.tables.cellCount + 16 * points * basis.mostPieces;
    const args = { ...common, ...basis.tables, trial: side === 1, records, data, moments, scratch };
    kernels.integrateFactors({ count: wanted.length, grain: 1 }, args);
  }
  return { expansions, moments };
}
