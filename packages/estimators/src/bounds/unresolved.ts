// The response of the state to what the discrete problem leaves out of its source and its fluxes.
import type { PeriodicData } from "@proj/fem";
import type { Estimation } from "./estimation";
import { type Gains, NO_RESPONSE, plus, type Response, smaller } from "./gains";
import type { BoundaryFlux } from "./problem";

const larger = (a: Response, b: Response): Response => ({
  l2: Math.max(a.l2, b.l2),
  energy: Math.max(a.energy, b.energy),
});

/** A flux of norm `size` is bounded through the trace inequality or through the transfer's share of the energy. */
function toFlux({ domain, constants }: Estimation, gains: Gains, { facets }: BoundaryFlux, size: number): Response {
  if (size === 0) return NO_RESPONSE;
  const { mass, mixed } = constants.trace();
  const transfer = facets.reduce((least, facet) => Math.min(least, domain.conditions.transfer[facet]), Infinity);
  const byTrace = gains.respond({ l2: size * Math.sqrt(mass), mixed: size * Math.sqrt(2 * mixed), energy: 0 });
  return smaller(byTrace, gains.respond({ l2: 0, energy: size / Math.sqrt(transfer) }));
}

function toData(estimation: Estimation, gains: Gains, size: (data: PeriodicData) => number, further: number): Response {
  const { source, fluxes = [] } = estimation.problem;
  return plus(
    gains.respond({ l2: further + (source ? size(source) : 0), energy: 0 }),
    ...fluxes.map((flux) => toFlux(estimation, gains, flux, size(flux.data))),
  );
}

/** In the harmonics that are not kept, to the data there. */
export function tailResponse(estimation: Estimation): Response {
  const response = toData(estimation, estimation.gains(estimation.harmonics + 1), ({ tail }) => tail, 0);
  return plus(response, estimation.problem.boundaryDefect?.tail ?? NO_RESPONSE);
}

/** In any harmonics: to the error of integrating the data, and to a `further` source of that norm. */
export function errorResponse(estimation: Estimation, further: number = 0): Response {
  const [steady, varying] = [0, 1].map((k) => toData(estimation, estimation.gains(k), ({ error }) => error, further));
  return larger(steady, varying);
}
