// The additive pivot of Axelsson and Padiy (1999), as Kraus and Wolfmayr (2013) extend it to three parts and a reaction.
import { referenceNodes } from "@proj/mesh";
import type { Pivot } from "../engine/splitting";
import { LINE_PIVOT_RADIUS } from "../local/closed-forms";
import { parallelEdges } from "../local/triangle";
import { couplingOf, LinePivot, Links } from "./lines";
import type { NodalLevel } from "./nodal-level";
import type { TriangleData } from "./triangle-data";

/** Couplings that differ by less than this share are tied. */
const TIE = 1e-9;

/** Keeps, in each macroelement, the couplings parallel to the side that faces the smallest angle in the tensor's metric. */
export function linePivot({ macroelements, fineOf, fine }: NodalLevel, data: TriangleData): Pivot | undefined {
  const { parts, count, nodes } = macroelements;
  const radius = LINE_PIVOT_RADIUS[parts];
  if (radius === undefined) return undefined;
  const perMacro = nodes.length / count;
  const ends = Int32Array.from(parallelEdges(parts).flat(2));
  const weights = referenceNodes(2, parts);
  const perSide = ends.length / 3;
  return (A11) => {
    const links = new Links(fine.length);
    const couplings = new Float64Array(3);
    for (let macro = 0; macro < count; macro++) {
      const area = data.stiffnessCouplings(macro, couplings);
      const side = strongestSide(couplings, data, macro);
      // Where coefficients vary the share is not known. Leaving it out keeps the pivot definite.
      const share = data.uniform[macro] ? couplings[side] + (data.reaction(macro) * area) / (12 * parts * parts) : 0;
      for (let k = perSide * side; k < perSide * (side + 1); k += 2) {
        const i = fineOf[nodes[perMacro * macro + ends[k]]];
        const j = fineOf[nodes[perMacro * macro + ends[k + 1]]];
        if (i < 0 || j < 0) continue;
        // An edge on the side itself is shared with a neighbour, who may not keep the other share.
        const onSide = weights[ends[k]][side] === 0;
        links.set(i, j, onSide && !links.has(i, j) ? share : couplingOf(A11, i, j));
      }
    }
    return new LinePivot(A11.diagonal(), links, { scale: 1 + radius, condition: (1 + radius) / (1 - radius) });
  };
}

/** A tie goes to the side that runs most along x, so that the lines of a grid all run one way. */
function strongestSide(couplings: Float64Array, data: TriangleData, macro: number): number {
  let best = 0;
  for (let side = 1; side < 3; side++) {
    const gain = couplings[best] - couplings[side];
    const tied = Math.abs(gain) <= TIE * Math.abs(couplings[best]);
    if (tied ? Math.abs(data.side(macro, side, 0)) > Math.abs(data.side(macro, best, 0)) : gain > 0) best = side;
  }
  return best;
}
