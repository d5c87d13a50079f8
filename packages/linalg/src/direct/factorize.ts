import { InputError, type Progress, partOf, Scope } from "@proj/runtime";
import * as kernels from "../generated/direct-factor";
import type { SparseMatrix } from "../sparse/matrix";
import { outputOf, type Plan, partsOf, trunkOf } from "./analysis";
import * as layout from "./layout";
import { storedEntries, type Task } from "./schedule";

/** The updates of a task, which `owner` holds until their parent has taken them. */
interface Output {
  readonly task: Task;
  readonly updates: Float64Array;
  readonly owner: Scope;
}

/** Pairs (from, to), as the kernels take tasks. */
export const rangesOf = (tasks: readonly Task[]): Int32Array =>
  Int32Array.from(tasks.flatMap(({ from, to }) => [from, to]));

/** The multifrontal method. Writes D and the rows of L^T into `pieces`, one for each stage. */
export function factorize(
  matrix: SparseMatrix,
  plan: Plan,
  pieces: readonly Float64Array[],
  progress?: Progress,
): void {
  const { records, order, position, boundary, placeInParent, stages } = plan;
  const { pattern, values, imaginary = values } = matrix;
  const parts = partsOf(matrix.field);
  const tree = { records, complex: matrix.field === "complex" };
  const entries = { ...pattern, values, imaginary, order, position, boundary };

  using scope = new Scope();
  const waiting = new Map<number, Output[]>();
  const handOn = (task: Task, updates: Float64Array): void => {
    const owner = scope.own(new Scope());
    const outputs = waiting.get(task.parent) ?? [];
    outputs.push({ task, updates: owner.hold(updates), owner });
    waiting.set(task.parent, outputs);
  };
  let done = 0;
  const advance = (tasks: readonly Task[]): Progress | undefined => {
    const from = done;
    for (const task of tasks) done += task.share;
    return partOf(progress, Math.min(1, from), Math.min(1, done));
  };

  stages.forEach(({ trunk, tasks }, stage) => {
    if (trunk) return;
    using temporary = new Scope();
    const updates = temporary.array(Float64Array, parts * outputOf(tasks), { zero: false });
    const outputStart = new Int32Array(tasks.length + 1);
    for (const [k, { output }] of tasks.entries()) outputStart[k + 1] = outputStart[k] + parts * output;
    const failed = new Int32Array(tasks.length).fill(-1);
    const scratch = layout.FRONT_SCRATCH + 8 * parts * plan.stackEntries;
    const storage = { piece: pieces[stage], outputStart, updates, failed, scratch };
    kernels.factorBranches(
      { count: tasks.length, grain: 1, progress: advance(tasks) },
      { ...tree, ...entries, ...storage, placeInParent, tasks: rangesOf(tasks) },
    );
    for (const [k, task] of tasks.entries()) {
      if (failed[k] >= 0) throw badPivot(order[failed[k]]);
      handOn(task, updates.subarray(outputStart[k], outputStart[k + 1]));
    }
  });

  for (const { task, stage } of trunkOf(stages)) {
    using temporary = new Scope();
    const s = task.from;
    const pivots = records[layout.RECORD * s + layout.PIVOTS];
    const size = pivots + records[layout.RECORD * s + layout.BOUNDARY_SIZE];
    const start = parts * records[layout.RECORD * s + layout.PANEL_AT];
    const panel = pieces[stage].subarray(start, start + parts * storedEntries(pivots, size));
    const update = temporary.array(Float64Array, parts * task.output, { zero: false });
    const front = { ...tree, s, panel, update };
    const overRows = { count: size, grain: Math.ceil(2 ** 16 / size) };
    kernels.assembleRows(overRows, { ...front, ...entries });
    for (const { task: child, updates, owner } of waiting.get(s) ?? []) {
      kernels.addUpdates(overRows, { ...front, placeInParent, from: child.from, to: child.to, updates });
      owner.dispose();
    }
    const failed = eliminate(front, pivots, size, advance([task]));
    if (failed >= 0) throw badPivot(order[failed]);
    handOn(task, update);
  }
}

interface Front {
  readonly records: Int32Array;
  readonly complex: boolean;
  readonly s: number;
  readonly panel: Float64Array;
  readonly update: Float64Array;
}

/** Eliminates the pivots of an assembled front on all threads. Returns the column of the first bad pivot, or -1. */
function eliminate(front: Front, pivots: number, size: number, progress?: Progress): number {
  const { STRIP, TILE, FRONT_SCRATCH } = layout;
  const common = { ...front, scratch: FRONT_SCRATCH };
  const rest = size - pivots;
  // The share of the flops that falls on the panel.
  const panelShare = 1 - rest ** 2 / (rest ** 2 + rest * pivots + pivots ** 2 / 3);
  for (let top = 0; top < pivots; top += STRIP) {
    progress?.((panelShare * top) / pivots);
    if (top > 0) kernels.updateStrip({ count: size - top, grain: TILE }, { ...common, top });
    const failed = kernels.factorDiagonal({ ...common, top });
    if (failed >= 0) return failed;
    kernels.finishStrip({ count: size - Math.min(pivots, top + STRIP), grain: TILE / 2 }, { ...common, top });
  }
  const tiles = Math.ceil(rest / STRIP) * Math.ceil(rest / TILE);
  kernels.updateBoundary({ count: tiles, grain: 1, progress: partOf(progress, panelShare, 1) }, common);
  return -1;
}

function badPivot(unknown: number): InputError {
  return new InputError(
    `The pivot of unknown ${unknown} is zero or not finite: the matrix is singular, or needs pivoting, which \`ldlt\` does not do.`,
    "Constrain the unknowns that the equations leave free, or use MINRES, GMRES or `lu`.",
  );
}
