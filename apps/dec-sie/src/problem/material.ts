import { type Complex, complex } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { checked, complexQuantity, quantity } from "@proj/study";
import * as z from "zod";
import { VACUUM_PERMITTIVITY } from "../constants";
import { refused, refusedKey } from "./refused";

export interface Material {
  /** Relative to vacuum. */
  readonly permittivity: Complex;
  /** S/m */
  readonly conductivity: number;
  readonly lossTangent: number;
}

const MESH_THE_SKIN = "Give the metal's conductivity, and mesh it with cells of at most half its skin depth.";

function nonMagnetic(permeability: Complex): Complex {
  if (permeability[0] === 1 && permeability[1] === 0) return permeability;
  throw new InputError(
    "Magnetic materials cannot be solved: at their edges the vector potential is not continuous, as this method assumes.",
    "Leave the permeability out, or use an edge-element solver.",
  );
}

export function materialSchema(): z.ZodType<Material> {
  return z
    .union([
      z.strictObject({
        permittivity: complexQuantity().default([1, 0]).describe("Relative to vacuum."),
        conductivity: quantity("conductivity", { min: 0 }).default(0),
        lossTangent: quantity("number", { min: 0 }).default(0),
        permeability: complexQuantity().transform(checked(nonMagnetic)).optional().describe("Only 1."),
        impedance: refusedKey(
          "Impedance surfaces cannot be solved: this method needs the field inside.",
          MESH_THE_SKIN,
        ),
      }),
      refused(
        z.literal("pec"),
        "Perfect conductors cannot be solved: nodal potentials miss the field at their edges.",
        MESH_THE_SKIN,
      ),
    ])
    .meta({ title: "{permittivity, conductivity, lossTangent}" });
}

/** The complex permittivity relative to vacuum. All losses add up. */
export function permittivityAt(
  { permittivity: [re, im], conductivity, lossTangent }: Material,
  frequency: number,
): Complex {
  return [re, im + lossTangent * Math.abs(re) + conductivity / (2 * Math.PI * frequency * VACUUM_PERMITTIVITY)];
}

/** The refractive index, whose imaginary part is the rate of decay over the wavenumber. */
export function refractiveIndex(permittivity: Complex): Complex {
  const [re, im] = complex.sqrt(permittivity);
  return [re, Math.abs(im)];
}
