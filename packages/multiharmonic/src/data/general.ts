// Data that does not separate is sampled at the same times everywhere.
import {
  CellwiseRule,
  defaultTolerance,
  drawScouts,
  loadSink,
  type Scouts,
  type SpatialFunction,
  squareSink,
  storeSink,
} from "@proj/fem";
import { asReal, clear, scale, widthOf } from "@proj/linalg";
import { partOf, Scope } from "@proj/runtime";
import { lengthOf, type Signals } from "../time/analysis";
import { analyseChecked, chooseRule } from "../time/choose";
import type { CheckedRule } from "../time/panels";
import { type SpaceTimeFunction, valuesOf } from "./function";
import { asSwitch, isSteady, panelEnds, switchesOf } from "./hints";
import { interpolateLoads, interpolationErrorOf } from "./interpolate";
import { combineTable, emptyTable, type IntegratedPiece, type PieceTask, spatialAim } from "./piece";
import { columnScales, TimeTransform } from "./transform";

/** Projections are stored if they take no more numbers than this, and otherwise computed again when asked for. */
const LARGEST_TABLE = 2 ** 22;
/** Of the rule in time, after the rule in space has shown where to look. */
const MOST_REVISIONS = 2;

/** The signals at scouts, weighted so that their squares add up to an integral. */
function signalsAt(f: SpaceTimeFunction, scouts: Scouts): Signals {
  const { count } = scouts;
  const roots = scouts.weights.map(Math.sqrt);
  return {
    count,
    sample(times) {
      const values = valuesOf(f, scouts, times);
      for (let n = 0; n < values.length; n += count) for (let i = 0; i < count; i++) values[n + i] *= roots[i];
      return values;
    },
  };
}

/** Chooses and checks rules in time for one piece. */
class Timing {
  readonly tolerance: number;
  private readonly breakpoints: number[];

  constructor(private readonly task: PieceTask) {
    const { f, simplices, spectrum } = task;
    this.tolerance = task.interpolate ? 3e-7 : (task.tolerance ?? defaultTolerance(simplices)) / 2;
    this.breakpoints = panelEnds(f, simplices.groups(3).boxes, spectrum.period);
  }

  choose(scouts: Scouts): CheckedRule {
    const { f, simplices, spectrum, interpolate } = this.task;
    // Each further sample costs a pass over the mesh.
    const budget = Math.max(
      256,
      Math.min(simplices.dimension === 3 ? 400 : 1024, (interpolate ? 1e6 : 1e7) / simplices.count),
    );
    const { tolerance, breakpoints } = this;
    return chooseRule(signalsAt(f, scouts), spectrum, { tolerance, budget, breakpoints, least: f.enclose ? 2 : 8 });
  }

  /** Estimates of the error and of the norm, without the piece's factor. */
  check(rule: CheckedRule, scouts: Scouts): { error: number; relative: number } {
    const { errors, norms } = analyseChecked(signalsAt(this.task.f, scouts), this.task.spectrum, rule);
    const error = lengthOf(errors);
    return { error, relative: error > 0 ? Math.min(1, error / lengthOf(norms)) : 0 };
  }
}

/** The norms in the squares of the columns of `TimeTransform.all`. */
function normsIn(totals: Float64Array): Pick<IntegratedPiece, "squares" | "tail"> {
  const lanes = (totals.length - 1) / 2;
  return {
    squares: new Float64Array(lanes).map((_, k) => Math.max(0, totals[k] + totals[lanes + k])),
    tail: Math.sqrt(Math.max(0, totals[2 * lanes])),
  };
}

/** The matrices that pick harmonics from a table of `TimeTransform.all`. */
function selection({ spectrum }: PieceTask, harmonics: readonly number[]): Parameters<typeof combineTable>[2] {
  const scales = columnScales(spectrum);
  const lanes = harmonics.length;
  const picks = [...harmonics, ...harmonics.map((k) => scales.length / 2 + k)];
  const values = new Float64Array(picks.length * 2 * lanes);
  const remainders = new Float64Array(picks.length * lanes);
  picks.forEach((column, n) => {
    values[n * picks.length + n] = 1 / scales[column];
    remainders[n * lanes + (n % lanes)] = 1 / scales[column] ** 2;
  });
  return { values: { picks, matrix: values }, remainders: { picks, matrix: remainders } };
}

export function integrateGeneral(task: PieceTask): IntegratedPiece {
  using scope = new Scope();
  const { f, factor, simplices, spectrum, interpolate, loads, progress } = task;
  const scoutCount = simplices.count > 4096 ? (interpolate ? 512 : 1024) : 256;
  const timing = new Timing(task);
  const width = widthOf(loads);
  const totals = new Float64Array(width + 1);
  const unscale = columnScales(spectrum).map((each) => 1 / each);
  const first = drawScouts(simplices, scoutCount);
  let times = timing.choose(first);
  let expected = timing.check(times, first);

  const interpolationError =
    interpolate && f.smoothInSpace ? interpolationErrorOf(simplices, f, first, times.times) : Infinity;
  if (interpolationError < Infinity) {
    interpolateLoads(
      simplices,
      new TimeTransform(f, factor, spectrum, times).all(scope),
      unscale,
      loads,
      totals,
      progress,
    );
    return { ...normsIn(totals), error: Math.abs(factor) * expected.error, interpolationError };
  }

  // A front that moves leaves the harmonics continuous, so only the steady ones are cut along.
  const switches = switchesOf([f])
    ?.filter((each) => isSteady(each, first, spectrum.period))
    .map(asSwitch);
  const stored = !interpolate && simplices.count * (simplices.corners + 1) * width <= LARGEST_TABLE;
  const table = stored ? emptyTable(simplices, width, width + 1, task.scope) : undefined;
  const sinks = [loadSink(simplices, loads), squareSink(simplices, totals)];
  if (table) sinks.push(storeSink(simplices, table));
  for (let revision = 0; ; revision++) {
    const transform = new TimeTransform(f, factor, spectrum, times);
    const all: SpatialFunction = {
      ...transform.all(scope),
      switches,
    };
    const aim = spatialAim(task);
    const rule = new CellwiseRule(simplices, all, sinks, {
      ...aim,
      // It is no use to be much more exact in space than in time.
      tolerance:
        expected.relative > 100 * timing.tolerance
          ? Math.max(expected.relative / 2, aim.tolerance ?? 0)
          : aim.tolerance,
      scouts: scoutCount,
      progress: partOf(progress, 1 - 4 ** -revision, 1 - 4 ** -(revision + 1)),
    });
    const found = timing.check(times, rule.scouts);
    if (found.relative > 4 * Math.max(timing.tolerance, expected.relative) && revision < MOST_REVISIONS) {
      times = timing.choose(rule.scouts);
      expected = timing.check(times, rule.scouts);
      clear(loads);
      totals.fill(0);
      continue;
    }
    scale([...unscale], asReal(loads));
    const project: IntegratedPiece["project"] = (harmonics, out) => {
      using work = new Scope();
      if (table) combineTable(task, table, selection(task, harmonics), out);
      else rule.apply(transform.some(harmonics, work), storeSink(simplices, out, task.members));
    };
    return {
      ...normsIn(totals),
      error: rule.error + Math.abs(factor) * Math.max(found.error, expected.error),
      interpolationError: 0,
      project: interpolate ? undefined : project,
    };
  }
}
