// The boundary operators of a whole band of wavenumbers, from a few assemblies.
//
// F(k) = beta D(k) is entire in k, and F(-k) is its conjugate. So Chebyshev interpolation on [-K, K] needs assemblies at the
// positive nodes only: the real part is a polynomial in k^2, and the imaginary part k times one, which keeps it right as k
// tends to 0.
import { DenseOperator } from "@proj/bem";
import { type Complex, combine, complex, type DenseMatrix, vectors } from "@proj/linalg";
import { boundingBox } from "@proj/mesh";
import { InputError, partOf, Resource, requireMemory, Scope } from "@proj/runtime";
import { betaOf, type ExteriorOptions, RobinExterior, robinExterior } from "./exterior";
import type { CouplingInterface } from "./interface";

export interface BandOptions extends Pick<ExteriorOptions, "quadrature" | "progress"> {
  /** The band reaches from 0 to this wavenumber. */
  readonly highest: number;
  /** The relative error that interpolation may leave. The default is 1e-9. */
  readonly tolerance?: number;
}

export interface BandCost {
  /** How many times the dense operators are assembled. */
  readonly assemblies: number;
  readonly bytes: number;
}

/** No two points of the boundary are much further apart than this. */
function diameterOf({ trace }: CouplingInterface): number {
  const { mesh } = trace.space;
  const { min, max } = boundingBox(mesh);
  let square = 0;
  for (let at = 0; at < mesh.vertices.length; at += 3) {
    const own = min.reduce((sum, low, axis) => sum + (mesh.vertices[at + axis] - (low + max[axis]) / 2) ** 2, 0);
    square = Math.max(square, own);
  }
  return 2 * Math.sqrt(square);
}

/** What `exteriorBand` would take. No entry is computed. */
export function bandCost(boundary: CouplingInterface, { highest, tolerance = 1e-9 }: BandOptions): BandCost {
  if (!(highest > 0 && highest < Infinity && tolerance > 0)) {
    throw new InputError(
      `A band cannot reach to the wavenumber ${highest} with the tolerance ${tolerance}.`,
      "Give finite positive numbers.",
    );
  }
  // n nodes leave 2 (K r / 2)^n / n! of exp(i k r). The factors k^2 of W and beta of the others take two more.
  const half = (highest * diameterOf(boundary)) / 2;
  let [nodes, logError] = [0, Math.LN2];
  while (logError > Math.log(tolerance)) logError += Math.log(half / ++nodes);
  const assemblies = Math.ceil(nodes / 2) + 1;
  return { assemblies, bytes: assemblies * 32 * boundary.trace.space.size ** 2 };
}

/** Adds re(from) times one complex factor, and im(from) times another. */
function addParts(from: DenseMatrix, [ofReal, ofImaginary]: readonly Complex[], to: DenseMatrix): void {
  const parts = ({ values, imaginary }: DenseMatrix) => [values, imaginary as Float64Array].map((x) => vectors(x));
  const [re, im] = parts(from);
  for (const [p, target] of parts(to).entries()) {
    combine(ofReal[p], re, 1, target);
    combine(ofImaginary[p], im, 1, target);
  }
}

export class ExteriorBand extends Resource {
  readonly highest: number;
  private readonly samples: readonly RobinExterior[];

  constructor(
    readonly boundary: CouplingInterface,
    options: BandOptions,
  ) {
    super();
    const { highest, quadrature, progress } = options;
    const { assemblies, bytes } = bandCost(boundary, options);
    requireMemory(bytes, `A table of ${assemblies} pairs of boundary operators`, "Assemble each wavenumber by itself.");
    this.highest = highest;
    try {
      this.samples = Array.from({ length: assemblies }, (_, j) =>
        this.scope.own(
          robinExterior(boundary, {
            wavenumber: highest * Math.cos((Math.PI * (j + 0.5)) / (2 * assemblies)),
            storage: "dense",
            quadrature,
            progress: partOf(progress, j / assemblies, (j + 1) / assemblies),
          }),
        ),
      );
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** The exterior for a wavenumber of the band. It has matrices of its own, and may outlive the band. */
  at(wavenumber: number): RobinExterior {
    const { boundary, samples, highest } = this;
    if (!(wavenumber >= 0 && wavenumber <= highest))
      throw new InputError(`The wavenumber ${wavenumber} lies outside the band.`, `Give one from 0 to ${highest}.`);
    const eta = complex.div(1, betaOf(boundary, wavenumber));
    const { space } = boundary.trace;
    const results = new Scope();
    try {
      const sums = [0, 1].map(() => results.own(new DenseOperator({ test: space, trial: space }, "complex")));
      for (const { wavenumber: node, beta, onTrace, onFlux } of samples) {
        const even = samples.reduce(
          (product, { wavenumber: other }) =>
            other === node ? product : (product * (wavenumber ** 2 - other ** 2)) / (node ** 2 - other ** 2),
          1,
        );
        // What a part of this sample's D adds to the result: z is that part's share of F.
        const share = ([re, im]: Complex): Complex => complex.mul(eta, [even * re, (even * im * wavenumber) / node]);
        const factors = [share(beta), share(complex.mul(beta, [0, 1]))];
        for (const [o, { blocks }] of ([onTrace, onFlux] as DenseOperator[]).entries())
          for (const [b, { matrix }] of blocks.entries()) addParts(matrix, factors, sums[o].blocks[b].matrix);
      }
      return new RobinExterior(boundary, wavenumber, sums);
    } catch (error) {
      results.dispose();
      throw error;
    }
  }
}

/** Dense exteriors for all wavenumbers up to the highest. It pays once there are more of them than `bandCost` has assemblies. */
export function exteriorBand(boundary: CouplingInterface, options: BandOptions): ExteriorBand {
  return new ExteriorBand(boundary, options);
}
