import { formatNumber } from "@proj/study";
import type { RegionSurvey } from "../body/regions";
import { refractiveIndex } from "../problem/material";
import type { Setting } from "../problem/setting";

/** A length, in metres, that the cells of a region have to resolve. */
export interface Demand {
  readonly region: RegionSurvey;
  readonly frequency: number;
  readonly length: number;
  /** The length over the size of the cells that matter to it. */
  readonly edges: number;
}

export interface Demands {
  readonly wavelength: Demand;
  readonly skinDepth: Demand;
}

const fewer = (a: Demand, b: Demand): Demand => (b.edges < a.edges ? b : a);

/** For each region, its shortest wavelength and skin depth at any frequency. Where nothing decays, the depth is infinite. */
export function demandsOf(regions: readonly RegionSurvey[], settings: readonly Setting[]): Demands[] {
  return regions.map((region, r) =>
    settings
      .map(({ frequency, wavenumber, permittivities }): Demands => {
        const [re, im] = refractiveIndex(permittivities[r]);
        // The potentials carry the background's wave everywhere. One that dies within its length is a skin effect.
        const wavelength = (2 * Math.PI) / (wavenumber * (2 * im > re ? 1 : Math.max(1, re)));
        const depth = 1 / (wavenumber * im);
        return {
          wavelength: { region, frequency, length: wavelength, edges: wavelength / region.size },
          skinDepth: { region, frequency, length: depth, edges: depth / region.surfaceSize },
        };
      })
      .reduce((a, b) => ({
        wavelength: fewer(a.wavelength, b.wavelength),
        skinDepth: fewer(a.skinDepth, b.skinDepth),
      })),
  );
}

export function describeResolution(demands: readonly Demands[]): string {
  const worst = (key: keyof Demands, what: string): string[] => {
    const { edges, region } = demands.map((each) => each[key]).reduce(fewer);
    return edges < Infinity ? [`${formatNumber(edges, 3)} edges per ${what} in "${region.name}"`] : [];
  };
  return [...worst("wavelength", "wavelength"), ...worst("skinDepth", "skin depth")].join(", ");
}
