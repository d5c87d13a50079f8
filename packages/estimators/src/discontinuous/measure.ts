// The integrals that the bounds are made of, cell by cell.
import { Scope } from "@proj/runtime";
import { type Cells, overCells, stateOf } from "./cells";
import type { ConformingField } from "./choice";
import { boundaryPart } from "./faces";
import type { DiscreteField, Setting } from "./setting";
import { ruleOnPieces } from "./subdivision";

/** What is left of the equations when a function u and the flux y are put in. All but the last are squared norms. */
export interface Residuals {
  /** Of y - A grad u, in the inverse of A. */
  readonly distance: Float64Array;
  /** Of the mean of f - c u + div y on each cell, and of the rest. */
  readonly mean: Float64Array;
  readonly oscillation: Float64Array;
  /** Of y . n - g + transfer u, on the free faces. */
  readonly boundary: Float64Array;
  /** The weak residual of u, tested with the witness. */
  readonly tested: Float64Array;
}

export interface Measured {
  readonly ofSolution: Residuals;
  readonly ofConforming: Residuals;
  /** The energy of the solution less the conforming function, and that of the witness. */
  readonly gap: Float64Array;
  readonly witness: Float64Array;
}

export function measure(
  setting: Setting,
  v: ConformingField,
  y: DiscreteField,
  w: DiscreteField | undefined,
): Measured {
  using scope = new Scope();
  const { mesh, conductor, method, solution: u } = setting;
  const sums = (): Float64Array => new Float64Array(mesh.cellCount);
  const [ofSolution, ofConforming] = [u, v].map(
    (): Residuals => ({ distance: sums(), mean: sums(), oscillation: sums(), boundary: sums(), tested: sums() }),
  );
  const [gap, witness] = [sums(), sums()];

  function visit(cells: Cells, ...terms: DiscreteField[]): void {
    const [flux, divergence] = [cells.value(y, mesh.dimension), cells.divergence(y)];
    const test = w && { value: cells.value(w), gradient: cells.gradient(w) };
    const [own, joined] = [stateOf(setting, cells, u), stateOf(setting, cells, ...terms)];
    const addEnergy = (to: Float64Array, value: Float64Array, gradient: Float64Array): void => {
      cells.integrate(to, cells.times(conductor.tensor, gradient), gradient);
      cells.integrate(to, value, value, method.reaction);
    };
    addEnergy(gap, cells.add(own.value, -1, joined.value), cells.add(own.gradient, -1, joined.gradient));
    if (test) addEnergy(witness, test.value, test.gradient);
    for (const [state, residuals] of [
      [own, ofSolution],
      [joined, ofConforming],
    ] as const) {
      if (test) {
        cells.integrate(residuals.tested, state.source, test.value);
        cells.integrate(residuals.tested, state.flux, test.gradient, -1);
      }
      const mismatch = cells.add(state.flux, -1, flux);
      cells.integrate(residuals.distance, cells.times(conductor.inverse, mismatch), mismatch);
      const imbalance = cells.add(state.source, 1, divergence);
      const mean = cells.takeMean(imbalance);
      cells.integrate(residuals.mean, mean, mean);
      cells.integrate(residuals.oscillation, imbalance, imbalance);
    }
  }

  const spaces = [v, y, w ?? v].map(({ space }) => space);
  const rule = setting.rule(...spaces);
  const { parts, corrections } = v.subdivision ?? {};
  if (!parts || !corrections) overCells(setting, rule, (cells) => visit(cells, v));
  else {
    for (const m of new Set(parts))
      overCells(
        setting,
        ruleOnPieces(setting, rule, m),
        (cells) => visit(cells, v, corrections[m - 1]),
        (cell) => parts[cell] === m,
      );
  }

  const open = boundaryPart(setting, "free", setting.ruleDegree(...spaces), scope);
  if (open) {
    const [normal, own, joined, test] = [open.normal(y), open.value(u), open.value(v), w && open.value(w)];
    open.integrate(gap, (p) => open.transfer[p] * (own[p] - joined[p]) ** 2);
    if (test) open.integrate(witness, (p) => open.transfer[p] * test[p] ** 2);
    for (const [field, residuals] of [
      [u, ofSolution],
      [v, ofConforming],
    ] as const) {
      const wanted = open.wanted(field);
      open.integrate(residuals.boundary, (p) => (wanted[p] - normal[p]) ** 2);
      if (test) open.integrate(residuals.tested, (p) => wanted[p] * test[p]);
    }
  }
  return { ofSolution, ofConforming, gap, witness };
}
