// The full blocks. A triangle carries functions of several leaves, so integrating block by block would repeat the dearest
// pairs many times. Instead the pool integrates tiles between patches of triangles, and each tile is dealt out to the blocks.
import { accumulateCounts, type SparseMatrix } from "@proj/linalg";
import { totalMeasure } from "@proj/mesh";
import { type Progress, Resource, Scope, threadCount } from "@proj/runtime";
import * as kernels from "../generated/full-blocks";
import { isBuiltIn, waveOf } from "../green/green";
import { Tape, type TapeArguments } from "../green/tape";
import { type Request, shapeOf } from "../hmatrix/compress";
import { Blocks, padded } from "../hmatrix/crosses";
import { COLUMN, ENTRY } from "../layout";
import { factorTable, requireResolved } from "../operators/strips";
import { pairScratch, ruleTables } from "../quadrature/pair-rules";
import { isZero } from "./factors";
import { TILE } from "./layout";
import type { Setting } from "./setting";
import { type PatchedBasis, patched, type Tile, tilesOf } from "./tiles";

const TILES_PER_THREAD = 16;

export class NearField extends Resource {
  private readonly rows: PatchedBasis;
  private readonly columns: PatchedBasis;
  private readonly area: number;
  /** By row patch: the area that quadrature could not resolve, and a cell of it. */
  private readonly unresolved: Float64Array;
  private readonly suspects: Int32Array;

  /** `gram` is the matrix of the identity. */
  constructor(
    private readonly setting: Setting,
    private readonly gram: SparseMatrix,
  ) {
    super();
    const { panels, test, trial } = setting;
    this.rows = patched(panels, test, this.scope);
    this.columns = test === trial ? this.rows : patched(panels, trial, this.scope);
    this.area = totalMeasure(panels.space.mesh);
    this.unresolved = new Float64Array(this.rows.count);
    this.suspects = new Int32Array(this.rows.count);
  }

  blocks(requests: readonly Request[], scope: Scope, progress?: Progress): Blocks {
    const { rows, columns } = this;
    const { test, trial, sums, complex } = this.setting;
    const blocks = Blocks.full(requests.map(shapeOf), complex, scope);
    using work = new Scope();
    const leaves = requests.map((request) => [test.leafAt[request.rows.begin], trial.leafAt[request.columns.begin]]);
    const partners = new Map<number, number[]>();
    const join = (a: number, b: number): void => void partners.set(a, [...(partners.get(a) ?? []), b]);
    for (const [r, [a, b]] of leaves.entries()) {
      if (requests[r].matrix > 0 || requests[r].mirrored) continue;
      join(a, b);
      if (test === trial) join(b, a);
    }
    const targets = sums.map(({ layers }, matrix) => {
      const own = [...requests.keys()].filter((r) => requests[r].matrix === matrix);
      own.sort((p, q) => leaves[p][0] - leaves[q][0]);
      const leafStart = work.i32(test.leaves.length + 1);
      for (const r of own) leafStart[leaves[r][0] + 1]++;
      accumulateCounts(leafStart);
      const leafBlocks = work.hold(Int32Array.from(own.flatMap((r) => [leaves[r][1], r])));
      return { leafStart, leafBlocks, factors: work.hold(factorTable([layers])) };
    });
    const common = {
      rowStart: rows.slotStart,
      rowPlaces: rows.places,
      rowScales: rows.scales,
      columnStart: columns.slotStart,
      columnPlaces: columns.places,
      columnScales: columns.scales,
      tasks: threadCount(),
      columnLeaves: trial.leaves.length,
      scratch: 4 * trial.leaves.length,
      mirrored: test === trial,
      records: blocks.records,
      data: blocks.data,
      complex,
    };
    this.integrate(partners, progress, (count, tiles, entries) => {
      for (const target of targets)
        kernels.addTiles({ count: common.tasks, grain: 1 }, { ...common, ...target, count, tiles, entries });
    });
    for (const [r, request] of requests.entries()) this.addIdentity(request, blocks.data.subarray(blocks.start(r)));
    return blocks;
  }

