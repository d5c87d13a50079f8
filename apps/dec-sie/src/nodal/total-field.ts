// E = E_inc + i k a - grad phi and Z H = Z H_inc + curl a, at points.
import { evaluate, type PointValues, type Space } from "@proj/fem";
import type { Vectors } from "@proj/linalg";
import type { Locations } from "@proj/mesh";
import { isBackground } from "../media/medium";
import { PHI } from "../potentials/equations";
import type { Scene } from "../potentials/scene";
import type { Field } from "../results/solution";
import { type Incident, incidentField } from "../sources/incident";
import type { PlacedSources } from "./placement";

/** For interleaved points. */
export function incidentAt(
  incident: Incident,
  k: number,
  points: Float64Array,
  electric: "E" | "induction" = "E",
): Field {
  const count = points.length / 3;
  const planes = new Float64Array(3 * count);
  for (let p = 0; p < count; p++) for (let c = 0; c < 3; c++) planes[c * count + p] = points[3 * p + c];
  const [E, H] = ([electric, "H"] as const).map((quantity) => {
    const out = new Float64Array(6 * count);
    incidentField(quantity, incident, k, { count, points: planes }, out);
    return out;
  });
  return { count, E, H };
}

/** Adds the field of the potentials that start at `lane`. */
export function addScattered({ count, E, H }: Field, k: number, { values, gradients }: PointValues, lane = 0): void {
  const [{ lanes, data: u }, du] = [values, gradients.data];
  const width = 2 * lanes;
  for (let p = 0; p < count; p++) {
    for (let c = 0; c < 3; c++) {
      const a = width * p + lane + c;
      const slope = width * (3 * p + c) + lane + PHI;
      const plus = width * (3 * p + ((c + 1) % 3)) + lane + ((c + 2) % 3);
      const minus = width * (3 * p + ((c + 2) % 3)) + lane + ((c + 1) % 3);
      E[c * count + p] -= du[slope] + k * u[a + lanes];
      E[(c + 3) * count + p] -= du[slope + lanes] - k * u[a];
      H[c * count + p] += du[plus] - du[minus];
      H[(c + 3) * count + p] += du[plus + lanes] - du[minus + lanes];
    }
  }
}

/** The total field as the cells have it. It is NaN outside them. */
export function fieldInCells(
  space: Space,
  { k, media, mesh }: Scene,
  { incident, potential, embedded }: PlacedSources,
  inside: Vectors,
  points: Float64Array,
  locations: Locations,
): Field {
  const field = incidentAt(incident, k, points);
  const { count, E, H } = field;
  if (potential) {
    const induction = incidentAt(incident, k, points, "induction").E;
    const slopes = evaluate(space, potential, locations).gradients.data;
    const free = media.map(isBackground);
    for (let p = 0; p < count; p++) {
      if (free[mesh.cellRegion[locations.cell[p]]]) continue;
      for (let plane = 0; plane < 6; plane++)
        E[plane * count + p] = induction[plane * count + p] - slopes[2 * (3 * p + (plane % 3)) + Math.floor(plane / 3)];
    }
  }
  addScattered(field, k, evaluate(space, inside, locations));
  for (const { source } of embedded) {
    for (let p = 0; p < count; p++) {
      const rest = source.remainder([points[3 * p], points[3 * p + 1], points[3 * p + 2]]);
      for (let plane = 0; rest && plane < 6; plane++) {
        E[plane * count + p] += rest.E[plane % 3][Math.floor(plane / 3)];
        H[plane * count + p] += rest.H[plane % 3][Math.floor(plane / 3)];
      }
    }
  }
  return field;
}

/** The shares of the incident field that errors commonly reach. Surface integrals are more accurate than cells. */
const NOISE = { background: 1e-3, cells: 1e-2 };
/** Below this k the incident E is all but uniform, and the cells can cancel it exactly. */
const STATIC = 0.01;

/** Whether the scattered field at point p all but cancels the incident one, which is given at that point alone. */
export function isShielded(total: Field, p: number, incident: Field, k: number, inBackground: boolean): boolean {
  const share = inBackground ? NOISE.background : NOISE.cells;
  const isFaint = (key: "E" | "H"): boolean =>
    Math.hypot(...incident[key].map((_, plane) => total[key][plane * total.count + p])) <
    share * Math.hypot(...incident[key]);
  return isFaint("H") || ((inBackground || k >= STATIC) && isFaint("E"));
}
