import { type InteriorPenaltyDiffusion, isBroken, type ProblemData, setBoundaryValues } from "@proj/fem";
import { type AnyMesh, referenceCell } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { valueIn } from "../constants/body";
import { Bound } from "../majorants/bound";
import { doubtsOf } from "./assumptions";
import type { ConformingChoice, DependentChoice, FluxField } from "./choice";
import { conforming } from "./conforming";
import { type EnergyConstants, energyConstants } from "./constants";
import { jumpSquares } from "./faces";
import { fluxes, requireFluxSpace } from "./fluxes";
import { measure, type Residuals } from "./measure";
import { type DiscreteField, Setting } from "./setting";
import { witnesses } from "./witnesses";

export interface DiscontinuousOptions {
  /** The default is `conforming.projected()`. */
  readonly conforming?: ConformingChoice;
  /** The default is `fluxes.minimised()`. */
  readonly flux?: DependentChoice<FluxField>;
  /** The default is `witnesses.maximised()`. With `false`, the lower bound has the jumps alone. */
  readonly witness?: DependentChoice | false;
  /** Those left out come from `energyConstants(method)`. The bounds hold only if those given do. */
  readonly constants?: Partial<EnergyConstants>;
}

/** The terms of Lazarov, Repin and Tomar (2006), for the conforming function v, the flux y and the witness w. */
export interface PublishedBounds {
  /** sqrt(minorant) - nonconformity, and at least 0. */
  readonly lower: number;
  /** sqrt(b1) + friedrichs sqrt(b2) + trace sqrt(b3) + nonconformity. */
  readonly upper: number;
  /** The broken norm of the approximation less v. */
  readonly nonconformity: number;
  /** The squared norms of y - A grad v, of f - c v + div y, and on the free faces of y . n - g + transfer v. */
  readonly b1: number;
  readonly b2: number;
  readonly b3: number;
  /** friedrichs sqrt(b2 / b1), which a further sweep would use. */
  readonly beta: number;
  /** Twice the residual of v tested with w, less the energy of w, and at least 0. */
  readonly minorant: number;
}

export interface DiscontinuousBounds {
  /** Bounds on the error in `method.norm`. They lie within the published ones. */
  readonly lower: number;
  readonly upper: number;
  /** False if an assumption is seen to fail. The `caveats` then say which. */
  readonly guaranteed: boolean;
  readonly caveats: readonly string[];
  /** False if the quadrature misses the data so badly that the bounds are no use even as estimates. */
  readonly resolved: boolean;
  /** Each cell's share of the squared upper bound. */
  readonly indicators: Float64Array;
  /** The part of the error that is known exactly: the root of the integrals of penalty [u]^2. */
  readonly jumps: number;
  readonly published: PublishedBounds;
  readonly constants: EnergyConstants;
  /** Of a minimised flux: the steps of the linear solver in each sweep. */
  readonly iterations: readonly number[];
  /** Of a subdivided conforming function: the parts a side of each cell. */
  readonly parts?: Uint16Array;
}

const total = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0);

function constantsFor(method: InteriorPenaltyDiffusion, given: Partial<EnergyConstants> = {}): EnergyConstants {
  const isComplete =
    given.friedrichs !== undefined && (given.trace !== undefined || method.boundary.fixed.every(Boolean));
  const proved = isComplete ? { friedrichs: 0, trace: 0 } : energyConstants(method);
  const { friedrichs = proved.friedrichs, trace = proved.trace } = given;
  if (
    friedrichs > 0 &&
    friedrichs + trace < Infinity &&
    (trace > 0 || (trace === 0 && method.boundary.fixed.every(Boolean)))
  )
    return { friedrichs, trace };
  throw new InputError(`The constants cannot be ${friedrichs} and ${trace}.`, "Give positive numbers.", "constants");
}

function requireValues({ space, values }: DiscreteField, what: string): void {
  if (values.length !== space.size || !values.every(Number.isFinite))
    throw new InputError(`${what} does not have ${space.size} finite values.`, "Give one for each dof of its space.");
}

function requireContinuous(field: DiscreteField, mesh: AnyMesh, what: string): void {
  const { space } = field;
  requireValues(field, what);
  if (
    space.mesh === mesh &&
    !space.element.vector &&
    space.element.formDegree === 0 &&
    (mesh.cellCount === 1 || !isBroken(space))
  )
    return;
  throw new InputError(
    `${what} is not continuous on the mesh of the estimate.`,
    "Give a function of `continuous(mesh)`.",
  );
}

/** For each cell, a c with |z - its mean| <= c a(z, z)^(1/2) there: the diameter over pi (Payne and Weinberger, 1960). */
function poincareConstants({ mesh, conductor }: Setting): Float64Array {
  const { dimension: d, vertices: x, cells } = mesh;
  const n = referenceCell(mesh).corners.length;
  return new Float64Array(mesh.cellCount).map((_, cell) => {
    let longest = 0;
    for (let i = n * cell; i < n * (cell + 1); i++) {
      for (let j = n * cell; j < i; j++) {
        let square = 0;
        for (let a = 0; a < d; a++) square += (x[d * cells[i] + a] - x[d * cells[j] + a]) ** 2;
        longest = Math.max(longest, square);
      }
    }
    return Math.sqrt(longest / valueIn(conductor.least, cell)) / Math.PI;
  });
}

