import { complex } from "@proj/linalg";
import { totalMeasure } from "@proj/mesh";
import { type Progress, Scope } from "@proj/runtime";
import { integrateRows } from "../generated/supplied";
import { type GreensFunction, waveOf } from "../green/green";
import { Tape } from "../green/tape";
import { ENTRY } from "../layout";
import { type PairQuadrature, pairScratch, ruleTables } from "../quadrature/pair-rules";
import type { Panels } from "../surface/panels";
import { requireResolved, type Target } from "./strips";

/** Trial cells in one batch. */
const CELLS = 512;
const DOUBLES = ENTRY / 8;

function addRow({ operator, factors }: Target, row: number, entries: Float64Array): void {
  const { values, imaginary } = operator.row(row);
  factors.map(complex.of).forEach(([re, im], term) => {
    if (re === 0 && im === 0) return;
    for (let j = 0, k = 2 * term; j < values.length; j++, k += DOUBLES) {
      values[j] += re * entries[k] - im * entries[k + 1];
      if (imaginary) imaginary[j] += re * entries[k + 1] + im * entries[k];
    }
  });
}

/** Adds its combination to each target, for a Green's function that the user supplies. No symmetry is assumed. */
export function addSupplied(
  panels: Panels,
  green: GreensFunction,
  quadrature: PairQuadrature,
  targets: readonly Target[],
  progress?: Progress,
): void {
  using scope = new Scope();
  const { test, trial, tables, flat } = panels;
  const { functions, degree } = tables;
  const { mesh } = panels.space;
  const area = totalMeasure(mesh);
  const tape = scope.own(new Tape(green, panels.origin));
  const width = DOUBLES * trial.size;
  const [rows, unresolved] = [scope.f64(functions * width), scope.f64(1)];
  const common = {
    ...tables,
    ...quadrature,
    ...ruleTables(degree, quadrature, scope),
    ...waveOf(green),
    flat,
    trialBasis: trial.basis,
    trialDofs: trial.cellDofs,
    columns: trial.size,
    rows,
    unresolved,
    scratch: pairScratch(functions, quadrature),
  };
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    progress?.(cell / mesh.cellCount);
    rows.fill(0);
    for (let from = 0; from < mesh.cellCount; from += CELLS) {
      const to = Math.min(mesh.cellCount, from + CELLS);
      tape.run(from, to, (first, last, args) => integrateRows({ ...common, ...args, cell, first, last }));
    }
    requireResolved(unresolved, Int32Array.of(cell), area);
    for (let i = 0; i < functions; i++)
      for (const target of targets) addRow(target, test.cellDofs[cell * functions + i], rows.subarray(i * width));
  }
}
