// What the bounds on a discontinuous solution cost, beside the solve.
import { conforming, discontinuousBounds, fluxes, witnesses } from "@proj/estimators";
import { discontinuous, interiorPenalty, raviartThomas } from "@proj/fem";
import { diagonalMatrix, type SparseMatrix } from "@proj/linalg";
import { amli, discontinuousSplitting } from "@proj/precond-amli";
import { Scope } from "@proj/runtime";
import { fluxAmli } from "../../validate/src/dg-bounds";
import { EXAMPLES, unitGrid } from "../../validate/src/dg-cases";
import type { Section } from "../../validate/src/report";
import { Targets } from "./measure";

const jacobi = (matrix: SparseMatrix): SparseMatrix => diagonalMatrix(matrix.diagonal().map((entry) => 1 / entry));
const { sin, PI } = Math;
const data = { source: (x: number, y: number): number => 8 * PI * PI * sin(2 * PI * x) * sin(2 * PI * y) };

function timed<T>(work: () => T): [seconds: number, result: T] {
  const start = performance.now();
  const result = work();
  return [(performance.now() - start) / 1000, result];
}

/** Every step has a cost that is linear in the unknowns. */
function measure(cells: number): { solve: number; upper: number; both: number; row: string[] } {
  using scope = new Scope();
  const space = scope.own(discontinuous(unitGrid(cells)));
  const [solve, { method, u }] = timed(() => {
    const form = scope.own(interiorPenalty(space, { penalty: 10 }));
    using matrix = form.matrix();
    using cycle = amli(matrix, { splitting: discontinuousSplitting(form) });
    return { method: form, u: cycle.solve(form.loads(data), { tolerance: 1e-8 }).solution.data };
  });
  const cheap = {
    conforming: conforming.averaged(),
    flux: fluxes.minimised({ space: raviartThomas, preconditioner: fluxAmli, sweeps: 1 }),
  };
  // The error of a solved system oscillates from cell to cell, so a few local steps find it.
  const witness = witnesses.maximised({ preconditioner: jacobi, maxIterations: 5 });
  const [upper] = timed(() => discontinuousBounds(method, data, u, { ...cheap, witness: false }));
  const [both, bounds] = timed(() => discontinuousBounds(method, data, u, { ...cheap, witness }));
  const error = method.norm(u, EXAMPLES.sines.exact, 4);
  if (!(bounds.lower <= error && error <= bounds.upper)) throw new Error(`The bounds miss the error ${error}.`);
  const ratios = [upper / solve, both / solve, bounds.lower / error, bounds.upper / error];
  const row = [
    `${cells}²`,
    String(space.size),
    ...[solve, ...ratios].map((each) => each.toFixed(2)),
    bounds.iterations.join(),
  ];
  return { solve, upper, both, row };
}

export async function majorant(sizes: readonly number[] = [64, 128, 256]): Promise<Section[]> {
  const targets = new Targets();
  measure(64);
  const runs = sizes.map(measure);
  const perCell = runs.map(({ both }, k) => both / sizes[k] ** 2);
  return [
    {
      title: "Bounds on a discontinuous solution",
      header: [
        "Cells",
        "Unknowns",
        "Solve (s)",
        "Upper bound / solve",
        "Both bounds / solve",
        "Lower / error",
        "Upper / error",
        "AMLI steps for the flux",
        "Time per unknown, over the first",
      ],
      rows: runs.map(({ row }, k) => [
        ...row,
        targets.atMost(`${row[0]}, time of the bounds per unknown`, perCell[k] / perCell[0], 2),
      ]),
      failures: targets.failures,
    },
  ];
}
