// The examples of Wolfmayr (2014, 2020) and of Langer, Repin and Wolfmayr, solved and ready to be estimated.
import { boxResponse, type PeriodicBox, type SineMode } from "@proj/analytic";
import type { ControlApproximation, ControlProblem, KnownField, PeriodicProblem } from "@proj/estimators";
import { type Diffusion, lagrange } from "@proj/fem";
import type { Vectors } from "@proj/linalg";
import { box, type Mesh } from "@proj/mesh";
import {
  type ControlOptions,
  type DataOptions,
  gradientLoads,
  type HarmonicData,
  harmonicData,
  optimalControl,
  periodicDiffusion,
  simulate,
} from "@proj/multiharmonic";
import type { Scope } from "@proj/runtime";
import { Expression } from "@proj/study";

export interface Example {
  readonly period: number;
  readonly regularization: number;
  readonly harmonics: number;
  /** One expression for the state, or one for each component of its gradient. */
  readonly target: readonly string[];
  readonly source?: string;
}

const SINES = "sin(pi*x) * sin(pi*y)";
const SLOPES = ["cos(pi*x) * sin(pi*y)", "sin(pi*x) * cos(pi*y)"];
const PULSE = "(x > 0.5) * (y > 0.5) * (t > 0.25 and t < 0.75)";
const SMOOTH = { period: 2 * Math.PI, regularization: 0.1, harmonics: 8 };
const ROUGH = { period: 1, regularization: 0.01, harmonics: 11 };

/** Examples 1 to 6 of Wolfmayr (2020), with the misprints of 4 and 5 corrected. The optimal costs are from series. */
export const EXAMPLES: readonly (Example & { readonly cost: number })[] = [
  {
    ...SMOOTH,
    cost: 3171571.927,
    target: [`exp(t) * sin(t) * ((12 + 4*pi^4) * sin(t)^2 - 6*cos(t)^2 - 6*sin(t)*cos(t)) / 10 * ${SINES}`],
  },
  { ...SMOOTH, cost: 7047848.3, target: [`exp(t) * ((10 + 4*pi^4) * sin(t) - 2*cos(t)) / 10 * ${SINES}`] },
  { ...ROUGH, cost: 0.0596141, target: [PULSE] },
  {
    ...SMOOTH,
    cost: 235635.6754,
    target: SLOPES.map(
      (slope) =>
        `exp(t) * sin(t) * ((10*pi^2 + 1 + 2*pi^4) * sin(t)^2 - 3*cos(t) * (cos(t) + sin(t))) / (10*pi) * ${slope}`,
    ),
  },
  {
    ...SMOOTH,
    cost: 523561.1403,
    target: SLOPES.map((slope) => `exp(t) * (pi^2 * (1 + 0.2*pi^2) * sin(t) - 0.1*cos(t)) / pi * ${slope}`),
  },
  { ...ROUGH, cost: 0.103845, target: [PULSE, PULSE] },
];

export const UNIT: Diffusion = { diffusivity: 1, capacity: 1 };
export const square = (cells: number): Mesh => box({ min: [0, 0], max: [1, 1], cells });

export const dataOf = (
  mesh: Mesh,
  text: string,
  { period, harmonics, tolerance }: DataOptions,
  scope: Scope,
): HarmonicData => scope.own(harmonicData(mesh, [{ f: Expression.parse(text) }], { period, harmonics, tolerance }));

export function solveControl(
  mesh: Mesh,
  example: Example,
  scope: Scope,
  { diffusion = UNIT, ...options }: ControlOptions & { readonly diffusion?: Diffusion } = {},
): { problem: ControlProblem; optimum: ControlApproximation } {
  const { period, harmonics, regularization } = example;
  const data = example.target.map((text) => dataOf(mesh, text, example, scope));
  const gradient = data.length > 1;
  const system = scope.own(periodicDiffusion(scope.own(lagrange(mesh)), { ...diffusion, period, harmonics }));
  const target = {
    loads: gradient ? gradientLoads(mesh, data, scope) : data[0].loads,
    squaredNorm: data.reduce((sum, { squaredNorm }) => sum + squaredNorm, 0),
  };
  const observe = { quantity: gradient ? "gradient" : "state" } as const;
  const source = example.source === undefined ? undefined : dataOf(mesh, example.source, example, scope);
  const discrete = { target, regularization, observe, forcing: { loads: source?.loads } };
  const { state, adjoint } = scope.own(optimalControl(system, discrete, { tolerance: 1e-10, ...options }));
  return {
    problem: { mesh, diffusion, period, regularization, source, target: gradient ? data : data[0] },
    optimum: { state, adjoint },
  };
}

/** A sum of modes, or its derivative along one axis, as an expression. */
export function textOf({ lengths, period }: PeriodicBox, modes: readonly SineMode[], along?: number): string {
  const terms = modes.map(({ indices, harmonic, amplitude: [re, im] }) => {
    const factors = indices.map((m, axis) => {
      const [k, name] = [(m * Math.PI) / lengths[axis], "xyz"[axis]];
      return axis === along ? `${k} * cos(${k}*${name})` : `sin(${k}*${name})`;
    });
    const phase = `${(2 * Math.PI * harmonic) / period}*t`;
    return [`((${re}) * cos(${phase}) + (${im}) * sin(${phase}))`, ...factors].join(" * ");
  });
  return terms.join(" + ");
}

export function knownField(
  mesh: Mesh,
  body: PeriodicBox,
  modes: readonly SineMode[],
  harmonics: number,
  scope: Scope,
): KnownField {
  const [value, ...gradient] = [undefined, ...body.lengths.keys()].map((axis) =>
    dataOf(mesh, textOf(body, modes, axis), { period: body.period, harmonics, tolerance: 1e-4 }, scope),
  );
  return { value, gradient };
}

export function diffusionOf({ capacity, diffusivity }: PeriodicBox): Diffusion {
  if (typeof diffusivity === "number") return { capacity, diffusivity };
  const tensor = diffusivity.map((value, i) => diffusivity.map((_, j) => (i === j ? value : 0)));
  return { capacity, diffusivity: { tensors: [tensor] } };
}

export function solveForward(
  mesh: Mesh,
  body: PeriodicBox,
  modes: readonly SineMode[],
  harmonics: number,
  scope: Scope,
): { problem: PeriodicProblem; state: Vectors } {
  const [spectrum, diffusion] = [{ period: body.period, harmonics }, diffusionOf(body)];
  const source = dataOf(mesh, textOf(body, modes), spectrum, scope);
  const system = scope.own(periodicDiffusion(scope.own(lagrange(mesh)), { ...diffusion, ...spectrum }));
  const { state } = scope.own(simulate(system, { loads: source.loads }, { tolerance: 1e-10 }));
  return { problem: { mesh, diffusion, period: body.period, source }, state };
}

/** The problem whose solution is sin(pi x) sin(pi y) cos(frequency t). */
export function standingWave(cells: number, frequency: number, scope: Scope) {
  const mesh = square(cells);
  const body = { lengths: [1, 1], capacity: 1, diffusivity: 1, period: (2 * Math.PI) / frequency };
  const source: SineMode[] = [{ indices: [1, 1], harmonic: 1, amplitude: [2 * Math.PI ** 2, -frequency] }];
  return {
    ...solveForward(mesh, body, source, 1, scope),
    known: knownField(mesh, body, boxResponse(body, source), 1, scope),
  };
}
