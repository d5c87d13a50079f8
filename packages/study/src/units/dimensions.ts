/** A kind of physical quantity. */
export interface Dimension {
  /** With its article: "a length". */
  readonly noun: string;
  /** The unit of a bare number, and of the parsed value. */
  readonly unit: string;
  readonly example: string;
}

export const DIMENSIONS = {
  number: { noun: "a plain number", unit: "1", example: "0.5" },
  length: { noun: "a length", unit: "m", example: "3 mm" },
  area: { noun: "an area", unit: "m^2", example: "4 mm^2" },
  time: { noun: "a time", unit: "s", example: "20 ms" },
  frequency: { noun: "a frequency", unit: "Hz", example: "2.4 GHz" },
  angle: { noun: "an angle", unit: "deg", example: "30 deg" },
  temperature: { noun: "a temperature", unit: "K", example: "300 K" },
  power: { noun: "a power", unit: "W", example: "2 kW" },
  heatFlux: { noun: "a heat flux", unit: "W/m^2", example: "50 W/m^2" },
  powerDensity: { noun: "a power density", unit: "W/m^3", example: "5 kW/m^3" },
  diffusivity: { noun: "a diffusivity", unit: "m^2/s", example: "97 mm^2/s" },
  thermalConductivity: { noun: "a thermal conductivity", unit: "W/(m K)", example: "237 W/(m K)" },
  heatCapacity: { noun: "a heat capacity per volume", unit: "J/(m^3 K)", example: "2.4e6 J/(m^3 K)" },
  heatTransfer: { noun: "a heat transfer coefficient", unit: "W/(m^2 K)", example: "10 W/(m^2 K)" },
  conductivity: { noun: "an electrical conductivity", unit: "S/m", example: "5.8e7 S/m" },
  reluctivity: { noun: "a reluctivity", unit: "m/H", example: "800 m/H" },
  voltage: { noun: "a voltage", unit: "V", example: "5 V" },
  current: { noun: "a current", unit: "A", example: "10 mA" },
  currentDensity: { noun: "a current density", unit: "A/m^2", example: "2 A/mm^2" },
  electricField: { noun: "an electric field", unit: "V/m", example: "1 V/m" },
  magneticField: { noun: "a magnetic field", unit: "A/m", example: "100 A/m" },
  fluxDensity: { noun: "a flux density", unit: "T", example: "1 mT" },
} as const satisfies Record<string, Dimension>;

type OneDimension = keyof typeof DIMENSIONS | Dimension;

/** What a key measures: one dimension, one of several, or "any", for which every unit is converted to SI. */
export type Measure = OneDimension | readonly OneDimension[] | "any";

/** None for "any". */
export function dimensionsOf(measure: Measure): Dimension[] {
  return measure === "any" ? [] : [measure].flat().map((each) => (typeof each === "string" ? DIMENSIONS[each] : each));
}

/** "a length (such as 3 mm)" */
export function describeMeasure(measure: Measure): string {
  const phrases = dimensionsOf(measure).map(({ noun, example }) => `${noun} (such as ${example})`);
  return phrases.join(" or ") || "a number, with or without a unit";
}
