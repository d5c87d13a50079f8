// The defect of the interpolant on all fixed facets: its size, its jumps, and the cost of lifting each of its lanes.
import { boundaryFacets } from "@proj/mesh";
import type { Progress } from "@proj/runtime";
import type { Collar, Patch } from "./collar";
import { addLifting, emptyLifting, type Lifting } from "./cost";
import { type Blocks, KEPT, TAIL } from "./data";
import { defectAt, type Interpolated } from "./fixed";
import { Lattice } from "./lattice";
import { alone, noiseOf, type SampledFacet, sampleFacets, sizeOf } from "./sampling";

/** Each array has an entry for each boundary facet. */
export interface Survey {
  /** The greatest root mean square in time. */
  readonly sizes: Blocks<Float64Array>;
  /** 1 where the defect jumps, or has more shapes in time than can be followed. */
  readonly jumps: Blocks<Uint8Array>;
  /** By lane. They mean nothing in a block that jumps. */
  readonly liftings: Lifting[];
  /** What each facet adds to the cost of the kept lanes. */
  readonly keptCosts: Float64Array;
}

/** Allows for the difference between the squares of the defect and of its interpolant on a lattice that resolves it. */
const SAMPLING_MARGIN = 1.3;
/** Where on an edge the data of two pieces is compared. */
const ALONG_EDGE = [0.1 * Math.SQRT2, Math.LOG10E, Math.SQRT1_2, 0.3 * Math.PI];

const largest = (values: Float64Array): number => values.reduce((high, value) => Math.max(high, Math.abs(value)), 0);

/** Marks the facets along whose edges two pieces disagree, which they may do between vertices at which they agree. */
function markSeams(data: Interpolated, collar: Collar, jumps: Blocks<Uint8Array>): void {
  const { mesh, pieces } = data;
  const { count, vertices } = boundaryFacets(mesh);
  const pieceOf = new Int32Array(count);
  for (const [p, { facets }] of pieces.entries()) for (const facet of facets) pieceOf[facet] = p;
  for (const [key, { facets }] of collar.edges) {
    if (facets.every((facet) => pieceOf[facet] === pieceOf[facets[0]])) continue;
    const [low, high] = [Math.floor(key / mesh.vertexCount), key % mesh.vertexCount];
    const [first, ...others] = facets.map((facet) =>
      defectAt(data, pieces[pieceOf[facet]], ALONG_EDGE.length, (i) => [
        facet,
        Array.from(vertices.subarray(3 * facet, 3 * facet + 3), (v) =>
          v === low ? 1 - ALONG_EDGE[i] : v === high ? ALONG_EDGE[i] : 0,
        ),
      ]),
    );
    for (const other of others) {
      const gap = { ...other, data: other.data.map((value, k) => value - (first.data[k] ?? 0)) };
      for (const block of [KEPT, TAIL]) {
        if (ALONG_EDGE.every((_, i) => sizeOf(data, gap, block, 0, alone(i)) <= noiseOf(data))) continue;
        for (const facet of facets) jumps[block][facet] = 1;
      }
    }
  }
}

export function survey(data: Interpolated, collar: Collar, progress?: Progress): Survey {
  const { mesh, pieces, basis } = data;
  const { count, vertices } = boundaryFacets(mesh);
  const result: Survey = {
    sizes: [new Float64Array(count), new Float64Array(count)],
    jumps: [new Uint8Array(count), new Uint8Array(count)],
    liftings: [],
    keptCosts: new Float64Array(count),
  };
  const { sizes, jumps, liftings, keptCosts } = result;
  const sideLattices = new Map<number, Lattice>();
  let [done, noise] = [0, noiseOf(data)];

  const visit = ({ facet, lattice, findings, rest, lanes, values }: SampledFacet): void => {
    if (done++ % 256 === 0) {
      noise = noiseOf(data);
      progress?.(done / collar.facets.size);
    }
    for (const block of [KEPT, TAIL]) {
      sizes[block][facet] = findings[block].size + (block === TAIL ? rest : 0);
      jumps[block][facet] = Number(findings[block].slope === Infinity || (block === TAIL && rest > noise));
    }
    for (let lane = 0; lane < lanes; lane++) {
      const block = lane < basis.keptLanes ? KEPT : TAIL;
      const [own, { size, slope }] = [values(lane), findings[block]];
      const peak = largest(own);
      if (size <= noise || jumps[block][facet] || peak <= noise / lanes) continue;
      liftings[lane] ??= emptyLifting();
      // Where no lattice resolves the defect, only its size and slope are trusted. The lane has its share of both.
      const unseen = slope > 0 ? Math.min(1, (3 * peak) / size) : 0;
      const lift = (on: Lattice, part: Float64Array, { stiffness, unit, facets }: Patch): void => {
        const share = SAMPLING_MARGIN / facets.length;
        const square = share * Math.max(largest(part.subarray(0, on.size)), unseen * size) ** 2;
        const steepest = (unseen * (size + slope)) ** 2 * stiffness.reduce((sum, entry) => sum + Math.abs(entry), 0);
        const energy = share * Math.max(on.energy(part, stiffness), steepest);
        addLifting(liftings[lane], square, unit);
        liftings[lane].energy += energy;
        const kappa = (2 * Math.PI * basis.harmonicOf(lane)) / basis.spectrum.period;
        if (block === KEPT) keptCosts[facet] += energy + square * (unit.energy + kappa * unit.mass);
      };
      // A triangle's sides are lifted into all cells around them; what remains vanishes on the sides.
      for (let side = 0; mesh.dimension === 3 && side < 3; side++) {
        const [from, to] = [vertices[3 * facet + side], vertices[3 * facet + ((side + 1) % 3)]];
        const line = sideLattices.get(lattice.steps) ?? new Lattice(2, lattice.steps);
        sideLattices.set(lattice.steps, line);
        const onSide = new Float64Array(line.size);
        lattice.peelSide(own, side, onSide);
        lift(line, from < to ? onSide : onSide.reverse(), collar.edges.get(collar.edgeKey(from, to)) as Patch);
      }
      lift(lattice, own, collar.facets.get(facet) as Patch);
    }
  };
  for (const piece of pieces) sampleFacets(data, piece, visit);
  markSeams(data, collar, jumps);
  for (let lane = 0; lane < basis.lanes; lane++) liftings[lane] ??= emptyLifting();
  return result;
}
