import { type Complex, complex } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { checked, complexQuantity, quantity, vector } from "@proj/study";
import * as z from "zod";
import { refusedKey } from "./refused";

/** E = amplitude polarization exp(i k direction . x), with both vectors of length 1. */
export interface PlaneWave {
  readonly direction: readonly number[];
  readonly polarization: readonly Complex[];
  /** V/m */
  readonly amplitude: Complex;
}

/** The longitudinal part that is put down to vectors written with three or four digits, and dropped. */
const ROUNDED = 2e-3;

function normalized(v: readonly Complex[], key: string): Complex[] {
  const length = Math.hypot(...v.flat());
  if (length === 0) throw new InputError(`The ${key} is zero.`, "Give a vector of any other length.", key);
  return v.map((component) => complex.div(component, length));
}

function transverse(given: PlaneWave): PlaneWave {
  const direction = normalized(given.direction.map(complex.of), "direction").map(([re]) => re);
  const p = normalized(given.polarization, "polarization");
  const along = p.reduce((sum, component, c) => complex.add(sum, complex.mul(direction[c], component)), complex.of(0));
  if (complex.abs(along) > ROUNDED) {
    throw new InputError(
      `The polarization is not transverse: ${(100 * complex.abs(along)).toPrecision(3)}% of it lies along the direction.`,
      "Give a vector at right angles to the direction.",
      "polarization",
    );
  }
  if (complex.abs(given.amplitude) === 0)
    throw new InputError("The amplitude is zero.", "Give any other, or leave it out.", "amplitude");
  const across = p.map((component, c) => complex.sub(component, complex.mul(direction[c], along)));
  return { direction, polarization: normalized(across, "polarization"), amplitude: given.amplitude };
}

export function planeWaveSchema(): z.ZodType<PlaneWave> {
  return z
    .strictObject({
      angle: refusedKey(
        "This is a wave in 2D, and cylinder problems cannot be solved.",
        "Give a direction in space, and a mesh of tetrahedra.",
      ),
      direction: vector(quantity(), 3).default([0, 0, 1]).describe("Where the wave travels."),
      polarization: vector(complexQuantity(), 3)
        .default([
          [1, 0],
          [0, 0],
          [0, 0],
        ])
        .describe("The direction of E."),
      amplitude: complexQuantity("electricField")
        .default([1, 0])
        .describe("The peak of E, with its phase at the origin."),
    })
    .transform(checked<PlaneWave, PlaneWave>(transverse));
}

/** The direction of H, as a vector of length 1. */
export function magneticPolarization({ direction: d, polarization: p }: PlaneWave): Complex[] {
  return [1, 2, 3].map((c) =>
    complex.sub(complex.mul(d[c % 3], p[(c + 1) % 3]), complex.mul(d[(c + 1) % 3], p[c % 3])),
  );
}
