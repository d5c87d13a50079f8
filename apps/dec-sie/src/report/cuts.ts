import { type Chart, decibels, formatQuantity, spread } from "@proj/report";
import type { FarFieldValue } from "../results/report";

const MOST_CUTS = 7;
const SYMBOLS = { theta: "θ", phi: "φ" };

/** The far field along the angle that has more values, in polar and in Cartesian axes. */
export function cutsOf(farField: readonly FarFieldValue[]): Chart[] {
  const valuesOf = (angle: "theta" | "phi"): number[] => [...new Set(farField.map((each) => each[angle]))];
  const [along, fixed] =
    valuesOf("phi").length > valuesOf("theta").length ? (["phi", "theta"] as const) : (["theta", "phi"] as const);
  if (valuesOf(along).length < 2) return [];
  const all = valuesOf(fixed);
  const series = spread(all, MOST_CUTS).map((angle) => {
    const cut = farField.filter((each) => each[fixed] === angle).sort((a, b) => a[along] - b[along]);
    return {
      name: `${SYMBOLS[fixed]} = ${formatQuantity(angle, "°")}`,
      x: cut.map((each) => each[along]),
      y: cut.map(({ rcs, directivity }) => decibels(rcs ?? directivity)),
    };
  });
  const isRcs = "rcs" in farField[0];
  const title = isRcs ? "Bistatic RCS" : "Directivity";
  const chart = {
    kind: "chart",
    x: { label: SYMBOLS[along], unit: "°" },
    y: isRcs ? { label: "RCS", unit: "dBsm" } : { label: "directivity", unit: "dBi" },
    series,
  } as const;
  const share = all.length > MOST_CUTS ? ` ${MOST_CUTS} of ${all.length} cuts; far-field.csv has all.` : "";
  return [
    {
      ...chart,
      title: all.length > 1 ? title : `${title}, ${series[0].name}`,
      caption: `θ counts from +z, and φ from +x.${share}`,
    },
    { ...chart, title: `${title}, polar`, style: "polar" },
  ];
}
