import type { WrittenData } from "@proj/study";

export interface Units {
  readonly state?: string;
  readonly control?: string;
  readonly gradient?: string;
  /** Of a difference of states. */
  readonly change?: string;
}

const HEAT: Units = { state: "K or °C", change: "K", control: "W/m³", gradient: "K/m" };
const MAGNETISM: Units = { state: "Wb/m", change: "Wb/m", control: "A/m²", gradient: "T" };

/** The equation is the same for heat and for eddy currents; the units of the materials tell which it is, if they have any. */
export function unitsOf({ materials }: WrittenData): Units {
  const written = Object.values(materials ?? {})
    .flatMap((material) => [material?.capacity, material?.diffusivity].flat(2))
    .join(";");
  return /[WJ].*(K|°C|degC)\b/.test(written) ? HEAT : /m\/H\b/.test(written) ? MAGNETISM : {};
}
