import type { LayerPotential } from "@proj/bem";
import { gaussLegendre } from "@proj/fem";
import { type Complex, complex, entry } from "@proj/linalg";
import type { Progress } from "@proj/runtime";
import type { Body } from "../body/body";
import type { Spindle } from "../body/spindle";
import type { Scene } from "../potentials/scene";
import type { Problem } from "../problem/schema";
import type { Setting } from "../problem/setting";
import { amplitudeAtCentre } from "./total-field";

const { add, conj, exp, mul, sub } = complex;

export interface FarFieldValue {
  /** Degrees. */
  readonly theta: number;
  readonly phi: number;
  /** The bistatic radar cross section, in square metres. */
  readonly rcs: number;
  /** In volts, by Cartesian components: the scattered E tends to F exp(i k r) / r. */
  readonly F: readonly Complex[];
}

const unitVector = (theta: number, phi: number): number[] => [
  Math.sin(theta) * Math.cos(phi),
  Math.sin(theta) * Math.sin(phi),
  Math.cos(theta),
];

const squareOf = (F: readonly Complex[]): number => F.reduce((sum, [re, im]) => sum + re * re + im * im, 0);

/** F = i k (1 - s s^T) a, in own coordinates, for each direction s. */
function pattern(
  outside: LayerPotential,
  k: number,
  directions: readonly (readonly number[])[],
  progress?: Progress,
): Complex[][] {
  const far = outside.farField(Float64Array.from(directions.flat()), progress);
  return directions.map((s, d) => {
    const a = s.map((_, axis) => entry(far, d, axis));
    const along = a.reduce((sum, component, axis) => add(sum, mul(s[axis], component)), complex.of(0));
    return a.map((component, axis) => mul([0, k], sub(component, mul(s[axis], along))));
  });
}

/** The scattering cross section int |F|^2, in own coordinates. */
export function scatteredPower(outside: LayerPotential, k: number, spindle: Spindle, progress: Progress): number {
  // Multipoles die out soon beyond the degree k times the reach, and the rule is exact for products of two such.
  // Around the axis it is the girth that counts, which saves most directions for a rod or for bodies far apart.
  const degree = (radius: number): number => Math.ceil(k * radius + 3 * Math.cbrt(k * radius)) + 4;
  const rings = gaussLegendre(degree(spindle.reach));
  const spokes = 2 * degree(spindle.girth);
  const turned = (s: number[]): number[] =>
    s.map((_, c) => spindle.axes.reduce((sum, axis, a) => sum + s[a] * axis[c], 0));
  return rings.weights.reduce((sum, weight, ring) => {
    progress(ring / rings.count);
    const theta = Math.acos(2 * rings.points[ring] - 1);
    const directions = Array.from({ length: spokes }, (_, spoke) =>
      turned(unitVector(theta, (2 * Math.PI * spoke) / spokes)),
    );
    return sum + ((4 * Math.PI * weight) / spokes) * squareOf(pattern(outside, k, directions).flat());
  }, 0);
}

/** (4 pi / k) conj(p) . F(d), in own coordinates. By the optical theorem its imaginary part is the extinction. */
export function forwardScattering(outside: LayerPotential, { k, wave }: Scene): Complex {
  const [F] = pattern(outside, k, [wave.direction]);
  return mul(
    (4 * Math.PI) / k,
    F.reduce((sum, component, axis) => add(sum, mul(conj(wave.polarization[axis]), component)), complex.of(0)),
  );
}

export function farField(
  outside: LayerPotential,
  body: Body,
  setting: Setting,
  wanted: Problem["outputs"]["farField"],
  progress: Progress,
): FarFieldValue[] {
  const { radius, centre } = body;
  const angles = wanted.phi.flatMap((phi) => wanted.theta.map((theta) => ({ theta, phi })));
  const directions = angles.map(({ theta, phi }) => unitVector((theta * Math.PI) / 180, (phi * Math.PI) / 180));
  const amplitude = mul(radius, amplitudeAtCentre(body, setting));
  return pattern(outside, setting.wavenumber * radius, directions, progress).map((F, d) => {
    const lead = directions[d].reduce((sum, s, axis) => sum + s * centre[axis], 0);
    const factor = mul(amplitude, exp([0, -setting.wavenumber * lead]));
    return {
      ...angles[d],
      rcs: 4 * Math.PI * radius ** 2 * squareOf(F),
      F: F.map((component) => mul(factor, component)),
    };
  });
}
