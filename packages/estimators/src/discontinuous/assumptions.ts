// What a guarantee rests on, and whether it can be seen to fail.
import { type AnySpace, cellRule, discontinuous, type QuadratureRule } from "@proj/fem";
import { Scope } from "@proj/runtime";
import { overCells } from "./cells";
import { type EnergyConstants, floatingCells } from "./constants";
import { boundaryPart } from "./faces";
import type { DiscreteField, Setting } from "./setting";

/** Boundary values that are missed by less than this share of the largest value are met, but for rounding. */
const ROUNDING = 1e-10;
/** An error of the data matters once it may move the solution by this share of the upper bound. */
const NEGLIGIBLE = 1e-3;

/** Rules that differ by this share of the data's size have not seen its shape. */
const GROSS = 0.1;

interface Doubts {
  /** A sentence for each assumption that fails. */
  readonly caveats: string[];
  readonly resolved: boolean;
}

/** `poincare` has that constant of each cell. */
type Constants = EnergyConstants & { readonly poincare: Float64Array };

const largest = (values: Float64Array): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const shown = (value: number): number => Number(value.toPrecision(2));

function missedValues(setting: Setting, v: DiscreteField): string[] {
  using scope = new Scope();
  const fixed = boundaryPart(setting, "fixed", setting.ruleDegree(v.space), scope);
  const miss = fixed ? largest(fixed.value(v).map((value, p) => value - fixed.given[p])) : 0;
  return miss > ROUNDING * largest(v.values)
    ? [
        `The conforming function misses the boundary values by up to ${shown(miss)}, so the upper bound is an estimate. Project onto a degree that holds them.`,
      ]
    : [];
}

interface Integrals {
  readonly measures: Float64Array;
  /** Against the function of each corner. Means alone would miss data that is odd about the middle, as rules are even. */
  readonly moments: Float64Array;
  readonly data: Float64Array;
}

/** For each cell, its measure and the integrals of the source, and the same of its free faces and the flux. */
function totals(setting: Setting, linear: AnySpace, rule: QuadratureRule, degree: number): Integrals[] {
  using scope = new Scope();
  const [inside, outside] = [0, 1].map(() => ({
    measures: new Float64Array(setting.mesh.cellCount),
    loads: scope.f64(linear.size).fill(0),
  }));
  overCells(setting, rule, (cells) => {
    const one = cells.planes(1).fill(1);
    cells.integrate(inside.measures, one, one);
    cells.addLoads(linear, "value", cells.source(), inside.loads);
  });
  const open = boundaryPart(setting, "free", degree, scope);
  open?.integrate(outside.measures, () => 1);
  open?.addLoads(linear, "value", open.given, outside.loads);
  return [inside, outside].map(({ measures, loads }) => {
    const [moments, data] = [new Float64Array(linear.size), new Float64Array(measures.length)];
    for (let slot = 0; slot < moments.length; slot++) {
      moments[slot] = loads[linear.cellDofs[slot]];
      data[Math.floor(slot / linear.element.size)] += moments[slot];
    }
    return { measures, moments, data };
  });
}

/** About the norms of the change of the data between two rules: of its means, and of the rest with a weight on each cell. */
function change(used: Integrals, finer: Integrals, weights?: Float64Array): [means: number, rest: number] {
  const corners = used.moments.length / used.measures.length;
  let [means, rest] = [0, 0];
  used.measures.forEach((measure, cell) => {
    if (measure === 0) return;
    const total = used.data[cell] - finer.data[cell];
    const weight = weights?.[cell] ?? 1;
    means += total ** 2 / measure;
    for (let k = corners * cell; k < corners * (cell + 1); k++)
      rest += (weight * (corners * (used.moments[k] - finer.moments[k]) - total)) ** 2 / measure;
  });
  return [Math.sqrt(means), Math.sqrt(rest)];
}

function doubtfulData(setting: Setting, { friedrichs, trace, poincare }: Constants, upper: number): Doubts {
  const { mesh, method, data } = setting;
  if (!data.source && !data.flux) return { caveats: [], resolved: true };
  const degree = setting.ruleDegree();
  using linear = discontinuous(mesh, { degree: 1 });
  const [used, finer] = [
    totals(setting, linear, setting.rule(), degree),
    totals(setting, linear, cellRule(mesh, degree + 2), degree + 2),
  ];
  const [means, rest] = change(used[0], finer[0], poincare);
  const flux = Math.hypot(...change(used[1], finer[1]));
  const sizeOf = ({ data: sums, measures }: Integrals): number =>
    Math.sqrt(sums.reduce((total, sum, cell) => total + (measures[cell] && sum ** 2 / measures[cell]), 0));
  const size = friedrichs * sizeOf(used[0]) + trace * sizeOf(used[1]);
  const [disagreement, noise] = [friedrichs * means + rest + trace * flux, ROUNDING * size];
  const matters = (effect: number): boolean => effect > NEGLIGIBLE * upper + noise;
  const doubts = matters(disagreement)
    ? [
        `Rules of degree ${degree} and ${degree + 2} disagree about the data, so both bounds are estimates. Raise the data's \`degree\`, or refine the mesh.`,
      ]
    : [];
  for (const cells of floatingCells(method)) {
    const over = (values: Float64Array): number => cells.reduce((sum, cell) => sum + values[cell], 0);
    const imbalance = over(finer[0].data) + over(finer[1].data);
    if (matters((friedrichs * Math.abs(imbalance)) / Math.sqrt(over(used[0].measures))))
      doubts.push(
        `The data of a part with flux conditions all round adds up to ${shown(imbalance)}, so there is no solution. Make it balance.`,
      );
  }
  return { caveats: doubts, resolved: disagreement <= GROSS * Math.max(size, upper) };
}

export function doubtsOf(setting: Setting, v: DiscreteField, constants: Constants, upper: number): Doubts {
  const { caveats, resolved } = doubtfulData(setting, constants, upper);
  return { caveats: [...missedValues(setting, v), ...caveats], resolved };
}
