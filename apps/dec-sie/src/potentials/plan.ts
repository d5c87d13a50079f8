import { totalMeasure } from "@proj/mesh";
import { memoryLimit } from "@proj/runtime";
import type { PluginPreconditioner } from "@proj/study";
import { type BoundaryPlan, planBoundary } from "./compression";
import { type Demand, estimatedFactor, footprint, type Method, work } from "./cost";
import type { Discretization } from "./discretization";
import type { ExteriorPlan } from "./exterior-plan";
import { largestPermittivity, type Scene } from "./scene";
import type { SolverSettings } from "./settings";

/** How a run is to be solved, and what that takes. */
export interface Plan extends ExteriorPlan {
  readonly preconditioner: Method;
  /** It takes the place of the AMLI cycle. */
  readonly plugin?: PluginPreconditioner;
  /** Whether phi is preconditioned by its Schur complement, at the price of a third solver. */
  readonly schur: boolean;
  /** About how many nodes the level has on which a multilevel method solves exactly. */
  readonly coarseNodes: number;
  /** The degree of that level's elements. */
  readonly coarseDegree: 1 | 2;
  /** See `SeriesOptions`. */
  readonly krylov: { readonly passes: number; readonly restart: number; readonly lanes: number; readonly kept: number };
  /** Whether its matrices stay for the next run, and how many solutions do. */
  readonly carries: boolean;
  readonly neighbours: number;
}

const [LEAST_RESTART, MOST_RESTART] = [30, 400];
/** Vectors beside the basis, for each lane. */
const WORK = 12;
const MOST_KEPT = 256;
/** Earlier runs whose solutions make a first guess. */
const NEIGHBOURS = 8;
/** A run that takes more than this share of the memory leaves nothing behind, so that the next one has it all. */
const CARRIED_SHARE = 0.25;
const COARSE = { perWavelength: 12, least: 1000, most: 20000 };
/** A factor this cheap is always taken: it is the more robust. */
const CHEAP_FLOPS = 1e9;

/**
 * The radiating part of a is of order k, and the load of phi of order |eps|. Where these differ much, a small residual
 * says little of a, and each further pass gains another factor of the tolerance.
 */
function passesFor(scene: Scene, tolerance: number): number {
  const contrast = largestPermittivity(scene);
  if (scene.k >= 0.1 && contrast <= 100) return 1;
  const [least, digits] = contrast > 1e10 ? [3, 24] : [2, 16];
  // A loose tolerance takes more passes to gain as many digits.
  return Math.max(least, Math.ceil(digits / Math.max(1, Math.round(-Math.log10(tolerance)))));
}

/** It saves about 40% of the iterations in a dielectric that is wavelengths across, and little in any other body. */
function wantsSchur(scene: Scene): boolean {
  const { k, permittivities } = scene;
  return k >= 1.5 && largestPermittivity(scene) <= 100 && permittivities.some(([re]) => k * k * (re - 1) >= 20);
}

type Needs = Demand &
  Pick<Plan, "schur" | "coarseDegree"> & { readonly boundary: BoundaryPlan; readonly reuse: boolean };

function demandOf(discretization: Discretization, scene: Scene, settings: SolverSettings, excitations: number): Needs {
  const { body, sizes, order } = discretization;
  const inner = scene.k * Math.sqrt(largestPermittivity(scene));
  const wanted = totalMeasure(body.mesh) * ((COARSE.perWavelength * inner) / (2 * Math.PI)) ** 3;
  // Cells of a high order may be too long for linear elements to follow the wave at all.
  const quadraticNodes = sizes.vertices + sizes.edges;
  const coarseDegree = order > 2 && wanted > 4 * sizes.vertices && quadraticNodes <= 2 * COARSE.most ? 2 : 1;
  const coarseNodes =
    coarseDegree === 2 ? quadraticNodes : Math.min(Math.max(wanted, COARSE.least), COARSE.most, sizes.nodes / 10);
  // Counts grow with the waves across the body, and near the plasmons between -1 and 0. The cycles add to them the more,
  // the less their coarse level resolves the wave.
  const plasmons = scene.permittivities.some(([re, im]) => Math.hypot(re + 0.5, im) < 1);
  const waves = scene.k * Math.sqrt(scene.permittivities.reduce((most, [re]) => Math.max(most, re), 1));
  const direct = 12 + waves + 0.4 * waves ** 2 + (plasmons ? 60 : 0);
  const cycles =
    direct + 8 + (plasmons ? 60 : 0) + Math.min(300, 2 * inner ** 2 * Math.min(1, (0.05 * wanted) / coarseNodes));
  const tensor = scene.media.some((medium) => medium.entries > 1);
  const schur = !tensor && wantsSchur(scene);
  return {
    sizes,
    order,
    blocks: tensor ? 4 : 2 + Number(schur),
    schur,
    excitations,
    passes: passesFor(scene, settings.tolerance),
    iterations: { direct, multigrid: cycles, amli: cycles },
    coarseNodes,
    coarseDegree,
    reuse: settings.reuse,
    boundary: planBoundary(discretization, scene, settings),
  };
}

