// Cuts simplices where the switches of a function vanish.
import { Scope } from "@proj/runtime";
import { BentSwitch } from "./bends";
import { pointsOn } from "./fit";
import type { Boxes, Enclosure, Switch } from "./function";
import { cut, type Patch, wholePatch } from "./patches";
import { type Placed, unset } from "./simplices";
import { CREST, rangesOf, spreadsOf } from "./unseen";

/** A bend below this share of a switch's range on a simplex is rounding. */
const FLAT = 1e-9;

export interface Interfaces {
  /** The parts of each simplex that is cut. */
  readonly parts: (Patch[] | undefined)[];
  /** The share of each simplex that may lie between a flat cut and the true interface. */
  readonly astray: Float64Array;
  /** The number of interfaces that may meet the simplex's box, in which a curved one counts twice. */
  readonly near: Int32Array;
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
  const found: Interfaces = { parts: new Array(count), astray: new Float64Array(count), near: new Int32Array(count) };
  if (switches.length === 0) return found;
  using scope = new Scope();
  const bent = new BentSwitch(corners);
  const whole = [wholePatch(corners)];
  const points = pointsOn(placed, bent.nodes, scope);
  const samples = unset(scope, points.count);
  // The most that a quadratic leaves its linear interpolant, over the most that it does so at a midpoint.
  const reach = (2 * (corners - 1)) / corners;
  for (const each of switches) {
    const possible = canEnclose(each) ? mayVanish(each, boxes) : undefined;
    if (possible?.includes(1) === false) continue;
    const surplus = canEnclose(each) ? spreadsOf([each], boxes).surplus : undefined;
    each.sample(points, samples);
    for (let i = 0; i < count; i++) {
      if (possible?.[i] === 0) continue;
      bent.load(samples, i * bent.nodes.points);
      const { low, high, sag, bulge, misfit } = bent;
      const bend = sag + bulge;
      const hidden = surplus && surplus[i] > CREST * (bend + misfit) ? surplus[i] : 0;
      const flat = bend + misfit + hidden <= FLAT * (high - low);
      const crosses = low < 0 && high > 0;
      if (possible || (low <= high - low && high >= low - high)) found.near[i] += flat ? 1 : 2;

      // Balancing leaves slivers of second order, unless the cut nearly runs along a face.
      const room = crosses && !flat ? bent.clearance() : 0;
      const balances = 2 * bend < room;
      if (crosses) {
        const parts = cut(found.parts[i] ?? whole, balances ? bent.balanced() : bent.values);
        if (parts.length > 1) found.parts[i] = parts;
      }
      // A large margin finds the tip of a cone, as of the distance from the centre of a small disk.
      const doubt = (balances ? 1 : 8) * misfit + hidden;
      if (flat || (!crosses && bent.clears(doubt))) continue;
      const share = balances
        ? (bend / room / 2) * bent.shareBetween(-reach * bulge, reach * sag) + bent.shareBetween(-doubt, doubt)
        : bent.shareBetween(-reach * bulge - doubt, reach * sag + doubt);
      found.astray[i] = Math.min(1, found.astray[i] + share);
    }
  }
  return found;
}

/**
 * The squared error of a simplex's fit and of its remainder's root. The arguments are the integrals of the jump and of
 * its square over the slivers, the simplex's measure, and the integral of its squared remainder.
 */
export function sliverError(mass: number, square: number, measure: number, remainder: number, corners: number): number {
  if (square === 0) return 0;
  return Math.min(square, (2 * corners * mass ** 2) / measure + square ** 2 / remainder);
}
