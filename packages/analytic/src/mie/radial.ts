// The radial factor of one multipole in a layered sphere. Only ratios of Riccati-Bessel functions appear, as in Yang
// (2003), so thick absorbing layers and tiny spheres neither overflow nor cancel.
import { type Complex, complex } from "@proj/linalg";
import type { Riccati } from "../special/riccati";

const { abs, add, div, exp, mul, neg, sub } = complex;

/** f and r f' / w, with w = eps for electric multipoles and mu for magnetic ones. Both are continuous. */
export interface RadialState {
  readonly value: Complex;
  readonly flux: Complex;
}

/** One layer as one multipole sees it. The innermost has no `inner` radius, unless it coats a conductor. */
export interface Shell {
  readonly weight: Complex;
  readonly inner?: Riccati;
  readonly outer: Riccati;
}

/** The state at the radius where the Riccati-Bessel functions are those given. */
export type RadialFunction = (at: Riccati) => RadialState;

export interface Multipole {
  /** Outside, f = psi - coefficient xi. */
  readonly coefficient: Complex;
  /** The total field at the surface, over the value of psi there. */
  readonly surface: RadialState;
  /** The total field in each layer, and last the scattered field outside. */
  readonly pieces: readonly RadialFunction[];
}

const scaled = (factor: Complex, { value, flux }: RadialState): RadialState => ({
  value: mul(factor, value),
  flux: mul(factor, flux),
});

function superpose(regular: Complex, outgoing: Complex, at: Riccati, weight: Complex): RadialState {
  return {
    value: add(regular, outgoing),
    flux: div(add(mul(regular, at.psi.slope), mul(outgoing, at.xi.slope)), weight),
  };
}

/** Continues a state from the inner radius through a shell, times `damping`, which takes out the growth on the way. */
function cross({ weight, inner, outer }: Shell, start: RadialState): { piece: RadialFunction; damping: Complex } {
  const regular = (at: Riccati): Complex => exp(sub(at.psi.log, outer.psi.log));
  if (!inner) return { piece: (at) => superpose(regular(at), [0, 0], at, weight), damping: [0, 0] };
  const slope = mul(weight, start.flux);
  const wronskian = sub(inner.xi.slope, inner.psi.slope);
  const alpha = div(sub(mul(inner.xi.slope, start.value), slope), wronskian);
  const beta = div(sub(slope, mul(inner.psi.slope, start.value)), wronskian);
  const damping = regular(inner);
  const outgoing = (at: Riccati): Complex => mul(damping, exp(sub(at.xi.log, inner.xi.log)));
  return { piece: (at) => superpose(mul(alpha, regular(at)), mul(beta, outgoing(at)), at, weight), damping };
}

/** Solves for one multipole, from `core`, the condition on a conducting core, out to the vacuum at `surface`. */
export function solveMultipole(core: RadialState, shells: readonly Shell[], surface: Riccati): Multipole {
  let state = core;
  const steps = shells.map((shell) => {
    const { piece, damping } = cross(shell, state);
    const end = piece(shell.outer);
    const size = abs(end.value) + abs(end.flux);
    state = scaled([1 / size, 0], end);
    return { piece, damping, size };
  });

  const { psi, xi } = surface;
  const mismatch = (slope: Complex): Complex => sub(state.flux, mul(slope, state.value));
  const reflected = div(mismatch(psi.slope), mismatch(xi.slope));
  const scattered: RadialFunction = (at) =>
    superpose([0, 0], neg(mul(reflected, exp(add(psi.log, sub(at.xi.log, xi.log))))), at, [1, 0]);

  // The incident wave fixes the amplitude at the surface, and that of each layer fixes the next one in.
  const transmitted = div(sub(psi.slope, xi.slope), mismatch(xi.slope));
  let amplitude = mul(exp(psi.log), transmitted);
  const inward = steps.toReversed().map(({ piece, damping, size }): RadialFunction => {
    const own = div(amplitude, size);
    amplitude = mul(own, damping);
    return (at) => scaled(own, piece(at));
  });
  return {
    coefficient: mul(reflected, exp(sub(psi.log, xi.log))),
    surface: scaled(transmitted, state),
    pieces: [...inward.reverse(), scattered],
  };
}
