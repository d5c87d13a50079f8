import { dofCoordinates, locateIn, type Space } from "@proj/fem";
import { complex, type Vectors, vectors } from "@proj/linalg";
import { longestEdges } from "@proj/mesh";
import { distanceTo, surfaceOf } from "../body/surface";
import { areAlike, isBackground, scalarOf } from "../media/medium";
import type { Scene } from "../potentials/scene";
import type { Current, Dipole, Excitation } from "../sources/excitation";
import { type Incident, scalarPotential } from "../sources/incident";
import { SpreadDipole } from "../sources/spread-dipole";

/** An excitation, split into what arrives through the background and what acts inside the mesh. */
export interface PlacedSources {
  readonly incident: Incident;
  /**
   * The scalar potential of the incident dipoles at the nodes. In a material its gradient stands for the true one: a
   * conductor can cancel only such a gradient, and would multiply what is left by its permittivity.
   */
  readonly potential?: Vectors;
  readonly embedded: readonly { readonly source: SpreadDipole; readonly region: number }[];
  readonly currents: readonly Current[];
}

/** The radius of a spread dipole: in longest edges of its cell, and in radians of the wave. */
const RADIUS = { leastEdges: 0.15, mostEdges: 3, mostPhase: 2 };
/** How far it reaches towards another material. */
const REACH = 0.95;

/** Over the largest ball that the material holds, if that is uniform and isotropic. */
function spread({ mesh }: Space, { body, k, media }: Scene, dipole: Dipole, cell: number): SpreadDipole {
  const host = media[mesh.cellRegion[cell]];
  const eps = scalarOf(host) ?? [0, 0];
  if (complex.abs(eps) > 0) {
    const size = longestEdges(mesh)[cell];
    const surface = surfaceOf(
      mesh.curved ? body.shaped : mesh,
      media.map((medium) => areAlike(medium, host)),
    );
    const largest = Math.min(RADIUS.mostEdges * size, RADIUS.mostPhase / (k * Math.sqrt(complex.abs(eps))));
    const radius = surface.reduce(
      (least, patch) => Math.min(least, REACH * distanceTo(patch, dipole.position)),
      largest,
    );
    if (radius >= RADIUS.leastEdges * size) return new SpreadDipole(dipole, radius, k, eps);
  }
  return new SpreadDipole(dipole, 0, k, [1, 0]);
}

export function placeSources(space: Space, scene: Scene, { wave, dipoles, currents }: Excitation): PlacedSources {
  if (dipoles.length === 0) return { incident: { wave, dipoles }, embedded: [], currents };
  const { cellRegion } = scene.mesh;
  const cells = locateIn(
    space,
    dipoles.flatMap(({ position }) => position),
  ).cell;
  const isFree = (d: number): boolean => cells[d] < 0 || isBackground(scene.media[cellRegion[cells[d]]]);
  const free = dipoles.filter((_, d) => isFree(d));
  const embedded = dipoles.flatMap((dipole, d) =>
    isFree(d) ? [] : [{ source: spread(space, scene, dipole, cells[d]), region: cellRegion[cells[d]] }],
  );
  const potential = free.some(({ magnetic }) => !magnetic)
    ? vectors(scalarPotential(free, scene.k, dofCoordinates(space)), { field: "complex" })
    : undefined;
  return { incident: { wave, dipoles: free }, potential, embedded, currents };
}
