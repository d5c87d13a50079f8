import { gaussLegendre } from "@proj/fem";
import { AXES, type Point } from "./vector";

/** The weights add up to 4 pi. */
export type SphereRule = readonly { readonly direction: Point; readonly weight: number }[];

/** Gauss points along the last of the axes, and equal steps around it. */
export function sphereRule(rings: number, spokes: number, [u, v, w]: readonly Point[]): SphereRule {
  const { points, weights } = gaussLegendre(rings);
  return [...points].flatMap((t, ring) => {
    const [height, width] = [2 * t - 1, 2 * Math.sqrt(t * (1 - t))];
    return Array.from({ length: spokes }, (_, spoke) => {
      const angle = (2 * Math.PI * (spoke + 0.5)) / spokes;
      const direction = AXES.map((c) => width * (Math.cos(angle) * u[c] + Math.sin(angle) * v[c]) + height * w[c]);
      return { direction, weight: (4 * Math.PI * weights[ring]) / spokes };
    });
  });
}
