// Takes each point of a study from the store or has it solved, and lets none stop the others.
import { CancelledError, createRuntime, InputError } from "@proj/runtime";
import type { SolveOptions } from "../app/call";
import { nextTurn, type Outcome, PointSolver, type SolvedPoint, type Task } from "../app/point";
import { explained } from "../app/status";
import { interpolateSpectrum } from "./spectrum";
import { type Point, PROBES, type Study } from "./study";

export interface PointStore {
  find(task: Task): (() => SolvedPoint) | undefined;
  save(task: Task, point: SolvedPoint): () => SolvedPoint;
}

export type Attempt = { readonly point: SolvedPoint } | { readonly error: unknown };

/** Solves tasks elsewhere. Calls may overlap. It rejects only if nothing can go on, as when `done` throws. */
export type Executor = (
  count: number,
  taskAt: (i: number) => Task,
  done: (i: number, attempt: Attempt) => void,
) => Promise<void>;

export interface RunOptions extends SolveOptions {
  readonly store?: PointStore;
  /** The default solves on this thread. `local` is there for what the executor cannot hand out. */
  readonly executor?: (local: PointSolver) => Executor;
  /** Only every `count`-th point, from the `index`-th, which counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
}

/** A spectrum picks its frequencies one by one, so workers are kept busy with several. */
const SPECTRA_AT_ONCE = 64;

/** Workers may be long in coming, so a mesh or a region that is wrong for every point is looked for here. */
async function requireSolvable(study: Study, solver: PointSolver): Promise<void> {
  let first: InputError | undefined;
  for (const combination of study.diagonal(PROBES)) {
    try {
      await solver.check({ data: study.dataOf(combination) });
      return;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      first ??= error;
      if (error.message !== first.message) return;
    }
  }
  throw study.locate(first);
}

/** Starts the pool. A browser starts workers only while their parent yields; Node's join in when they are ready. */
export function startThreads({ threads }: SolveOptions): () => Promise<unknown> {
  const starting = createRuntime({ threads });
  // A failure to start is reported later, unless the problem fails first.
  starting.catch(() => undefined);
  // In Node the race only lets a refused number of threads through.
  return () => (globalThis.process?.versions?.node ? Promise.race([starting, undefined]) : starting);
}

function onThisThread(solver: PointSolver): Executor {
  return async (count, taskAt, done) => {
    for (let i = 0; i < count; i++) {
      const attempt = await solver.solve({ ...taskAt(i), pointsLeft: count - i - 1 }).then(
        (point) => ({ point }),
        (error) => ({ error }),
      );
      done(i, attempt);
      await nextTurn();
    }
  };
}

function groupsOf({ points, tolerance }: Study): Point[][] {
  const groups: Point[][] = [];
  for (const point of points) {
    if (tolerance && point.part) groups[groups.length - 1].push(point);
    else groups.push([point]);
  }
  return groups;
}

/** The outcomes by the index of the point. Those of other shards are missing. */
export async function runStudy(study: Study, options: RunOptions): Promise<Outcome[]> {
  const { store, shard, onPoint } = options;
  const groups = groupsOf(study).filter((_, i) => !shard || i % shard.count === shard.index - 1);
  const total = groups.reduce((sum, { length }) => sum + length, 0);
  const outcomes: Outcome[] = [];
  let finished = 0;
  const record = ({ index }: Point, outcome: Outcome): void => {
    outcomes[index] = outcome;
    const failure = outcome.source === "failed" ? outcome.error : undefined;
    onPoint?.({ finished: ++finished, total, source: outcome.source, failure });
  };

  const solver = new PointSolver(study.app, options);
  const execute = (options.executor ?? onThisThread)(solver);
  const obtain = async (points: readonly Point[]): Promise<Outcome[]> => {
    const missing = points.filter((point) => {
      const load = store?.find(study.taskOf(point));
      if (load) record(point, { source: "reused", load });
      return !load;
    });
    const taskAt = (i: number): Task => study.taskOf(missing[i]);
    await execute(missing.length, taskAt, (i, attempt) => {
      if ("point" in attempt)
        record(missing[i], { source: "solved", load: store?.save(taskAt(i), attempt.point) ?? (() => attempt.point) });
      else if (attempt.error instanceof CancelledError) throw attempt.error;
      else record(missing[i], { source: "failed", error: explained(study.locate(attempt.error)) });
    });
    return points.map(({ index }) => outcomes[index]);
  };
  const interpolate = async (points: readonly Point[]): Promise<void> => {
    const spectrum = study.spectrumOf(points[0].combination);
    if (!spectrum || points.length === 1) return void (await obtain(points));
    const solve = (parts: readonly number[]): Promise<Outcome[]> => obtain(parts.map((part) => points[part]));
    const { tolerance = 0, app } = study;
    const parametersAt = (value: number) => study.spectralParameters(spectrum.key, value);
    const settings = { ...spectrum, tolerance, answers: app.spectrum?.answers ?? [], parametersAt };
    for (const [part, load] of await interpolateSpectrum(solve, settings))
      record(points[part], { source: "interpolated", load });
  };

  try {
    if (options.executor) await requireSolvable(study, solver);
    if (!study.tolerance) await obtain(groups.flat());
    else {
      const queue = groups.values();
      const drain = async (): Promise<void> => {
        for (const group of queue) await interpolate(group);
      };
      await Promise.all(Array.from({ length: options.executor ? SPECTRA_AT_ONCE : 1 }, drain));
    }
  } finally {
    solver.dispose();
  }
  return outcomes;
}
