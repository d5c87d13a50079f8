import * as layout from "./layout";
import type { Supernodes } from "./supernodes";

/** The supernodes from `from` up to `to`: whole subtrees with one parent, or a single supernode of the trunk. */
export interface Task {
  readonly from: number;
  readonly to: number;
  /** The supernode that takes the updates of its roots, or -1. */
  readonly parent: number;
  /** Entries in those updates. */
  readonly output: number;
  /** Its share of the work of a factorisation. */
  readonly share: number;
}

/** Tasks that do not depend on each other, and whose panels share one piece of memory. */
export interface Stage {
  /** In a factorisation, all threads share each front of the trunk, while a branch below it is left to one. */
  readonly trunk: boolean;
  readonly tasks: Task[];
  /** Entries in the piece. */
  entries: number;
}

export interface Schedule {
  /** See layout.ts. */
  readonly records: Int32Array;
  /** Each depends only on earlier ones. */
  readonly stages: readonly Stage[];
  /** Entries of scratch space for the updates within a branch. */
  readonly stackEntries: number;
  readonly carryRows: number;
  readonly largestFront: number;
  readonly flops: number;
}

// The schedule depends on the pattern alone, so results do not depend on the threads.
/** A branch has at most this share of the work, unless that is too little to hand to another thread. */
const BRANCH_SHARE = 1 / 128;
const LEAST_WORK = 4e6;
const BRANCH_ENTRIES = 2 ** 21;
const PIECE_ENTRIES = 2 ** 24;

/** Entries stored for the first `rows` rows of an upper triangle. */
export function storedEntries(rows: number, columns: number): number {
  const { STRIP } = layout;
  const full = Math.floor(rows / STRIP);
  return STRIP * full * (columns - (STRIP * (full - 1)) / 2) + (rows - STRIP * full) * (columns - STRIP * full);
}

const sumOfSquares = (n: number): number => (n * (n + 1) * (2 * n + 1)) / 6;

/** Cuts the tree into tasks, and gives everything that the kernels store its place. */
export function schedule({ pivotStart, boundaryStart, parent }: Supernodes): Schedule {
  const count = parent.length;
  const records = new Int32Array(layout.RECORD * count);
  const panels = new Float64Array(count);
  const work = new Float64Array(count);
  const lastChild = new Int32Array(count + 1).fill(-1);
  let [flops, totalWork, largestFront] = [0, 0, 0];
  for (let s = 0, at = 0; s < count; s++, at += layout.RECORD) {
    const pivots = pivotStart[s + 1] - pivotStart[s];
    const boundary = boundaryStart[s + 1] - boundaryStart[s];
    const front = pivots + boundary;
    records[at + layout.FIRST_PIVOT] = pivotStart[s];
    records[at + layout.PIVOTS] = pivots;
    records[at + layout.BOUNDARY_START] = boundaryStart[s];
    records[at + layout.BOUNDARY_SIZE] = boundary;
    records[at + layout.PARENT] = parent[s];
    records[at + layout.PREVIOUS_SIBLING] = lastChild[parent[s] + 1];
    lastChild[parent[s] + 1] = s;
    panels[s] = storedEntries(pivots, front);
    const own = sumOfSquares(front) - sumOfSquares(boundary);
    // Assembly and the calls, in the flops that take as long.
    work[s] = own + 10 * front * front + 2000;
    flops += own;
    totalWork += work[s];
    largestFront = Math.max(largestFront, front);
  }

  const stages: Stage[] = [];
  let [stackEntries, carryRows] = [0, 0];
  cutTree(parent, work, panels, Math.max(LEAST_WORK, BRANCH_SHARE * totalWork)).forEach((ranges, level) => {
    let stage: Stage | undefined;
    for (const { from, to, work, entries } of ranges) {
      if (!stage || stage.entries + entries > PIECE_ENTRIES) {
        stage = { trunk: level > 0, tasks: [], entries: 0 };
        stages.push(stage);
      }
      for (let s = from; s < to; s++) {
        records[layout.RECORD * s + layout.PANEL_AT] = stage.entries;
        stage.entries += panels[s];
      }
      const { output, stack } = placeUpdates(records, from, to);
      stage.tasks.push({ from, to, parent: parent[to - 1], output, share: work / totalWork });
      stackEntries = Math.max(stackEntries, stack);
      carryRows = placeCarries(records, from, to, carryRows);
    }
  });
  return { records, stages, stackEntries, carryRows, largestFront, flops };
}