  private integrate(
    partners: ReadonlyMap<number, readonly number[]>,
    progress: Progress | undefined,
    take: (count: number, tiles: Int32Array, entries: Float64Array) => void,
  ): void {
    const { rows, columns } = this;
    const { panels, green, quadrature } = this.setting;
    const { functions, degree } = panels.tables;
    using work = new Scope();
    const { tiles: all, ...masks } = tilesOf(rows, columns, partners, work);
    const tape = isBuiltIn(green) ? undefined : work.own(new Tape(green, panels.origin));
    const round = tape ? 1 : TILES_PER_THREAD * threadCount();
    const tileLength = (rows.widest * columns.widest * ENTRY) / 8;
    const common = {
      ...panels.tables,
      ...quadrature,
      ...ruleTables(degree, quadrature, work),
      ...waveOf(green),
      ...masks,
      trialBasis: panels.trial.basis,
      maySwap: panels.oneBasis && !tape,
      mirrored: rows === columns,
      flat: panels.flat,
      fast: panels.flat && quadrature.farDegree === 2 && !tape,
      cellStart: rows.cellStart,
      cells: rows.cells,
      rowNodes: rows.localNodes,
      rowStart: rows.slotStart,
      columnNodes: columns.localNodes,
      columnStart: columns.slotStart,
      tiles: work.i32(TILE * round),
      entries: work.array(Float64Array, round * tileLength, { zero: false }),
      unresolved: work.f64(round),
      suspects: work.i32(round),
      tapeLength: work.i32(1),
      scratch: pairScratch(functions, quadrature) + 68 * COLUMN,
    };
    const noTape = { tape: work.f64(1), capacity: 0, complex: false, play: false };
    for (let from = 0; from < all.length; from += round) {
      progress?.(from / all.length);
      const tiles = all.slice(from, from + round);
      for (const [t, { rowPatch, columnPatch, masks }] of tiles.entries())
        common.tiles.set([rowPatch, columnPatch, masks, t * tileLength], TILE * t);
      const run = (first: number, last: number, args: TapeArguments): number => {
        kernels.integrateTiles({ count: tiles.length, grain: 1 }, { ...common, ...args, first, last });
        return common.tapeLength[0];
      };
      if (tape) tape.run(0, rows.cellStart[tiles[0].rowPatch + 1] - rows.cellStart[tiles[0].rowPatch], run);
      else run(0, rows.cells.length, noTape);
      this.account(tiles, common.unresolved, common.suspects);
      take(tiles.length, common.tiles, common.entries);
    }
  }

  private account(tiles: readonly Tile[], unresolved: Float64Array, suspects: Int32Array): void {
    if (unresolved.every((area) => area === 0)) return;
    for (const [t, { rowPatch }] of tiles.entries()) {
      if (unresolved[t] === 0) continue;
      this.unresolved[rowPatch] += this.rows === this.columns ? unresolved[t] : unresolved[t] / 2;
      this.suspects[rowPatch] = suspects[t];
    }
    unresolved.fill(0);
    requireResolved(this.unresolved, this.suspects, this.area);
  }

  private addIdentity({ rows, columns, matrix }: Request, block: Float64Array): void {
    const { test, trial, sums, complex } = this.setting;
    const { identity } = sums[matrix];
    if (isZero(identity)) return;
    const { rowStart, columnIndex } = this.gram.pattern;
    const plane = padded(rows.end - rows.begin);
    for (let p = rows.begin; p < rows.end; p++) {
      const dof = test.tree.order[p];
      for (let k = rowStart[dof]; k < rowStart[dof + 1]; k++) {
        const q = trial.position[columnIndex[k]];
        if (q < columns.begin || q >= columns.end) continue;
        const value = this.gram.values[k] / (test.tree.weights[p] * trial.tree.weights[q]);
        const index = (complex ? 2 : 1) * plane * (q - columns.begin) + p - rows.begin;
        block[index] += identity[0] * value;
        if (complex) block[index + plane] += identity[1] * value;
      }
    }
  }
}
