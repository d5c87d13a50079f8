// A rough forecast of the error, fitted to spheres, pairs of them and cubes. It chooses the order and gives warnings; it bounds nothing.
import { type Complex, complex } from "@proj/linalg";
import { locate } from "@proj/mesh";
import { formatNumber } from "@proj/study";
import type { Body } from "../body/body";
import type { RegionSurvey } from "../body/regions";
import { slitsOf } from "../body/slits";
import { distanceTo, sizeOf, surfaceOf } from "../body/surface";
import { areAlike, isBackground, isLossless, refractiveIndex } from "../media/medium";
import type { Setting } from "../problem/setting";
import type { DipoleSource } from "../problem/source";

export const AIM = 0.01;

/** One cause of error, and how much of it is expected at each order. */
export interface Cause {
  readonly name: string;
  error(order: number): number;
}

/** For the orders 1 to 4: the edge, over the length, at which the error is `AIM`, and the power by which it grows. */
const LAWS = {
  wavelength: { edges: [0.095, 0.36, 0.7, 0.98], powers: [2, 4, 6, 8] },
  "skin depth": { edges: [0.21, 1.6, 3.6, 6], powers: [2, 4, 6, 8] },
  grading: { edges: [0.18, 0.65, 1.1, 1.5], powers: [2, 4, 6, 8] },
  gap: { edges: [0.3, 0.8, 1.4, 1.8], powers: [2, 3, 4, 4] },
  slit: { edges: [0.4, 1.2, 2, 2.7], powers: [2, 4, 6, 8] },
} as const;

/**
 * A length that cells have to resolve: that of a wave or of a graded medium, the gap between a dipole and a surface, or
 * the spot into which the field crowds in a slit between two surfaces. All is in metres.
 */
export interface Demand {
  readonly scale: keyof typeof LAWS;
  /** The region's name, the dipole's key, or the slit's place. */
  readonly subject: string;
  readonly frequency: number;
  readonly length: number;
  /** Of the cells that matter to it. */
  readonly size: number;
  /** A factor on the error: those of phase add up along a body. */
  readonly weight: number;
}

export function errorOf({ scale, length, size, weight }: Omit<Demand, "subject" | "frequency">, order: number): number {
  const { edges, powers } = LAWS[scale];
  return AIM * weight * (size / (length * edges[order - 1])) ** powers[order - 1];
}

/** The size at which the error is `AIM`. */
export const sizeNeeded = (demand: Demand, order: number): number =>
  demand.size * (AIM / errorOf(demand, order)) ** (1 / LAWS[demand.scale].powers[order - 1]);

const hardest = (demands: readonly Demand[]): Demand =>
  demands.reduce((a, b) => (b.size / b.length > a.size / a.length ? b : a));

/** A region's shortest wavelength and skin depth at any frequency. Where nothing decays, the depth is infinite. */
function wavesIn(region: RegionSurvey, r: number, radius: number, settings: readonly Setting[]): Demand[] {
  const { name: subject, size, surfaceSize } = region;
  const pairs = settings.flatMap(({ frequency, wavenumber, media }) =>
    media[r].extremes.map(refractiveIndex).map(([re, im]): Demand[] => {
      // The potentials carry the background's wave everywhere. One that dies within its length is a skin effect.
      const inner = wavenumber * (2 * im > re ? 1 : Math.max(1, re));
      const weight = Math.max(1, inner * radius);
      return [
        { scale: "wavelength", subject, frequency, length: (2 * Math.PI) / inner, size, weight },
        { scale: "skin depth", subject, frequency, length: 1 / (wavenumber * im), size: surfaceSize, weight: 1 },
      ];
    }),
  );
  const gradings = settings.flatMap(({ frequency, media }): Demand[] => {
    const { variation } = media[r];
    return variation ? [{ scale: "grading", subject, frequency, length: size / variation, size, weight: 1 }] : [];
  });
  const lists = [pairs.map(([wave]) => wave), pairs.map(([, skin]) => skin), gradings];
  return lists.filter((list) => list.length > 0).map(hardest);
}

