import { type Complex, complex, type Field, type Scalar } from "@proj/linalg";
import { InputError } from "@proj/runtime";

/** G and its gradients at a batch of pairs of points. A complex number takes two places: re, im. */
export interface GreenValues {
  readonly value: Float64Array;
  /** Three components for each pair. */
  readonly gradientX: Float64Array;
  readonly gradientY: Float64Array;
}

/** A function G(x, y) that is smooth but for a singularity like 1 / |x - y|. It need not be symmetric. */
export interface GreensFunction {
  readonly field: Field;
  /**
   * Give it only if G depends on x - y alone and solves Lap G + k^2 G = 0 where it is smooth. Integration by parts
   * then gives the hypersingular operator, and the gradient of the double layer potential.
   */
  readonly wavenumber?: Scalar;
  /** Fills `out`, which is zero, for pairs of distinct points. Each list of points is x, y, z, x, ... */
  evaluate(x: Float64Array, y: Float64Array, out: GreenValues): void;
}

/** The equation: `{ wavenumber: k }` is short for `{ green: helmholtz(k) }`. */
export type Equation =
  | { readonly wavenumber: Scalar; readonly green?: undefined }
  | { readonly green: GreensFunction; readonly wavenumber?: undefined };

const builtIn = new WeakSet<GreensFunction>();

/** True for the functions that the kernels evaluate by themselves, on all threads. */
export const isBuiltIn = (green: GreensFunction): boolean => builtIn.has(green);

function requireWavenumber(wavenumber: Scalar): Complex {
  const k = complex.of(wavenumber);
  if (Array.isArray(k) && k.length === 2 && k.every((part) => Number.isFinite(part) && part >= 0)) return k;
  throw new InputError(
    `The wavenumber cannot be ${wavenumber}.`,
    "Give a positive number, 0 for Laplace's equation, or [re, im] with im > 0 for a lossy medium.",
  );
}

/** exp(i k r) / (4 pi r), for Lap u + k^2 u = 0. A positive imaginary part of k is loss. */
export function helmholtz(wavenumber: Scalar): GreensFunction {
  const [k, damping] = requireWavenumber(wavenumber);
  const width = k === 0 ? 1 : 2;
  function evaluate(x: Float64Array, y: Float64Array, { value, gradientX, gradientY }: GreenValues): void {
    for (let p = 0; p < x.length; p += 3) {
      const r = Math.sqrt((x[p] - y[p]) ** 2 + (x[p + 1] - y[p + 1]) ** 2 + (x[p + 2] - y[p + 2]) ** 2);
      const size = Math.exp(-damping * r) / (4 * Math.PI * r);
      const re = size * Math.cos(k * r);
      const im = size * Math.sin(k * r);
      for (let part = 0; part < width; part++) {
        const own = part ? im : re;
        const slope = (own * (1 + damping * r) + k * r * (part ? -re : im)) / (r * r);
        value[(width * p) / 3 + part] = own;
        for (let c = p; c < p + 3; c++) {
          gradientY[width * c + part] = slope * (x[c] - y[c]);
          gradientX[width * c + part] = slope * (y[c] - x[c]);
        }
      }
    }
  }
  const green: GreensFunction = { field: k === 0 ? "real" : "complex", wavenumber: [k, damping], evaluate };
  builtIn.add(Object.freeze(green));
  return green;
}

/** 1 / (4 pi r), for Lap u = 0. */
export const laplace = (): GreensFunction => helmholtz(0);

/** exp(-kappa r) / (4 pi r), for Lap u - kappa^2 u = 0. */
export const modifiedHelmholtz = (kappa: number): GreensFunction => helmholtz([0, kappa]);

export function greenOf({ green, wavenumber }: Equation): GreensFunction {
  if (wavenumber !== undefined && !green) return helmholtz(wavenumber);
  if (wavenumber === undefined && typeof green?.evaluate === "function" && ["real", "complex"].includes(green.field))
    return green;
  throw new InputError(
    "The equation is missing, incomplete or given twice.",
    'Give either `wavenumber`, or `green` with a `field` ("real" or "complex") and a function `evaluate`.',
  );
}

/** The two parts of k, as the kernels name them. */
export function waveOf(green: GreensFunction): { wavenumber: number; damping: number } {
  const [wavenumber, damping] = complex.of(green.wavenumber ?? 0);
  return { wavenumber, damping };
}
