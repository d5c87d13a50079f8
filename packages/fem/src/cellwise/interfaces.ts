// Cuts simplices where the switches of a function vanish.
import { Scope } from "@proj/runtime";
import { pointsOn } from "./fit";
import type { Boxes, Enclosure, Switch } from "./function";
import { cut, type Patch, shareBelow, wholePatch } from "./patches";
import { type Placed, unset } from "./simplices";
import { edgesOf, quadraticNodes } from "./tables";
import { CREST, rangesOf, spreadsOf } from "./unseen";

export interface Interfaces {
  /** The parts of each simplex that is cut. */
  readonly parts: (Patch[] | undefined)[];
  /** The share of each simplex that may lie between a flat cut and the true interface. */
  readonly astray: Float64Array;
  /** Whether an interface may meet the simplex's box. */
  readonly near: Uint8Array;
}

export const canEnclose = (each: Switch): each is Switch & Enclosure => each.enclose !== undefined;

/** Whether a switch may vanish in each box. */
export function mayVanish(each: Enclosure, boxes: Boxes): Uint8Array {
  const { lower, upper } = rangesOf(each, boxes);
  const flags = new Uint8Array(boxes.count);
  for (let i = 0; i < boxes.count; i++) flags[i] = lower[i] > 0 || upper[i] < 0 ? 0 : 1;
  return flags;
}

export function findInterfaces(switches: readonly Switch[], placed: Placed, boxes: Boxes): Interfaces {
  const { count, corners } = placed;
  const found: Interfaces = { parts: new Array(count), astray: new Float64Array(count), near: new Uint8Array(count) };
  if (switches.length === 0) return found;
  using scope = new Scope();
  const nodes = quadraticNodes(corners);
  const edges = edgesOf(corners);
  const whole = [wholePatch(corners)];
  const points = pointsOn(placed, nodes, scope);
  const samples = unset(scope, points.count);
  const values = new Array<number>(corners).fill(0.5);
  for (const each of switches) {
    const possible = canEnclose(each) ? mayVanish(each, boxes) : undefined;
    if (possible?.includes(1) === false) continue;
    const surplus = canEnclose(each) ? spreadsOf([each], boxes).surplus : undefined;
    each.sample(points, samples);
    for (let i = 0; i < count; i++) {
      if (possible?.[i] === 0) continue;
      const first = i * nodes.points;
      for (let k = 0; k < corners; k++) values[k] = samples[first + k];
      const low = Math.min(...values);
      const high = Math.max(...values);
      let sag = 0;
      let bulge = 0;
      for (let e = 0; e < edges.length; e++) {
        const bend = samples[first + corners + e] - (values[edges[e][0]] + values[edges[e][1]]) / 2;
        sag = Math.max(sag, -bend);
        bulge = Math.max(bulge, bend);
      }
      if (possible || (low <= high - low && high >= low - high)) found.near[i] = 1;
      const crosses = low < 0 && high > 0;
      if (crosses) {
        const parts = cut(found.parts[i] ?? whole, values);
        if (parts.length > 1) found.parts[i] = parts;
      }
      const hidden = surplus && surplus[i] > CREST * (sag + bulge) ? surplus[i] : 0;
      if (sag + bulge + hidden <= 1e-9 * (high - low)) continue;
      // The first factor is exact for a quadratic. The second leaves room for a cone, as around a small disk.
      const reach = crosses && sag + bulge < 0.1 * (high - low) ? (2 * (corners - 1)) / corners : 4;
      if (low > reach * sag + hidden || high < -reach * bulge - hidden) continue;
      values.sort((a, b) => a - b);
      const share = shareBelow(reach * sag + hidden, values) - shareBelow(-reach * bulge - hidden, values);
      found.astray[i] = Math.min(1, found.astray[i] + share);
    }
  }
  return found;
}
