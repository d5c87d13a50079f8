// The response of the state to what the discrete problem leaves out of its source and its fluxes.
import type { PeriodicData } from "@proj/fem";
import type { Estimation } from "./estimation";
import { type Gains, NO_RESPONSE, plus, type Response, smaller } from "./gains";
import type { ControlApproximation, Objective } from "./objective";
import type { BoundaryFlux } from "./problem";

const larger = (a: Response, b: Response): Response => ({
  l2: Math.max(a.l2, b.l2),
  energy: Math.max(a.energy, b.energy),
});

/** A flux of norm `size` is bounded through the trace inequality or through the transfer's share of the energy. */
export function toFlux(
  { domain, constants }: Estimation,
  gains: Gains,
  { facets }: BoundaryFlux,
  size: number,
): Response {
  if (size === 0) return NO_RESPONSE;
  const { mass, mixed } = constants.trace();
  const transfer = facets.reduce((least, facet) => Math.min(least, domain.conditions.transfer[facet]), Infinity);
  const byTrace = gains.respond({ l2: size * Math.sqrt(mass), mixed: size * Math.sqrt(2 * mixed), energy: 0 });
  return smaller(byTrace, gains.respond({ l2: 0, energy: size / Math.sqrt(transfer) }));
}

function toData(estimation: Estimation, gains: Gains, size: (data: PeriodicData) => number, further: number): Response {
  const { fluxes } = estimation;
  const { source } = estimation.problem;
  return plus(
    gains.respond({ l2: further + (source ? size(source) : 0), energy: 0 }),
    ...fluxes.map((flux) => toFlux(estimation, gains, flux, size(flux.data))),
  );
}

/** In the harmonics that are not kept, to the data there. */
export function tailResponse(estimation: Estimation): Response {
  const response = toData(estimation, estimation.gains(estimation.harmonics + 1), ({ tail }) => tail, 0);
  return plus(response, estimation.defect("tail"));
}

/** In any harmonics: to the error of integrating the data, and to a `further` source of that norm. */
export function errorResponse(estimation: Estimation, further: number = 0): Response {
  const [steady, varying] = [0, 1].map((k) => toData(estimation, estimation.gains(k), ({ error }) => error, further));
  return larger(steady, varying);
}

/** The least and the greatest cost of the harmonics that are not kept, and the cost of leaving them alone. */
export function tailCosts(
  estimation: Estimation,
  objective: Objective,
  regularization: number,
  { limits }: ControlApproximation,
): { lower: number; upper: number; value: number } {
  const target = objective.size("tail");
  const gains = estimation.gains(estimation.harmonics + 1);
  const free = tailResponse(estimation);
  const [dual, primal] = [limits?.multiplierTail, limits?.controlTail].map((square = 0) =>
    objective.seen(plus(free, objective.driven(gains, Math.sqrt(square)))),
  );
  // Every control leaves this share of the misfit's cost, as the state hardly follows at these frequencies.
  const reach = objective.seen(objective.driven(gains, 1));
  const kept = regularization / (regularization + reach ** 2);
  return {
    lower: (kept * Math.max(0, target - dual) ** 2) / 2,
    upper: (target + primal) ** 2 / 2,
    value: target ** 2 / 2,
  };
}
