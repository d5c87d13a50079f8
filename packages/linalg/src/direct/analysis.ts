import { partOf, Resource, type Scope, threadCount } from "@proj/runtime";
import { holdPattern, type SparsePattern } from "../sparse/pattern";
import type { Field } from "../vectors/vectors";
import { eliminationTree } from "./elimination-tree";
import { FRONT_SCRATCH } from "./layout";
import { nestedDissection, type OrderingOptions } from "./ordering";
import { type Schedule, type Stage, schedule, type Task } from "./schedule";
import { findSupernodes } from "./supernodes";

/** All that the kernels know of a pattern. The arrays are those of `Supernodes` and `Schedule`, in kernel memory. */
export interface Plan extends Schedule {
  readonly order: Int32Array;
  readonly position: Int32Array;
  readonly boundary: Int32Array;
  readonly placeInParent: Int32Array;
}

export const partsOf = (field: Field): number => (field === "complex" ? 2 : 1);

export const outputOf = (tasks: readonly Task[]): number => tasks.reduce((sum, { output }) => sum + output, 0);

/** The supernodes of the trunk in postorder, in which few updates wait for their parents at a time. */
export function trunkOf(stages: readonly Stage[]): { task: Task; stage: number }[] {
  return stages
    .flatMap(({ trunk, tasks }, stage) => (trunk ? tasks.map((task) => ({ task, stage })) : []))
    .sort((a, b) => a.task.from - b.task.from);
}

/** The most entries of updates that tasks hold at once, if those of the branches stay to the end. */
function peakOfUpdates(stages: readonly Stage[]): number {
  let held = outputOf(stages.flatMap(({ trunk, tasks }) => (trunk ? [] : tasks)));
  let peak = held;
  const waiting = new Map<number, number>();
  for (const { task } of trunkOf(stages)) {
    held += task.output;
    peak = Math.max(peak, held);
    held -= waiting.get(task.from) ?? 0;
    waiting.set(task.parent, (waiting.get(task.parent) ?? 0) + task.output);
  }
  return peak;
}

/** The order, the structure and the cost of the factor of any symmetric matrix on one pattern. */
export class Analysis extends Resource {
  readonly pattern: SparsePattern;
  /** Entries of L, the diagonal included, without the zeros that supernodes store. */
  readonly factorEntries: number;
  /** Additions and multiplications to factorise a real matrix. A complex one takes four times as many. */
  readonly flops: number;
  private readonly plan: Plan;

  constructor(pattern: SparsePattern, { progress }: OrderingOptions = {}) {
    super();
    try {
      this.pattern = holdPattern(pattern, this.scope);
      const dissection = nestedDissection(this.pattern, { progress: partOf(progress, 0, 0.85) });
      const tree = eliminationTree(this.pattern, dissection);
      progress?.(0.9);
      const supernodes = findSupernodes(this.pattern, tree);
      const { order, position, boundary, placeInParent } = supernodes;
      this.plan = holdPlan({ ...schedule(supernodes), order, position, boundary, placeInParent }, this.scope);
      this.factorEntries = tree.counts.reduce((sum, count) => sum + count, 0);
      this.flops = this.plan.flops;
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** Bytes that a finished factor keeps. */
  factorBytes(field: Field): number {
    return 8 * partsOf(field) * this.plan.stages.reduce((sum, { entries }) => sum + entries, 0);
  }

  /** The most bytes in use during a factorisation, the factor included. */
  bytes(field: Field): number {
    const { stages, stackEntries, carryRows } = this.plan;
    const updates = peakOfUpdates(stages) + threadCount() * stackEntries;
    const trialSolve = 2 * (5 * this.pattern.rows + carryRows) + this.pattern.columnIndex.length;
    return this.factorBytes(field) + 8 * partsOf(field) * Math.max(updates, trialSolve) + threadCount() * FRONT_SCRATCH;
  }

  /** For a factor, which may outlive its analysis. */
  share(scope: Scope): Plan {
    return holdPlan(this.plan, scope);
  }
}

function holdPlan(plan: Plan, scope: Scope): Plan {
  return {
    ...plan,
    records: scope.hold(plan.records),
    order: scope.hold(plan.order),
    position: scope.hold(plan.position),
    boundary: scope.hold(plan.boundary),
    placeInParent: scope.hold(plan.placeInParent),
  };
}

/** Orders a symmetric pattern and lays out its factor, with no numeric work. */
export function analyze(pattern: SparsePattern, options?: OrderingOptions): Analysis {
  return new Analysis(pattern, options);
}
