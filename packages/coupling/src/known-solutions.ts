import {
  combine,
  complex,
  copyLanes,
  dots,
  norms,
  type Operator,
  scale,
  scaleRows,
  uninitialized,
  type Vectors,
  zeros,
} from "@proj/linalg";
import { Resource, Scope } from "@proj/runtime";

/** A vector whose image lies this close to those already known would add only rounding errors. */
const INDEPENDENT = 1e-6;

/**
 * Solutions of one system, combined so that their weighted images are orthonormal (Fischer, 1998). The combination that
 * leaves the least residual for a new right-hand side then follows from inner products.
 */
export class KnownSolutions extends Resource {
  private readonly pairs: { readonly x: Vectors; readonly image: Vectors }[] = [];
  private readonly weights: Float64Array | undefined;

  constructor(
    private readonly system: Operator,
    private readonly capacity: number,
    weights?: Float64Array,
  ) {
    super();
    this.weights = weights && this.scope.hold(weights);
  }

  get full(): boolean {
    return this.pairs.length >= this.capacity;
  }

  /** The best combination for each lane of b. */
  guess(b: Vectors, scope: Scope): Vectors {
    const guess = zeros(b, scope);
    for (let lane = 0; lane < b.lanes && this.pairs.length > 0; lane++) {
      using work = new Scope();
      const [target, x] = [this.weighted(laneOf(b, lane, work)), zeros({ ...b, lanes: 1 }, work)];
      for (const pair of this.pairs) combine(dots(pair.image, target), pair.x, 1, x);
      copyLanes(x, guess, [{ from: 0, to: lane }]);
    }
    return guess;
  }

  /** Takes in the lanes of a block of vectors, while there is room. */
  add(block: Vectors): void {
    using work = new Scope();
    const images = uninitialized(block, work);
    this.system.apply(block, images);
    this.weighted(images);
    for (let lane = 0; lane < block.lanes && !this.full; lane++) {
      const kept = this.scope.own(new Scope());
      const [x, image] = [laneOf(block, lane, kept), laneOf(images, lane, kept)];
      const [first] = norms(image);
      let [before, length] = [Infinity, first];
      // A sweep that takes away most of the vector leaves the rest less than orthogonal, so another follows.
      while (length < 0.5 * before && length > INDEPENDENT * first) {
        for (const pair of this.pairs) {
          const share = dots(pair.image, image).map(complex.neg);
          combine(share, pair.image, 1, image);
          combine(share, pair.x, 1, x);
        }
        [before, length] = [length, norms(image)[0]];
      }
      if (length > INDEPENDENT * first) {
        for (const each of [x, image]) scale(1 / length, each);
        this.pairs.push({ x, image });
      } else kept.dispose();
    }
  }

  private weighted(v: Vectors): Vectors {
    if (this.weights) scaleRows(this.weights, v);
    return v;
  }
}

function laneOf(block: Vectors, from: number, scope: Scope): Vectors {
  const one = uninitialized({ ...block, lanes: 1 }, scope);
  copyLanes(block, one, [{ from, to: 0 }]);
  return one;
}