/** To the surface of the material that holds the dipole, or else of all material. */
function gapOf(body: Body, { key, position }: DipoleSource, settings: readonly Setting[]): Demand[] {
  const { shaped: mesh, radius } = body;
  const point = body.own(position);
  const [cell] = locate(mesh, point).cell;
  const chosen = mesh.regions.map((_, r) =>
    settings.some(({ media }) => {
      const host = media[mesh.cellRegion[cell]];
      return cell < 0 || isBackground(host) ? !isBackground(media[r]) : areAlike(media[r], host);
    }),
  );
  // By reciprocity the far field of a dipole in a material needs only a smooth field there. A loss needs the near one.
  const isEased = ({ media }: Setting): boolean =>
    cell >= 0 && !isBackground(media[mesh.cellRegion[cell]]) && media.every(isLossless);
  const weight = settings.every(isEased) ? 0.003 : 1;
  const demands = surfaceOf(mesh, chosen).map((patch): Demand => {
    const [length, size] = [radius * distanceTo(patch, point), radius * sizeOf(patch)];
    return { scale: "gap", subject: key, frequency: settings[0].frequency, length, size, weight };
  });
  return demands.length > 0 ? [hardest(demands)] : [];
}

/** The strength of a charge's image in a flat face. Above 1 its images in a slit grow, as for a metal in optics. */
const imageOf = (eps: Complex): number => complex.abs(complex.sub(eps, 1)) / complex.abs(complex.add(eps, 1));

/** Between balls of radius R the spot is sqrt(R width) across, but no less than about R / |eps|. */
function slitOf(body: Body, regions: readonly RegionSurvey[], settings: readonly Setting[]): Demand[] {
  const values = regions.map((_, r) => settings.flatMap(({ media }) => media[r].extremes));
  const [images, moduli] = [imageOf, complex.abs].map((of) =>
    values.map((list) => list.reduce((most, eps) => Math.max(most, of(eps)), 0)),
  );
  const chosen = images.map((image) => image > 0.7);
  if (body.isFine || !chosen.includes(true)) return [];
  const demands = slitsOf(body.shaped, chosen).map(({ point, width, size, regions: [a, b] }): Demand => {
    const R = Math.cbrt(Math.min(regions[a].volume, regions[b].volume) / (a === b ? 8 : 4));
    return {
      scale: "slit",
      subject: `at ${body.describe(point)}`,
      frequency: settings[0].frequency,
      length: Math.max(Math.sqrt(R * body.radius * width), R / Math.min(30, 4 * moduli[a], 4 * moduli[b])),
      size: body.radius * size,
      weight: Math.min(5, (images[a] * images[b]) ** 3 / 4),
    };
  });
  return demands.length > 0 ? [hardest(demands)] : [];
}

/** `regions` is in metres. */
export function demandsOf(
  body: Body,
  regions: readonly RegionSurvey[],
  settings: readonly Setting[],
  dipoles: readonly DipoleSource[],
): Demand[] {
  return [
    ...regions.flatMap((region, r) => wavesIn(region, r, body.radius, settings)),
    ...dipoles.flatMap((dipole) => gapOf(body, dipole, settings)),
    ...slitOf(body, regions, settings),
  ];
}

export const nameOf = ({ scale, subject }: Demand): string =>
  scale === "gap" ? `gap beside ${subject}` : scale === "slit" ? `narrow gap ${subject}` : `${scale} in "${subject}"`;

export function describeResolution(demands: readonly Demand[]): string {
  return Object.keys(LAWS)
    .filter((scale) => scale !== "slit")
    .map((scale) => demands.filter((demand) => demand.scale === scale && demand.length < Infinity))
    .flatMap((alike) => (alike.length > 0 ? [hardest(alike)] : []))
    .map((demand) => `${formatNumber(demand.length / demand.size, 3)} edges per ${nameOf(demand)}`)
    .join(", ");
}
