// Problems with known solutions for the bounds on discontinuous solutions.
import {
  type DiscontinuousBounds,
  type DiscontinuousOptions,
  type DiscreteField,
  discontinuousBounds,
} from "@proj/estimators";
import {
  type AnySpace,
  discontinuous,
  type ExactSolution,
  type InteriorPenaltyDiffusion,
  type InteriorPenaltyOptions,
  interiorPenalty,
  type ProblemData,
} from "@proj/fem";
import { image, ldlt, vectors } from "@proj/linalg";
import { type AnyMesh, type CubeMesh, grid } from "@proj/mesh";
import { Resource } from "@proj/runtime";

export interface Known extends ProblemData {
  readonly exact: ExactSolution;
}

/** A function of one coordinate, with its first two derivatives. */
export type Factor = (t: number) => readonly [number, number, number];

export const wave =
  (k: number, phase = 0): Factor =>
  (t) => [Math.sin(k * t + phase), k * Math.cos(k * t + phase), -k * k * Math.sin(k * t + phase)];

/** t (1 - t) exp(linear (t - centre) + quadratic (t - centre)^2). */
const arch =
  (linear: number, quadratic = 0, centre = 0): Factor =>
  (t) => {
    const e = Math.exp((linear + quadratic * (t - centre)) * (t - centre));
    const [p, dp, s] = [t * (1 - t), 1 - 2 * t, linear + 2 * quadratic * (t - centre)];
    return [p * e, (dp + p * s) * e, (-2 + 2 * dp * s + p * (s * s + 2 * quadratic)) * e];
  };

/** The product of the factors at a point, differentiated along the axes listed. */
export function derivativesOf(
  factors: readonly Factor[],
  point: readonly number[],
): (a?: number, b?: number) => number {
  const values = factors.map((factor, axis) => factor(point[axis]));
  return (a, b) => values.reduce((product, own, axis) => product * own[Number(axis === a) + Number(axis === b)], 1);
}

function poisson(...factors: Factor[]): Known {
  return {
    source(...point) {
      const u = derivativesOf(factors, point);
      return factors.reduce((sum, _, a) => sum - u(a, a), 0);
    },
    exact: {
      value: (...point) => derivativesOf(factors, point)(),
      gradient(...point) {
        const u = derivativesOf(factors, point);
        return factors.map((_, a) => u(a));
      },
    },
  };
}

const bowl = (x: number, y: number): number => (x * (1 - x) + y * (1 - y)) / 4;

/** The first four are Examples 6.1 to 6.4 of Lazarov, Repin and Tomar (2006); the others are from Kraus and Tomar (2008). */
export const EXAMPLES = {
  parabola: poisson(arch(0)),
  skewed: poisson(arch(2)),
  sines: poisson(wave(2 * Math.PI), wave(2 * Math.PI)),
  exponential: poisson(arch(2), arch(2)),
  peak: { ...poisson(arch(0, -1000, 0.5), arch(0, -1000, 0.117)), degree: 17 },
  bowl: { source: () => 1, value: bowl, exact: { value: bowl, gradient: (x, y) => [0.25 - x / 2, 0.25 - y / 2] } },
} satisfies Record<string, Known>;

export const unitGrid = (cells: number, dimension = 2): CubeMesh =>
  grid({ min: Array(dimension).fill(0), max: Array(dimension).fill(1), cells });

/** A discontinuous solution and its true error. It disposes of its space. */
export class Solved extends Resource implements DiscreteField {
  readonly method: InteriorPenaltyDiffusion;
  readonly values: Float64Array;

  constructor(
    readonly space: AnySpace,
    readonly known: Known,
    options: InteriorPenaltyOptions = {},
    given?: (method: InteriorPenaltyDiffusion) => Float64Array,
  ) {
    super();
    this.method = this.scope.own(interiorPenalty(this.scope.own(space), options));
    if (given) this.values = given(this.method);
    else {
      using matrix = this.method.matrix();
      using factor = ldlt(matrix);
      this.values = image(factor, vectors(this.method.loads(known))).data;
    }
  }

  error(): number {
    return this.method.norm(this.values, this.known.exact, this.known.degree);
  }

  bounds(options?: DiscontinuousOptions): DiscontinuousBounds {
    return discontinuousBounds(this.method, this.known, this.values, options);
  }
}

export function solved(mesh: AnyMesh, degree: number, known: Known, options?: InteriorPenaltyOptions): Solved {
  return new Solved(discontinuous(mesh, { degree }), known, options);
}
