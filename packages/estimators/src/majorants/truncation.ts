import type { PeriodicData } from "@proj/fem";
import type { Mesh } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { Domain } from "../residual/domain";
import { Residual } from "../residual/residual";

/** Entry N is the squared norm, over space and one period, of the harmonics beyond N. A list is a vector's components. */
export function truncationRemainders(mesh: Mesh, data: PeriodicData | readonly PeriodicData[]): number[] {
  const components = [data].flat();
  if (new Set(components.map(({ spectrum }) => `${spectrum.period} ${spectrum.harmonics}`)).size !== 1)
    throw new InputError("The components do not share one spectrum.", "Give each the same period and harmonics.");
  const { period, harmonics } = components[0].spectrum;
  using domain = new Domain(mesh, { diffusivity: 1, capacity: 0 });
  const remainders = [components.reduce((sum, { tail }) => sum + tail ** 2, 0)];
  for (let k = harmonics; k > 0; k--) {
    using scope = new Scope();
    const squares = components.map(
      (each) => scope.own(new Residual(domain, { lanes: 1, data: each.project([k], scope) })).integrate().squared[0],
    );
    remainders.unshift(squares.reduce((sum, square) => sum + (period / 2) * square, remainders[0]));
  }
  return remainders;
}

/** The fewest harmonics whose remainder is within the tolerance. Of a target, the others cost at most half of that. */
export function sufficientHarmonics(remainders: readonly number[], tolerance: number): number {
  const harmonics = remainders.findIndex((remainder) => remainder <= tolerance);
  if (harmonics >= 0) return harmonics;
  throw new InputError(
    `${remainders.length - 1} harmonics leave ${remainders.at(-1)}, which is not within ${tolerance}.`,
    "Analyse the data with more harmonics, or raise the tolerance.",
  );
}
