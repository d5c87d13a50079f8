import { type Complex, complex } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { checked, complexQuantity, quantity } from "@proj/study";
import * as z from "zod";
import { type Dispersion, dispersionKeys } from "./dispersion";
import { constantOf, type Profile, tensorSchema } from "./profile";
import { refused, refusedKey } from "./refused";

/** `permittivity` and `conductivity` have one entry, or the six of a symmetric tensor. */
export interface Material extends Dispersion {
  /** Relative to vacuum, in the problem's time convention. The dispersion adds to it. */
  readonly permittivity: readonly Profile[];
  /** S/m */
  readonly conductivity: readonly Profile[];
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

export const permeabilitySchema = (): z.ZodOptional<z.ZodType<Complex>> =>
  complexQuantity().transform(checked(nonMagnetic)).optional().describe("Only 1.");

function conducting(entries: Profile[]): Profile[] {
  if (entries.some(([, im]) => constantOf([im, 0])?.[0] !== 0))
    throw new InputError("The conductivity is not real.", "Put the rest into the permittivity.");
  if (entries.slice(0, 3).some((entry) => (constantOf(entry)?.[0] ?? 0) < 0))
    throw new InputError("The conductivity is negative.", "Give at least 0.");
  return entries;
}

type Written = Omit<Material, "permittivity"> & Partial<Material> & { readonly refractiveIndex?: Complex };

function completed({ permittivity, refractiveIndex: n, ...rest }: Written): Material {
  const given = Object.entries({ permittivity, refractiveIndex: n, table: rest.table }).filter(([, value]) => value);
  if (given.length > 1)
    throw new InputError(`Both ${given[0][0]} and ${given[1][0]} are given.`, "Keep one of them.", given[1][0]);
  if (n && n[0] < 0)
    throw new InputError("The index has a negative real part.", "Give n + i k with n >= 0.", "refractiveIndex");
  return { ...rest, permittivity: permittivity ?? [n ? complex.mul(n, n) : [1, 0]] };
}

export function materialSchema(): z.ZodType<Material> {
  return z
    .union([
      z
        .strictObject({
          permittivity: tensorSchema().optional().describe("Relative to vacuum. The default is 1."),
          refractiveIndex: complexQuantity().optional().describe("n + i k, in place of the permittivity."),
          conductivity: tensorSchema("conductivity")
            .transform(checked(conducting))
            .default([[0, 0]]),
          lossTangent: quantity("number", { min: 0 }).default(0),
          ...dispersionKeys(),
          permeability: permeabilitySchema(),
          impedance: refusedKey(
            "Impedance surfaces cannot be solved: this method needs the field inside.",
            MESH_THE_SKIN,
          ),
        })
        .transform(checked(completed)),
      refused(
        z.literal("pec"),
        "Perfect conductors cannot be solved: nodal potentials miss the field at their edges.",
        MESH_THE_SKIN,
      ),
    ])
    .meta({ title: "{permittivity, refractiveIndex, conductivity, lossTangent, drude, lorentz, debye, table}" });
}
