// The fields that waves and dipoles have in the background alone.
import { type Complex, complex } from "@proj/linalg";
import type { Range } from "@proj/runtime";
import { addDipole, planeWave } from "../generated/fields";
import { across, type ComplexVector, inner, type Point, plus, times, turned } from "../vector";
import type { Dipole, Excitation } from "./excitation";

export type Incident = Pick<Excitation, "wave" | "dipoles">;

/** "induction" is E without the gradient of `scalarPotential`. H is multiplied by the impedance. */
export type Quantity = "E" | "H" | "induction";

export const overPoints = (count: number): Range => ({ count, grain: 4096 });

const flat = (v: ComplexVector): Float64Array => Float64Array.from(v.flat());

/** Writes six planes of `count` numbers, for points given as three. */
export function incidentField(
  quantity: Quantity,
  { wave, dipoles }: Incident,
  k: number,
  { count, points }: { count: number; points: Float64Array },
  out: Float64Array,
): void {
  if (wave) {
    const field = flat(quantity === "H" ? turned(wave.direction, wave.field) : wave.field);
    const wavevector = Float64Array.from(wave.direction, (d) => k * d);
    planeWave(overPoints(count), { count, points, wavevector, field, out });
  } else out.fill(0, 0, 6 * count);
  for (const { magnetic, position, moment } of dipoles) {
    const terms =
      magnetic === (quantity === "H")
        ? { value: k * k, hessian: quantity === "induction" ? 0 : 1, curl: 0 }
        : { value: 0, hessian: 0, curl: magnetic ? k : -k };
    addDipole(overPoints(count), {
      count,
      points,
      k,
      position: Float64Array.from(position),
      q: flat(moment),
      ...terms,
      out,
    });
  }
}

/** -moment . grad G of the electric dipoles, in the Lorenz gauge, as [re, im] for each of the interleaved points. */
export function scalarPotential(dipoles: readonly Dipole[], k: number, points: Float64Array): Float64Array {
  const phi = new Float64Array((2 * points.length) / 3);
  for (const { magnetic, position, moment } of dipoles) {
    if (magnetic) continue;
    const [[px, py, pz], [ax, bx, ay, by, az, bz]] = [position, moment.flat()];
    for (let p = 0; 3 * p < points.length; p++) {
      const x = points[3 * p] - px;
      const y = points[3 * p + 1] - py;
      const z = points[3 * p + 2] - pz;
      const r = Math.sqrt(x * x + y * y + z * z);
      if (r === 0) continue;
      const re = (Math.cos(k * r) + k * r * Math.sin(k * r)) / (4 * Math.PI * r ** 3);
      const im = (Math.sin(k * r) - k * r * Math.cos(k * r)) / (4 * Math.PI * r ** 3);
      const a = ax * x + ay * y + az * z;
      const b = bx * x + by * y + bz * z;
      phi[2 * p] += re * a - im * b;
      phi[2 * p + 1] += re * b + im * a;
    }
  }
  return phi;
}

/** The far field of dipoles in the direction s. */
export function dipolePattern(dipoles: readonly Dipole[], k: number, s: Point): Complex[] {
  return dipoles.reduce(
    (sum, { magnetic, position, moment }) => {
      const factor = complex.mul(
        (magnetic ? -k * k : k * k) / (4 * Math.PI),
        complex.exp([0, -k * inner(s, position)]),
      );
      return plus(sum, times(factor, magnetic ? turned(s, moment) : across(s, moment)));
    },
    times(0, s),
  );
}
