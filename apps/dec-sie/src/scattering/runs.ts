// From a solution to the reports, tables and files of its runs.
import { complex } from "@proj/linalg";
import type { Context, OutputFile, RunOutput } from "@proj/study";
import { shieldingWarning } from "../diagnosis/points";
import { opticalTheoremWarning, roundingWarning } from "../diagnosis/warnings";
import { preconditionerOf } from "../potentials/plan";
import { conventionOf, type Setting, signOf } from "../problem/setting";
import { isDrawn, viewsOf } from "../report/views";
import { inVolts, patternRule, peakOf, totalOf } from "../results/far-field";
import { amplitudesOf, muellerOf } from "../results/mueller";
import { cellFile, extentOf, gridFile, type Units } from "../results/paraview";
import { crossSectionsOf, emissionOf, finiteOrNull, wattsOf } from "../results/radiation";
import type { MuellerValue, ScatteringReport } from "../results/report";
import type { Outcome } from "../results/solution";
import { fieldTable, tablesOf } from "../results/tables";
import type { SphereRule } from "../sphere-rule";
import { type Angles, type ComplexVector, dot, type Point, sphericalFrame, squareOf, times } from "../vector";
import type { Solved } from "./accuracy";
import type { Preparation } from "./prepare";

/** Illuminations that share a pass over the surface for their far fields. */
const TOGETHER = 24;

/** The far field of one illumination, in own coordinates. */
interface Pattern {
  readonly everywhere: readonly ComplexVector[];
  readonly wanted: readonly ComplexVector[];
  /** Along a plane wave's direction, and against it. */
  readonly forward: ComplexVector;
  readonly backward: ComplexVector;
}

function filesOf(
  { observers }: Preparation,
  { field, cellField }: Outcome,
  units: Units,
  suffix: string,
): OutputFile[] {
  const grids = observers.grids.filter(({ grid }) => extentOf(grid).length > 1);
  return [
    ...(cellField ? [{ name: `fields${suffix}.vtu`, contents: () => cellFile(cellField(), units) }] : []),
    ...grids.map(({ name, grid, set }) => ({
      name: `grid-${name}${suffix}.vtu`,
      contents: () => gridFile(grid, set.partOf(field), set.onSource, units),
    })),
  ];
}

/** The runs of one frequency. */
export class Runs {
  private readonly rule: SphereRule;
  private readonly angles: readonly Angles[];
  private readonly directions: readonly Point[];
  private readonly units: Units;

  constructor(
    private readonly prepared: Preparation,
    private readonly setting: Setting,
    private readonly solved: Solved,
    private readonly context: Context,
  ) {
    const { problem, spindle } = prepared;
    const { radius } = solved.discretization.body;
    const { theta, phi } = problem.outputs.farField;
    this.rule = patternRule(setting.wavenumber * radius, spindle);
    this.angles = phi.flatMap((p) => theta.map((t) => ({ theta: t, phi: p })));
    this.directions = this.angles.map((each) => sphericalFrame(each)[0]);
    this.units = { impedance: setting.impedance, radius, sign: signOf(problem) };
  }

  /** `suffix` gives the end of the next run's file names. */
  *outputs(suffix: () => string): Generator<RunOutput<ScatteringReport>> {
    const { prepared, setting, units } = this;
    const { illuminations, observers } = prepared;
    const shown = [...illuminations.keys()].filter((e) => !illuminations[e].hidden);
    for (let first = 0; first < shown.length; first += TOGETHER) {
      const group = shown.slice(first, first + TOGETHER);
      const patterns = this.patternsOf([
        ...new Set([...group, ...group.flatMap((e) => illuminations[e].wave?.partner ?? [])]),
      ]);
      for (const e of group) {
        const outcome = this.solved.solution.outcomes[e];
        const report = this.context.monitor.phase("far field", () => this.reportOf(e, patterns));
        const grids = observers.grids.map(({ name, set }) =>
          fieldTable(`grid-${name}`, set.read(outcome.field, units)),
        );
        const files = filesOf(prepared, outcome, units, suffix());
        const parameters = { ...setting.parameters, ...illuminations[e].parameters };
        const views = isDrawn(prepared, e) ? () => viewsOf(prepared, setting, this.solved, e) : undefined;
        yield { report, parameters, views, tables: [...tablesOf(report), ...grids], fields: () => files };
      }
    }
  }

