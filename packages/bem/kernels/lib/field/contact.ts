// Finds whether a point lies on the surface, and the way off it.
import { at, get, increase, set } from "../../../../runtime/kernels/lib/memory";
import { CORNERS, DIAMETER, PIECE } from "../../../src/layout";
import { LEVELS, OFF_SURFACE, ON_EDGE, ON_FACE } from "../../../src/potentials/layout";
import { column, write } from "../batch";
import { bisect, distanceSquared, faceOf, middleOf, radiusOf, WHOLE } from "../piece";
import { AREA, AREA_NORMAL, movePanel, panelOf, sample, XI } from "../surface";
import { lengthSquared } from "./close";
import { batch, sampled, spare } from "./state";

/** A point lies on a cell if it is within about this many diameters of it, or within rounding. */
const CONTACT: f64 = 3e-11;
/** Barycentric coordinates below this are those of an edge. */
const EDGE: f64 = 1e-6;

/** The least gap that counts as contact, over the cells touched since `forgetContacts`. */
export let gap: f64 = 0;
export let place: i32 = 0;

export function forgetContacts(): void {
  gap = Infinity;
  place = OFF_SURFACE;
}

/** A piece no larger than `size` that holds the origin, or 0. */
function descend(panel: usize, piece: usize, size: f64, depth: i32): usize {
  const radius = radiusOf(piece);
  if (lengthSquared(middleOf(piece)) > 2.25 * radius * radius) return 0;
  if (radius <= size || depth === LEVELS) return piece;
  for (let side = 0; side < 2; side++) {
    bisect(panel, piece, side, piece + PIECE);
    const found = descend(panel, piece + PIECE, size, depth + 1);
    if (found) return found;
  }
  return 0;
}

/** The angle at a corner, to within 1e-4, by the polynomial of Abramowitz and Stegun for the arc cosine. */
function angleAt(panel: usize, corner: i32): f64 {
  const tip = at<f64>(panel, CORNERS + 3 * corner);
  const p = at<f64>(panel, CORNERS + 3 * ((corner + 1) % 3));
  const q = at<f64>(panel, CORNERS + 3 * ((corner + 2) % 3));
  const a = distanceSquared(tip, p);
  const b = distanceSquared(tip, q);
  const cosine = (a + b - distanceSquared(p, q)) / (2.0 * sqrt(a) * sqrt(b));
  const x = min(abs(cosine), 1.0);
  const acute = sqrt(1.0 - x) * (1.5707288 + x * (-0.2121144 + x * (0.074261 - 0.0187293 * x)));
  return cosine < 0 ? Math.PI - acute : acute;
}

/** If the point lies on the cell, adds the unit normal there, times the angle that the cell fills around it. */
export function touch(cell: i32, point: usize, rounding: f64, normal: usize): void {
  const panel = spare + (LEVELS + 2) * PIECE;
  const nothing = panel - PIECE;
  memory.fill(nothing, 0, 24);
  movePanel(panelOf(cell), point, nothing, panel);
  faceOf(panel, WHOLE, 3, spare);
  const size = CONTACT * get<f64>(panel, DIAMETER) + rounding;
  const piece = descend(panel, spare, size, 0);
  if (!piece) return;
  const xi = get<f64>(piece, 0);
  const eta = get<f64>(piece, 1);
  const rest = 1.0 - xi - eta;
  const margin = EDGE + (16.0 * rounding) / get<f64>(panel, DIAMETER);
  const onEdge = min(rest, min(xi, eta)) < margin;
  const corner = rest > 1.0 - margin ? 0 : xi > 1.0 - margin ? 1 : eta > 1.0 - margin ? 2 : -1;
  const angle = corner >= 0 ? angleAt(panel, corner) : Math.PI;
  const own = sampled(batch);
  write(own, XI, f64x2.splat(xi));
  write(own, XI + 1, f64x2.splat(eta));
  sample(panel, own, 1);
  for (let c = 0; c < 3; c++)
    increase<f64>(normal, c, (angle * load<f64>(column(own, AREA_NORMAL + c))) / load<f64>(column(own, AREA)));
  gap = min(gap, size);
  place = max(place, onEdge ? ON_EDGE : ON_FACE);
}

/** Gives the sum of normals this length. */
export function scaleNormal(normal: usize, length: f64): void {
  const sum = sqrt(lengthSquared(normal));
  for (let c = 0; c < 3; c++) set<f64>(normal, c, sum > 0 ? (length * get<f64>(normal, c)) / sum : length);
}
