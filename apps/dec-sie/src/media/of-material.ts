import type { Complex } from "@proj/linalg";
import type { Points } from "@proj/study";
import type { RegionPoints } from "../body/region-points";
import { VACUUM_PERMITTIVITY } from "../constants";
import type { Material } from "../problem/material";
import { constantOf, sampleProfile } from "../problem/profile";
import { type Medium, uniformMedium } from "./medium";
import { principalValues } from "./principal-values";

export interface Circumstances {
  readonly frequency: number;
  /** What the material's dispersion adds. */
  readonly susceptibility: Complex;
  readonly background: number;
  /** Of the imaginary parts that were written: -1 under exp(+j omega t). */
  readonly sign: number;
  /** Points all over the region. */
  survey(): Iterable<Pick<RegionPoints, "cells" | "points">>;
}

/** All losses add up. */
function sampler(material: Material, { frequency, susceptibility, background, sign }: Circumstances) {
  const { permittivity, conductivity, lossTangent } = material;
  const entries = Math.max(permittivity.length, conductivity.length);
  const perSiemens = 1 / (2 * Math.PI * frequency * VACUUM_PERMITTIVITY);
  return (points: Points): Float64Array => {
    const { count } = points;
    const out = new Float64Array(2 * entries * count);
    for (let e = 0; e < entries; e++) {
      const [[re, im], [sigma]] = [permittivity, conductivity].map((tensor) =>
        sampleProfile(tensor[e] ?? (e < 3 ? tensor[0] : [0, 0]), points),
      );
      const [addedRe, addedIm] = e < 3 ? susceptibility : [0, 0];
      for (let i = 0; i < count; i++) {
        const real = re[i] + addedRe;
        const tangential = lossTangent * (permittivity.length === 1 ? Math.abs(real) : real);
        out[e * count + i] = real / background;
        out[(entries + e) * count + i] = (sign * im[i] + addedIm + tangential + perSiemens * sigma[i]) / background;
      }
    }
    return out;
  };
}

function entriesAt(values: Float64Array, count: number, point: number): Complex[] {
  const length = values.length / (2 * count);
  return Array.from({ length }, (_, e) => [values[e * count + point], values[(length + e) * count + point]]);
}

/** The sum over the cells of the square of the widest range that any plane has within each. */
function squaredRanges(values: Float64Array, count: number, cells: number): number {
  const [widest, perCell] = [new Float64Array(cells), count / cells];
  for (let first = 0; first < values.length; first += perCell) {
    let [least, most] = [Infinity, -Infinity];
    for (let i = first; i < first + perCell; i++) {
      least = Math.min(least, values[i]);
      most = Math.max(most, values[i]);
    }
    const cell = (first / perCell) % cells;
    widest[cell] = Math.max(widest[cell], most - least);
  }
  return widest.reduce((sum, range) => sum + range * range, 0);
}

/** The extremes are the principal values at those points where some part of some entry is least or greatest. */
function surveyed(sample: Medium["sample"], { survey }: Circumstances): Pick<Medium, "extremes" | "variation"> {
  const records: { value: number; entries: Complex[] }[] = [];
  let [squares, cellCount] = [0, 0];
  for (const { cells, points } of survey()) {
    const values = sample(points);
    const { count } = points;
    squares += squaredRanges(values, count, cells.length);
    cellCount += cells.length;
    for (let record = 0; record < (2 * values.length) / count; record++) {
      const [plane, sign] = [values.subarray((record >> 1) * count), record & 1 ? -1 : 1];
      let best = 0;
      for (let i = 1; i < count; i++) if (sign * plane[i] > sign * plane[best]) best = i;
      const value = sign * plane[best];
      if (!(value <= records[record]?.value)) records[record] = { value, entries: entriesAt(values, count, best) };
    }
  }
  const extremes = records.flatMap(({ entries }) => principalValues(entries));
  const contrast = Math.max(...extremes.map(([re, im]) => Math.hypot(re - 1, im)));
  return { extremes, variation: squares && Math.sqrt(squares / cellCount) / contrast };
}

export function mediumOf(material: Material, circumstances: Circumstances): Medium {
  const sample = sampler(material, circumstances);
  const profiles = [...material.permittivity, ...material.conductivity];
  if (!profiles.every(constantOf)) {
    return { entries: profiles.length > 2 ? 6 : 1, sample, ...surveyed(sample, circumstances) };
  }
  const entries = entriesAt(sample({ count: 1, dimension: 3, coordinates: new Float64Array(3) }), 1, 0);
  const isotropic = entries.every(([re, im], e) => (e < 3 ? re === entries[0][0] && im === entries[0][1] : !re && !im));
  return isotropic ? uniformMedium([entries[0]]) : uniformMedium(entries, principalValues(entries));
}
