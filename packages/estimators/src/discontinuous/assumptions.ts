// What a guarantee rests on, and whether it can be seen to fail.
import { cellRule, type QuadratureRule } from "@proj/fem";
import { Scope } from "@proj/runtime";
import { overCells } from "./cells";
import { type EnergyConstants, floatingCells } from "./constants";
import { boundaryPart } from "./faces";
import type { DiscreteField, Setting } from "./setting";

/** Boundary values that are missed by less than this share of the largest value are met, but for rounding. */
const ROUNDING = 1e-10;
/** An error of the data matters once it may move the solution by this share of the upper bound. */
const NEGLIGIBLE = 1e-3;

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

/** For each cell, its measure and the integral of the source, and the same of its free faces and the flux. */
function totals(
  setting: Setting,
  rule: QuadratureRule,
  degree: number,
): { measures: Float64Array; data: Float64Array }[] {
  using scope = new Scope();
  const [inside, outside] = [0, 1].map(() => ({
    measures: new Float64Array(setting.mesh.cellCount),
    data: new Float64Array(setting.mesh.cellCount),
  }));
  overCells(setting, rule, (cells) => {
    const one = cells.planes(1).fill(1);
    cells.integrate(inside.measures, one, one);
    cells.integrate(inside.data, one, cells.source());
  });
  const open = boundaryPart(setting, "free", degree, scope);
  open?.integrate(outside.measures, () => 1);
  open?.integrate(outside.data, (p) => open.given[p]);
  return [inside, outside];
}

function doubtfulData(setting: Setting, { friedrichs, trace }: EnergyConstants, upper: number): string[] {
  const { mesh, method, data } = setting;
  if (!data.source && !data.flux) return [];
  const degree = setting.ruleDegree();
  const [used, finer] = [
    totals(setting, setting.rule(), degree),
    totals(setting, cellRule(mesh, degree + 2), degree + 2),
  ];
  const size = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);
  // Each is the norm of a change of the data that is constant on each cell or face.
  const [source, flux] = used.map(({ measures, data: integrals }, k) =>
    Math.sqrt(size(measures.map((measure, cell) => measure && (integrals[cell] - finer[k].data[cell]) ** 2 / measure))),
  );
  const noise =
    ROUNDING * friedrichs * Math.sqrt(size(used[0].data.map((sum, cell) => sum ** 2 / used[0].measures[cell])));
  const matters = (change: number): boolean => change > NEGLIGIBLE * upper + noise;
  const doubts = matters(friedrichs * source + trace * flux)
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
  return doubts;
}

/** A sentence for each assumption that fails. */
export function caveatsOf(setting: Setting, v: DiscreteField, constants: EnergyConstants, upper: number): string[] {
  return [...missedValues(setting, v), ...doubtfulData(setting, constants, upper)];
}
