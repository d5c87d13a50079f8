// A simulation by harmonics, against time steps on the same matrices and the same multigrid.
import { lagrange, prolongations } from "@proj/fem";
import { cg, combine, copy, copyLanes, linearCombination, norms, type Vectors, zeros } from "@proj/linalg";
import { box } from "@proj/mesh";
import { coarsen, constrainProlongations, vCycle } from "@proj/multigrid";
import { harmonicData, periodicDiffusion, simulate, synthesize } from "@proj/multiharmonic";
import { createRuntime, Scope } from "@proj/runtime";
import { Expression } from "@proj/study";
import type { Section } from "../../validate/src/report";
import { alternate, Targets } from "./measure";

const CELLS = 256;
const ACCURACY = 1e-3;
/** The slowest mode decays by the factor e in ten periods. */
const CAPACITY = 10 * 2 * Math.PI ** 2;
const SOURCE = "exp(-40*((x-0.5-0.2*cos(2*pi*t))^2 + (y-0.5-0.2*sin(2*pi*t))^2))";

function setUp(harmonics: number, scope: Scope) {
  const space = scope.own(lagrange(box({ min: [0, 0], max: [1, 1], cells: CELLS })));
  const system = scope.own(periodicDiffusion(space, { period: 1, harmonics, capacity: CAPACITY, diffusivity: 1 }));
  const { loads } = scope.own(
    harmonicData(space.mesh, [{ f: Expression.parse(SOURCE) }], { period: 1, harmonics, interpolate: true }),
  );
  const nested = constrainProlongations(
    prolongations(space).map((P) => scope.own(P)),
    system.free,
  ).map((P) => scope.own(P));
  return { system, loads, nested };
}

/** The state on the free dofs at the start of a period. */
function byHarmonics(harmonics: number, tolerance: number): Vectors {
  using scope = new Scope();
  const { system, loads, nested } = setUp(harmonics, scope);
  const { state } = scope.own(
    simulate(
      system,
      { loads },
      {
        tolerance,
        blocks: (A, B) => {
          const hierarchy = scope.own(coarsen(A, { shifted: B, prolongations: nested }));
          return { at: (shifts) => vCycle(hierarchy, { shifts }) };
        },
      },
    ),
  );
  return synthesize(system.restrict(state, scope), 1, [0]);
}

function errorOf(state: Vectors, exact: Vectors): number {
  const difference = zeros(exact);
  combine(1, state, -1, exact, difference);
  return norms(difference)[0] / norms(exact)[0];
}

/** Crank-Nicolson from rest. It is told when to stop by the exact answer, and gives up if that is out of its reach. */
function bySteps(steps: number, exact: Vectors): { periods: number; error: number } {
  using scope = new Scope();
  const { system, loads, nested } = setUp(8, scope);
  const A = scope.own(
    linearCombination([
      [CAPACITY * steps, system.mass],
      [0.5, system.stiffness],
    ]),
  );
  const preconditioner = scope.own(vCycle(scope.own(coarsen(A, { prolongations: nested }))));
  const sampled = synthesize(
    system.restrict(loads, scope),
    1,
    Array.from({ length: steps }, (_, j) => (j + 0.5) / steps),
  );
  const [y, b, ...work] = Array.from({ length: 2 + 2 * steps }, () => zeros(exact, scope));
  // Each solve starts from the change that the same step made a period ago.
  const [sources, changes] = [work.slice(0, steps), work.slice(steps)];
  for (const [j, source] of sources.entries()) copyLanes(sampled, source, [{ from: j, to: 0 }]);
  let [periods, error] = [0, 1];
  for (; error > ACCURACY && periods < 100; periods++) {
    sources.forEach((source, j) => {
      copy(source, b);
      system.stiffness.apply(y, b, { factor: -1, accumulate: true });
      cg(A, b, { preconditioner, solution: changes[j], tolerance: ACCURACY / 4 });
      combine(1, changes[j], 1, y);
    });
    error = errorOf(y, exact);
  }
  return { periods, error };
}

export async function stepping(): Promise<Section[]> {
  await createRuntime({ threads: 2 });
  const exact = byHarmonics(24, 1e-10);
  // Each side gets the coarsest of these settings that reaches the accuracy.
  const harmonics =
    [1, 2, 3, 4, 6, 8].find((count) => errorOf(byHarmonics(count, ACCURACY / 4), exact) <= ACCURACY) ?? 24;
  const steps = [8, 12, 16, 24, 32].find((count) => bySteps(count, exact).error <= ACCURACY) ?? 64;
  const timed = (work: () => { periods?: number; error: number }) => () => {
    const start = performance.now();
    return { ...work(), seconds: (performance.now() - start) / 1000 };
  };
  const [ours, theirs] = await alternate([
    timed(() => ({ error: errorOf(byHarmonics(harmonics, ACCURACY / 4), exact) })),
    timed(() => bySteps(steps, exact)),
  ]);
  const targets = new Targets();
  const rows = [
    [`${harmonics} harmonics`, ours.error.toExponential(1), ours.seconds.toFixed(2), "1"],
    [
      `${theirs.periods} periods of ${steps} steps`,
      theirs.error.toExponential(1),
      theirs.seconds.toFixed(2),
      targets.atLeast("Harmonics against time steps", theirs.seconds / ours.seconds, 20),
    ],
  ];
  return [
    {
      title: "Harmonics against Crank-Nicolson",
      header: ["Method", "Error", "Time (s)", "Ratio"],
      rows,
      failures: targets.failures,
    },
  ];
}