/** Shares out the memory that the matrices leave among the vectors of GMRES and the solutions that are kept. */
function planWith(preconditioner: Method, demand: Needs, fixed: number): Plan {
  const { sizes, excitations, passes, coarseNodes, coarseDegree, schur } = demand;
  const { compression } = demand.boundary;
  const vector = 64 * (sizes.nodes + sizes.boundaryNodes);
  const perStep = preconditioner === "amli" ? 2 : 1;
  const expected = Math.min(MOST_RESTART, demand.iterations[preconditioner]);
  const free = Math.max(0, 0.8 * memoryLimit() - fixed) / vector;
  // A solve that takes far more iterations than expected restarts before it has doubled the memory.
  const alone = Math.max(fixed / vector, 2 * perStep * expected + WORK);
  // Four lanes are worth more memory: the boundary products then cost about half as much for each.
  const room = Math.min(free, excitations >= 4 ? 2 * alone : alone);
  const lanes = [4, 2].find((n) => n <= excitations && n * (perStep * expected + WORK) <= 0.7 * room) ?? 1;
  const affordable = (room / lanes - WORK) / perStep;
  const restart = Math.round(Math.min(MOST_RESTART, Math.max(LEAST_RESTART, affordable)));
  const kept = Math.floor(Math.max(0, Math.min(excitations - lanes, MOST_KEPT, fixed / vector, (free - room) / 2)));
  // Each solution that is kept takes two vectors, but a family of low rank fills only some of the places.
  const bytes = fixed + vector * (lanes * (perStep * Math.min(restart, expected) + WORK) + kept + Math.min(kept, 32));
  const carries = demand.reuse && bytes <= CARRIED_SHARE * memoryLimit();
  // A neighbour takes three vectors while it is used.
  const runs = Math.min(NEIGHBOURS, Math.floor(bytes / (9 * vector * excitations)));
  const neighbours = carries ? runs * excitations : 0;
  const krylov = { passes, restart, lanes, kept };
  return { preconditioner, compression, schur, coarseNodes, coarseDegree, krylov, carries, neighbours, bytes };
}

export function planFor(discretization: Discretization, scene: Scene, settings: SolverSettings, excitations = 1): Plan {
  const { preconditioner } = settings;
  if (typeof preconditioner !== "string")
    return {
      ...planFor(discretization, scene, { ...settings, preconditioner: "amli" }, excitations),
      plugin: preconditioner,
    };
  const demand = demandOf(discretization, scene, settings, excitations);
  const method = preconditioner === "amli" ? "amli" : "multigrid";
  const coarse = estimatedFactor(demand.sizes, demand.coarseNodes);
  const cycles = planWith(method, demand, footprint(demand, method, coarse));
  if (preconditioner === method) return cycles;

  // Ordering takes long, so a rough figure first rules out a factor that is far too large or too slow.
  const budget = work(demand, method, coarse) + CHEAP_FLOPS;
  const rough = estimatedFactor(demand.sizes);
  const roughly = planWith("direct", demand, footprint(demand, "direct", rough));
  if (Math.min(roughly.bytes / 2, cycles.bytes) > memoryLimit() || roughly.bytes > 3 * memoryLimit())
    return preconditioner === "direct" ? roughly : cycles;
  if (preconditioner === "auto" && work(demand, "direct", rough) > 1.5 * budget) return cycles;

  const { analysis } = discretization;
  const factor = { flops: analysis.flops, bytes: analysis.factorBytes("complex"), peak: analysis.bytes("complex") };
  const direct = planWith("direct", demand, footprint(demand, "direct", factor));
  const pays = work(demand, "direct", factor) < budget && direct.bytes < 0.7 * memoryLimit();
  return preconditioner === "direct" || pays ? direct : cycles;
}

export const preconditionerOf = ({ plugin, preconditioner }: Plan): string => plugin?.name ?? preconditioner;

/** For the details that `check` prints. */
export function describePlans(plans: readonly Plan[]): Record<string, string> {
  const all = (of: (plan: Plan) => string): string => [...new Set(plans.map(of))].join(" and ");
  return {
    preconditioner: all(preconditionerOf),
    "boundary operators": all(({ compression, band }) =>
      compression === "none"
        ? `dense${band ? ", interpolated between frequencies" : ""}`
        : `compressed to ${compression.toExponential()}`,
    ),
  };
}
