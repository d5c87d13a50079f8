// Whether the boundary operators of a list of frequencies are interpolated from a table.
import { bandCost } from "@proj/coupling";
import { memoryLimit } from "@proj/runtime";
import type { Discretization } from "./discretization";
import type { Plan } from "./plan";
import type { SolverSettings } from "./settings";

const MOST_BYTES = 2 ** 31;
/** What interpolating costs, in assemblies, for each one in the table. */
const INTERPOLATION = 0.015;
/** Fewer assemblies saved are not worth the memory. */
const LEAST_SAVED = 4;

/** The plans with the band that saves the most assemblies, if there is one. `wavenumbers` are all that will be solved. */
export function withBand(
  plans: readonly Plan[],
  discretization: Discretization,
  wavenumbers: readonly number[],
  settings: SolverSettings,
): Plan[] {
  const suits = (plan: Plan): boolean => plan.compression === "none" && plan.carries;
  if (wavenumbers.length <= LEAST_SAVED || !plans.every(suits)) return [...plans];
  const tolerance = Math.min(1e-9, Math.max(1e-14, settings.tolerance / 10));
  const top = wavenumbers.reduce((most, k) => Math.max(most, k));
  let best: { highest: number; bytes: number; saved: number } | undefined;
  for (let highest = top; highest > top / 20; highest *= 0.8) {
    const { assemblies, bytes } = bandCost(discretization.boundary, { highest, tolerance });
    const saved = wavenumbers.filter((k) => k <= highest).length * (1 - INTERPOLATION * assemblies) - assemblies;
    if (bytes <= Math.min(MOST_BYTES, memoryLimit() / 8) && saved > (best?.saved ?? LEAST_SAVED))
      best = { highest, bytes, saved };
  }
  if (!best) return [...plans];
  const { highest, bytes } = best;
  return plans.map((plan) => ({ ...plan, band: { highest, tolerance }, bytes: plan.bytes + bytes }));
}
