import { InputError } from "@proj/runtime";
import { type RealCoefficient, requireCoefficient } from "../assembly/forms";
import type { BoundaryConditions } from "../diffusion/diffusion";
import { type Diffusivity, extremes, isTensor, requireDiffusivity, tensorPart } from "../diffusion/diffusivity";
import type { AnySpace } from "../spaces/space";
import { Moduli } from "./moduli";
import { type PenaltyOptions, requireBoundary } from "./penalty";
import { InteriorPenalty, requireBroken } from "./scheme";

/** The operator -div(diffusivity grad u) + reaction u. */
export interface InteriorPenaltyOptions extends PenaltyOptions {
  /** The default is 1. */
  readonly diffusivity?: Diffusivity;
  /** Not negative. The default is 0. */
  readonly reaction?: RealCoefficient;
  /** For each of `faceTopology(mesh).boundary`. By default all are fixed, and the others have no transfer. */
  readonly boundary?: Partial<BoundaryConditions>;
}

function moduliOf({ mesh }: AnySpace, diffusivity: Diffusivity): Moduli {
  const d = mesh.dimension;
  const matrix = Array.from({ length: d }, () => Array<RealCoefficient>(d).fill(0));
  for (let a = 0; a < d; a++) {
    if (!isTensor(diffusivity)) matrix[a][a] = diffusivity;
    else
      for (let b = 0; b <= a; b++)
        matrix[a][b] = matrix[b][a] = tensorPart(mesh, diffusivity, (t) => diffusivity.tensors[t][a][b]);
  }
  return new Moduli(matrix, d);
}

/** The method for diffusion, which remembers what it was given. */
export class InteriorPenaltyDiffusion extends InteriorPenalty {
  readonly diffusivity: Diffusivity;
  /** The alpha of the classical method, if that was asked for. */
  readonly penalty: number | undefined;

  constructor(space: AnySpace, options: InteriorPenaltyOptions) {
    const { diffusivity = 1, reaction = 0 } = options;
    const boundary = requireBoundary(space, options.boundary);
    super({ space, moduli: moduliOf(space, diffusivity), boundary, penaltyScale: () => 1 }, reaction, options);
    this.diffusivity = diffusivity;
    this.penalty = options.penalty;
  }
}

/** The symmetric interior-penalty method for diffusion. A classical penalty does not scale with the diffusivity. */
export function interiorPenalty(space: AnySpace, options: InteriorPenaltyOptions = {}): InteriorPenaltyDiffusion {
  const { diffusivity = 1, reaction = 0 } = options;
  requireBroken(
    space,
    undefined,
    "Give `discontinuous(mesh, { degree })` of degree 1 or more, or `rotatedBilinear(mesh)`.",
  );
  requireDiffusivity(space.mesh, diffusivity);
  requireCoefficient(reaction, space.mesh.cellCount);
  const [least] = extremes(reaction);
  if (!(least >= 0)) throw new InputError(`The reaction cannot be ${least}.`, "Give zero or more.", "reaction");
  if (!isTensor(diffusivity) && extremes(diffusivity)[1] === Infinity) {
    throw new InputError("The diffusivity cannot be Infinity.", "Give finite values.", "diffusivity");
  }
  return new InteriorPenaltyDiffusion(space, options);
}
