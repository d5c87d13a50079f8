import { type Complex, complex } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { checked, complexQuantity, oneOrMany, quantity, quantityList, vector } from "@proj/study";
import * as z from "zod";
import { type Angles, across, anglesOf, type ComplexVector, dot, type Point, sphericalFrame, times } from "../vector";
import { refusedKey } from "./refused";

/** One direction of travel, with each polarization that is wanted. All vectors have length 1. */
export interface Incidence extends Angles {
  readonly direction: Point;
  readonly polarizations: readonly { readonly name: string | number; readonly vector: ComplexVector }[];
}

/** Each E = amplitude polarization exp(i k direction . x) by itself. */
export interface PlaneWaves {
  readonly incidences: readonly Incidence[];
  /** V/m */
  readonly amplitude: Complex;
}

interface Written {
  readonly direction?: Point[];
  readonly theta?: number[];
  readonly phi?: number[];
  readonly polarization?: "theta" | "phi" | "both" | ComplexVector[];
  readonly amplitude: Complex;
}

/** The longitudinal part that is put down to vectors written with three or four digits, and dropped. */
const ROUNDED = 2e-3;
const MOST_DIRECTIONS = 1e5;

function normalized(v: ComplexVector, key: string): Complex[] {
  const length = Math.hypot(...v.flat());
  if (length === 0) throw new InputError(`The ${key} is zero.`, "Give a vector of any other length.", key);
  return v.map((component) => complex.div(component, length));
}

function transverse(given: ComplexVector, direction: Point): ComplexVector {
  const p = normalized(given, "polarization");
  const along = complex.abs(dot(direction, p));
  if (along <= ROUNDED) return normalized(across(direction, p), "polarization");
  throw new InputError(
    `The polarization is not transverse: ${(100 * along).toPrecision(3)}% of it lies along the direction.`,
    "Give a vector at right angles to the direction, or one of theta, phi and both.",
    "polarization",
  );
}

function directionsOf({ direction, theta, phi }: Written): Omit<Incidence, "polarizations">[] {
  if (!theta && !phi) {
    const units = (direction ?? [[0, 0, 1]]).map((v) => normalized(times(1, v), "direction").map(([re]) => re));
    return units.map((each) => ({ direction: each, ...anglesOf(each) }));
  }
  if (direction) throw new InputError("Both a direction and angles are given.", "Keep one of them.", "direction");
  if (!theta) throw new InputError("This key is missing.", "Give the degrees from +z that go with phi.", "theta");
  if (theta.length * (phi?.length ?? 1) > MOST_DIRECTIONS)
    throw new InputError("These are too many directions.", `Give at most ${MOST_DIRECTIONS}.`, "theta");
  const angles = (phi ?? [0]).flatMap((p) => theta.map((t) => ({ theta: t, phi: p })));
  return angles.map((each) => ({ direction: sphericalFrame(each)[0], ...each }));
}

function planeWaves(written: Written): PlaneWaves {
  const { amplitude } = written;
  if (complex.abs(amplitude) === 0)
    throw new InputError("The amplitude is zero.", "Give any other, or leave it out.", "amplitude");
  const directions = directionsOf(written);
  const single = directions.length === 1 && !written.theta;
  if (single && !written.polarization && Math.abs(directions[0].direction[0]) > ROUNDED) {
    throw new InputError(
      "This key is missing, and its default, along x, is not transverse to the direction.",
      "Give a vector at right angles to the direction, or one of theta, phi and both.",
      "polarization",
    );
  }
  const { polarization = single ? [times(1, [1, 0, 0])] : "theta" } = written;
  const incidences = directions.map((each): Incidence => {
    const [, theta, phi] = sphericalFrame(each);
    const polarizations =
      typeof polarization === "string"
        ? Object.entries({ theta, phi })
            .filter(([name]) => polarization === name || polarization === "both")
            .map(([name, v]) => ({ name, vector: times(1, v) }))
        : polarization.map((v, i) => ({ name: i + 1, vector: transverse(v, each.direction) }));
    return { ...each, polarizations };
  });
  return { incidences, amplitude };
}

export function planeWaveSchema(): z.ZodType<PlaneWaves> {
  return z
    .strictObject({
      angle: refusedKey(
        "This is a wave in 2D, and cylinder problems cannot be solved.",
        "Give a direction in space, and a mesh of tetrahedra.",
      ),
      direction: oneOrMany(vector(quantity(), 3)).optional().describe("Where the wave travels, or a list of such."),
      theta: quantityList("angle").optional().describe("In place of direction: its degrees from +z."),
      phi: quantityList("angle").optional().describe("With theta: its degrees from +x."),
      polarization: z
        .union([z.enum(["theta", "phi", "both"]), oneOrMany(vector(complexQuantity(), 3))])
        .optional()
        .describe("The direction of E, or a list of such; or the unit vector of theta, that of phi, or both."),
      amplitude: complexQuantity("electricField")
        .default([1, 0])
        .describe("The peak of E, with its phase at the origin."),
    })
    .transform(checked<Written, PlaneWaves>(planeWaves));
}