  /** By the index of the illumination. */
  private patternsOf(group: readonly number[]): Pattern[] {
    const { rule, directions, prepared, solved, context } = this;
    const travels = group.map((e) => prepared.illuminations[e].wave?.incidence.direction ?? directions[0]);
    const distinct = [...new Set(travels)];
    const all = [
      ...rule.map(({ direction }) => direction),
      ...directions,
      ...distinct.flatMap((d) => [d, d.map((x) => -x)]),
    ];
    const end = rule.length + directions.length;
    const patterns: Pattern[] = [];
    context.monitor
      .phase("far field", (progress) => solved.solution.farField(group, all, progress))
      .forEach((F, lane) => {
        const [forward, backward] = F.slice(end + 2 * distinct.indexOf(travels[lane]));
        patterns[group[lane]] = {
          everywhere: F.slice(0, rule.length),
          wanted: F.slice(rule.length, end),
          forward,
          backward,
        };
      });
    return patterns;
  }

  private reportOf(e: number, patterns: readonly Pattern[]): ScatteringReport {
    const { prepared, setting, rule, context } = this;
    const { problem, illuminations, observers } = prepared;
    const { discretization, plan, solution, estimates, orderReason } = this.solved;
    const { body, order, unknowns } = discretization;
    const outcome = solution.outcomes[e];
    const { passes, residual, absorbed } = outcome;
    const partner = illuminations[e].wave?.partner;
    const converged = outcome.converged && solution.outcomes[partner ?? e].converged;
    const excitation = illuminations[e].excitation(setting.wavenumber);
    const { wave } = excitation;
    const { everywhere, wanted, forward, backward } = patterns[e];
    const balance = { radiated: totalOf(rule, everywhere), absorbed: absorbed.reduce((a, b) => a + b) };

    const { onSource } = observers.probes;
    const shielded = [...onSource.keys()].filter((p) => !onSource[p] && solution.isShielded(e, p));
    const doubts = [roundingWarning(setting, outcome), shieldingWarning(shielded)];
    if (wave) {
      const k = setting.wavenumber * body.radius;
      const extinction = complex.mul((4 * Math.PI) / k, dot(wave.field.map(complex.conj), forward));
      doubts.push(opticalTheoremWarning(setting, k, extinction, balance.radiated + balance.absorbed));
    }
    for (const doubt of doubts) if (converged && doubt) context.warn(doubt);

    const strength = (square: number) =>
      wave
        ? { rcs: (4 * Math.PI * body.radius ** 2 * square) / squareOf(wave.field) }
        : { directivity: square && (4 * Math.PI * square) / balance.radiated };
    const search = (directions: Point[]): ComplexVector[] => solution.farField([e], directions)[0];
    return {
      converged: converged && (estimates ? (estimates[e].errorEstimate ?? Infinity) <= (problem.accuracy ?? 0) : true),
      unknowns,
      iterations: Math.max(...passes),
      residual,
      order,
      ...estimates?.[e],
      solver: { preconditioner: preconditionerOf(plan), compression: plan.compression, passes, orderReason },
      ...(wave
        ? crossSectionsOf(body, wave, balance, backward)
        : emissionOf(body, setting, excitation, balance, peakOf(rule, everywhere, search))),
      absorbedPower: Object.fromEntries(
        body.mesh.regions.map(({ name }, r) => [name, finiteOrNull(absorbed[r] * wattsOf(body, setting))]),
      ),
      farField: wanted.map((F, d) => ({
        ...this.angles[d],
        ...strength(squareOf(F)),
        F: inVolts(body, setting.wavenumber, this.directions[d], F).map(conventionOf(problem)),
      })),
      ...(partner !== undefined && { mueller: this.muellerValues([e, partner], patterns) }),
      probes: observers.probes.read(outcome.field, this.units),
    };
  }

  private muellerValues(pair: readonly number[], patterns: readonly Pattern[]): MuellerValue[] {
    const { problem, illuminations, discretization } = this.prepared;
    const { wavenumber } = this.setting;
    const convert = conventionOf(problem);
    const perAmplitude = complex.div(1, convert(problem.source.planeWave?.amplitude ?? [1, 0]));
    const waves = pair.flatMap((e) => illuminations[e].wave ?? []);
    return this.angles.map((angles, d) => {
      const responses = waves.map(({ polarization }, w) => ({
        polarization,
        F: times(
          perAmplitude,
          inVolts(discretization.body, wavenumber, this.directions[d], patterns[pair[w]].wanted[d]),
        ),
      }));
      const S = amplitudesOf(wavenumber, waves[0].incidence.direction, angles, responses);
      // Stokes parameters are measurable, and so the same under either convention.
      return { ...angles, S: [convert(S[0]), convert(S[1]), convert(S[2]), convert(S[3])], matrix: muellerOf(S) };
    });
  }
}