const smaller = (a: Bound, b: Bound): Bound => (a.value <= b.value ? a : b);

/** Bounds the weak residual against the energy. What has no mean on a cell needs only that cell's constant. */
function dualNorm(residuals: Residuals, { friedrichs, trace }: EnergyConstants, poincare: Float64Array): Bound {
  const { distance, mean, oscillation, boundary } = residuals;
  const local = poincare.map((c, cell) => (Math.sqrt(distance[cell]) + c * Math.sqrt(oscillation[cell])) ** 2);
  const inside = smaller(
    Bound.ofCells(local).plus(Bound.ofCells(mean).times(friedrichs)),
    Bound.ofCells(distance).plus(Bound.hypot(Bound.ofCells(mean), Bound.ofCells(oscillation)).times(friedrichs)),
  );
  return inside.plus(Bound.ofCells(boundary).times(trace));
}

/**
 * Bounds on the error of any function u of the method's space, solved or not, for the problem with this data.
 *
 * The squared error is the sum of three: of the jumps, of the residual's dual norm, and of the distance in energy from
 * the continuous functions with the right boundary values. A flux bounds the second from above, a witness bounds it from
 * below, and a conforming function bounds the third.
 */
export function discontinuousBounds(
  method: InteriorPenaltyDiffusion,
  data: ProblemData,
  u: Float64Array,
  options: DiscontinuousOptions = {},
): DiscontinuousBounds {
  using scope = new Scope();
  if (method.diffusivity === undefined)
    throw new InputError("These bounds are for diffusion.", "Give the result of `interiorPenalty`.");
  requireValues({ space: method.space, values: u }, "The approximation");
  const {
    conforming: joining = conforming.projected(),
    flux = fluxes.minimised(),
    witness = witnesses.maximised(),
  } = options;
  const constants = constantsFor(method, options.constants);
  const own = scope.own(new Setting(method, data, u));
  const mesh = [joining, flux, witness || flux].reduce(
    (finest, { mesh: named = finest }) => (named.cellCount > finest.cellCount ? named : finest),
    own.mesh,
  );
  const setting = own.on(mesh, scope);

  const v = joining.find({ own, finest: setting }, scope);
  requireContinuous(v, mesh, "The conforming function");
  const y = flux.find({ setting, conforming: v, constants }, scope);
  requireFluxSpace(y.space, mesh);
  requireValues(y, "The flux");
  const w = witness ? witness.find({ setting, conforming: v, constants }, scope) : undefined;
  if (w) {
    requireContinuous(w, mesh, "The witness");
    setBoundaryValues(w.space, w.values, setting.method.boundary.fixed);
  }

  const measured = measure(setting, v, y, w);
  const { ofSolution, ofConforming } = measured;
  const [gap, poincare] = [Bound.ofCells(measured.gap), poincareConstants(setting)];
  const energy = smaller(
    Bound.hypot(dualNorm(ofSolution, constants, poincare), gap),
    dualNorm(ofConforming, constants, poincare).plus(gap),
  );
  const indicators = jumpSquares(own);
  const jumps = Math.sqrt(total(indicators));
  energy.indicators().forEach((share, cell) => {
    indicators[setting.parents?.[cell] ?? cell] += share;
  });
  const upper = Math.hypot(jumps, energy.value);

  const witnessEnergy = total(measured.witness);
  const seen = ({ tested }: Residuals): number =>
    witnessEnergy > 0 ? Math.abs(total(tested)) / Math.sqrt(witnessEnergy) : 0;
  const [b1, b2, b3] = [
    total(ofConforming.distance),
    total(ofConforming.mean) + total(ofConforming.oscillation),
    total(ofConforming.boundary),
  ];
  const nonconformity = Math.hypot(jumps, gap.value);
  const minorant = Math.max(0, 2 * total(ofConforming.tested) - witnessEnergy);
  const { caveats, resolved } = doubtsOf(setting, v, { ...constants, poincare }, upper);
  return {
    lower: Math.hypot(jumps, seen(ofSolution)),
    upper,
    guaranteed: caveats.length === 0,
    caveats,
    resolved,
    indicators,
    jumps,
    published: {
      lower: Math.max(0, Math.sqrt(minorant) - nonconformity),
      upper: Math.sqrt(b1) + constants.friedrichs * Math.sqrt(b2) + constants.trace * Math.sqrt(b3) + nonconformity,
      nonconformity,
      b1,
      b2,
      b3,
      beta: b1 > 0 ? constants.friedrichs * Math.sqrt(b2 / b1) : 0,
      minorant,
    },
    constants,
    iterations: y.iterations ?? [],
    parts: v.subdivision?.parts,
  };
}