interface Cut {
  from: number;
  to: number;
  work: number;
  entries: number;
}

/** Ranges of supernodes by level: the branches, and then the supernodes of the trunk by their height above those. */
function cutTree(parent: Int32Array, ownWork: Float64Array, panels: Float64Array, mostWork: number): Cut[][] {
  const work = ownWork.slice();
  const entries = panels.slice();
  const sizes = new Int32Array(parent.length).fill(1);
  parent.forEach((above, s) => {
    if (above < 0) return;
    work[above] += work[s];
    entries[above] += entries[s];
    sizes[above] += sizes[s];
  });
  const fits = (work: number, entries: number): boolean => work <= mostWork && entries <= BRANCH_ENTRIES;
  const heights = new Int32Array(parent.length).fill(1);
  const levels: Cut[][] = [[]];
  parent.forEach((above, s) => {
    if (!fits(work[s], entries[s])) {
      levels[heights[s]] ??= [];
      levels[heights[s]].push({ from: s, to: s + 1, work: ownWork[s], entries: panels[s] });
      if (above >= 0) heights[above] = Math.max(heights[above], heights[s] + 1);
    } else if (above < 0 || !fits(work[above], entries[above])) {
      const branch = { from: s + 1 - sizes[s], to: s + 1, work: work[s], entries: entries[s] };
      const last = levels[0].at(-1);
      const follows = last?.to === branch.from && parent[last.to - 1] === above;
      if (follows && fits(last.work + branch.work, last.entries + branch.entries)) {
        last.to = branch.to;
        last.work += branch.work;
        last.entries += branch.entries;
      } else levels[0].push(branch);
    }
  });
  return levels;
}

/** Updates at even and at odd depths have a stack each, so a parent never lies on its children, and nothing moves. */
function placeUpdates(records: Int32Array, from: number, to: number): { output: number; stack: number } {
  const field = (s: number, name: number): number => records[layout.RECORD * s + name];
  const isRoot = (s: number): boolean => field(s, layout.PARENT) < 0 || field(s, layout.PARENT) >= to;
  const sizeOf = (s: number): number => storedEntries(field(s, layout.BOUNDARY_SIZE), field(s, layout.BOUNDARY_SIZE));
  const parity = new Uint8Array(to - from);
  for (let s = to - 1; s >= from; s--) if (!isRoot(s)) parity[s - from] = 1 - parity[field(s, layout.PARENT) - from];
  const ofChildren = new Float64Array(to - from);
  const tops = [0, 0];
  let [output, stack] = [0, 0];
  for (let s = from; s < to; s++) {
    const own = parity[s - from];
    records[layout.RECORD * s + layout.UPDATE_AT] = isRoot(s) ? output : tops[own];
    if (isRoot(s)) output += sizeOf(s);
    else {
      tops[own] += sizeOf(s);
      ofChildren[field(s, layout.PARENT) - from] += sizeOf(s);
    }
    stack = Math.max(stack, tops[0] + tops[1]);
    tops[1 - own] -= ofChildren[s - from];
  }
  // The odd stack grows from the far end towards the even one.
  for (let s = from; s < to; s++) {
    if (parity[s - from])
      records[layout.RECORD * s + layout.UPDATE_AT] = stack - field(s, layout.UPDATE_AT) - sizeOf(s);
  }
  return { output, stack };
}

/** A supernode has read its children's rows before it writes its own, so one stack does. Returns where that ends. */
function placeCarries(records: Int32Array, from: number, to: number, start: number): number {
  const ofChildren = new Int32Array(to - from);
  let [top, end] = [start, start];
  for (let s = from; s < to; s++) {
    const at = layout.RECORD * s;
    const above = records[at + layout.PARENT];
    top -= ofChildren[s - from];
    records[at + layout.CARRY_AT] = top;
    top += records[at + layout.BOUNDARY_SIZE];
    end = Math.max(end, top);
    if (above >= 0 && above < to) ofChildren[above - from] += records[at + layout.BOUNDARY_SIZE];
  }
  return end;
}
