// From what a solve needs to the accuracy of products, and from that to the accuracy of each block.
import { BLOCK_SHARE, type Precision } from "../hmatrix/compress";
import { CENTRE, JACOBIAN, NORMAL } from "../layout";
import type { Panels } from "../surface/panels";
import { type Factors, isZero } from "./factors";

/** Well below the error of the elements, and smaller still for a solve that asks for more digits than the usual eight. */
export function toleranceFor(degree: number, solveTolerance = 1e-8): number {
  return Math.max(1e-12, Math.min(degree < 2 ? 1e-5 : 1e-6, 1e3 * solveTolerance));
}

/** Volume over area, as a share of that of a ball with the same area. It is 1 for a surface that is not closed. */
function plumpness({ tables, stride }: Panels): number {
  const closure = [0, 0, 0];
  let [area, volume] = [0, 0];
  for (let start = 0; start < tables.panels.length; start += stride) {
    area += tables.panels[start + JACOBIAN] / 2;
    for (let c = 0; c < 3; c++) {
      const flux = (tables.panels[start + JACOBIAN] / 2) * tables.panels[start + NORMAL + c];
      closure[c] += flux;
      volume += (flux * tables.panels[start + CENTRE + c]) / 3;
    }
  }
  return Math.hypot(...closure) > 1e-8 * area ? 1 : (3 * Math.abs(volume)) / (area * Math.sqrt(area / (4 * Math.PI)));
}

export interface BlockAccuracy {
  readonly tolerance: number;
  /** The factor, at most 1, by which the shape has lowered it. */
  readonly thinness: number;
  /** The share of the tolerance for G itself, if W will take two derivatives of it. */
  readonly derivativeShare: number;
  readonly precision: Precision;
}

const DERIVATIVE_SHARE = 0.05;
/** Below this the two faces of a thin body cancel in the factors too. */
const LEAST_PLUMPNESS = 0.002;

/**
 * The two faces of a thin body all but cancel in the product with many smooth functions, and the errors of their blocks
 * do not. So its blocks are as much more accurate as it is thin.
 */
export function blockAccuracy(panels: Panels, ofProducts: number): BlockAccuracy {
  const thinness = Math.min(1, 2 * Math.max(LEAST_PLUMPNESS, plumpness(panels)));
  const asked = ofProducts * thinness;
  return {
    tolerance: BLOCK_SHARE * asked,
    thinness,
    derivativeShare: DERIVATIVE_SHARE * Math.max(0.1, thinness),
    // Rounding, unlike truncation, averages out in the product with a smooth function.
    precision: { singleNear: asked >= 1e-4, singleFar: ofProducts >= 1e-6 && asked >= 3e-8 },
  };
}

/** The accuracy of the blocks of one sum. A double layer alone does not cancel: it gives the jump to the other face. */
export function toleranceOf({ identity, layers: [single, , , hyper] }: Factors, accuracy: BlockAccuracy): number {
  return Math.max(1e-13, accuracy.tolerance / ([identity, single, hyper].every(isZero) ? accuracy.thinness : 1));
}
