import type { WrittenData } from "@proj/study";

export interface Units {
  readonly state?: string;
  readonly control?: string;
  readonly gradient?: string;
  /** Of integrals over space and time: the cost, the control's norm, and the energy norm. */
  readonly cost?: string;
  readonly distance?: string;
  readonly energy?: string;
}

/** The equation is the same for heat and for eddy currents. The units of the materials tell which it is, if they have any. */
export function unitsOf({ kind, materials, observe }: WrittenData, dimension: number): Units {
  const written = Object.values(materials ?? {})
    .flatMap((material) => [material?.capacity, material?.diffusivity].flat(2))
    .join(";");
  const isHeat = /[WJ].*(K|°C|degC)\b/.test(written);
  if (!isHeat && !/m\/H\b/.test(written)) return {};
  const [state, change, gradient, control, power] = isHeat
    ? ["K or °C", "K", "K/m", "W/m³", "W K"]
    : ["Wb/m", "(Wb/m)", "T", "A/m²", "J"];
  const metres = (exponent: number): string => ["", " m", " m²", " m³"][exponent] ?? "";
  const ofGradient = (observe as { quantity?: string } | undefined)?.quantity === "gradient";
  return {
    state,
    gradient,
    control,
    cost: `${change}²${metres(dimension - (ofGradient ? 2 : 0))} s`,
    distance: `${control} √(${metres(dimension).trim()} s)`,
    energy: `√(${power}${kind === "diffusion" ? "" : " s"}${dimension === 2 ? "/m" : ""})`,
  };
}
