import { type Complex, complex, type Scalar } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { type Riccati, riccatiBessel } from "../special/riccati";
import { type Multipole, type RadialState, solveMultipole } from "./radial";

const { abs, mul, neg, of, sqrt } = complex;

export interface Layer {
  /** The outer radius. */
  readonly radius: number;
  /** Relative to the medium outside, like the permeability. A loss is a positive imaginary part. */
  readonly permittivity: Scalar;
  readonly permeability?: Scalar;
}

export interface LayeredSphere {
  /** Outside the sphere, in the inverse of the radii's unit. */
  readonly wavenumber: number;
  /** From the centre outwards. */
  readonly layers: readonly Layer[];
  /** The radius of a perfectly conducting core, if there is one. */
  readonly conductorRadius?: number;
}

export interface Medium {
  readonly radius: number;
  readonly permittivity: Complex;
  readonly permeability: Complex;
  /** The Riccati-Bessel functions of this medium at a radius, for n = 1, 2, ... */
  functionsAt(radius: number): Riccati[];
}

/** The multipoles n = 1, 2, ... of a sphere in a plane wave. */
export interface Series {
  readonly wavenumber: number;
  readonly conductorRadius: number;
  readonly radius: number;
  /** The layers, and last the space outside. */
  readonly media: readonly Medium[];
  readonly electric: readonly Multipole[];
  readonly magnetic: readonly Multipole[];
}

function validate({ wavenumber, layers, conductorRadius = 0 }: LayeredSphere): void {
  const positive = (x: number): boolean => x > 0 && x < Infinity;
  if (!positive(wavenumber)) throw new InputError(`The wavenumber cannot be ${wavenumber}.`, "Give a positive number.");
  const radii = [...(conductorRadius === 0 ? [] : [conductorRadius]), ...layers.map((layer) => layer.radius)];
  if (radii.length === 0 || !radii.every((radius, i) => positive(radius - (radii[i - 1] ?? 0)))) {
    throw new InputError(`The radii [${radii}] do not make a sphere.`, "List positive radii from the centre outwards.");
  }
  if (!layers.every(({ permittivity, permeability = 1 }) => positive(abs(permittivity) * abs(permeability)))) {
    throw new InputError(
      "A layer's permittivity or permeability is zero or not finite.",
      "Give finite values other than zero; a perfect conductor is `conductorRadius`.",
    );
  }
}

export function expand(sphere: LayeredSphere, leastOrder = 0): Series {
  validate(sphere);
  const { wavenumber, layers, conductorRadius = 0 } = sphere;
  const radius = layers.at(-1)?.radius ?? conductorRadius;
  const size = wavenumber * radius;
  // The near field converges more slowly than the cross sections, for which 4 would do in place of 11.
  const order = Math.max(leastOrder, Math.ceil(size + 11 * Math.cbrt(size)) + 4);

  const media = [...layers, { radius: Infinity, permittivity: 1 }].map((layer: Layer): Medium => {
    const [permittivity, permeability] = [of(layer.permittivity), of(layer.permeability ?? 1)];
    // Either root spans the same solutions.
    const root = sqrt(mul(permittivity, permeability));
    const index = root[1] < 0 ? neg(root) : root;
    const functionsAt = (r: number): Riccati[] => riccatiBessel(mul(wavenumber * r, index), order).slice(1);
    return { radius: layer.radius, permittivity, permeability, functionsAt };
  });
  const walls = layers.map((layer, l) => {
    const innerRadius = layers[l - 1]?.radius ?? conductorRadius;
    const { functionsAt } = media[l];
    return { inner: innerRadius > 0 ? functionsAt(innerRadius) : undefined, outer: functionsAt(layer.radius) };
  });
  const surface = media[layers.length].functionsAt(radius);
  const multipoles = (weight: "permittivity" | "permeability", core: RadialState): Multipole[] =>
    surface.map((outside, n) => {
      const shells = walls.map(({ inner, outer }, l) => ({
        weight: media[l][weight],
        inner: inner?.[n],
        outer: outer[n],
      }));
      return solveMultipole(core, shells, outside);
    });
  return {
    wavenumber,
    conductorRadius,
    radius,
    media,
    electric: multipoles("permittivity", { value: [1, 0], flux: [0, 0] }),
    magnetic: multipoles("permeability", { value: [0, 0], flux: [1, 0] }),
  };
}
