// Parts of a simplex, in its barycentric coordinates.

export interface Patch {
  /** The barycentric coordinates of one corner after another. */
  readonly shape: readonly number[];
  /** Its measure over that of the simplex. */
  readonly share: number;
}

/** Patches in arrays, in the order of the simplices that own them. */
export interface PackedPatches {
  readonly owners: Int32Array;
  readonly shapes: Float64Array;
  readonly shares: Float64Array;
}

export function wholePatch(corners: number): Patch {
  return { shape: Array.from({ length: corners ** 2 }, (_, n) => (n % (corners + 1) === 0 ? 1 : 0)), share: 1 };
}

export function pack(patches: readonly Patch[], owners: ArrayLike<number>, corners: number): PackedPatches {
  const size = corners ** 2;
  const shapes = new Float64Array(patches.length * size);
  const shares = new Float64Array(patches.length);
  for (let i = 0; i < patches.length; i++) {
    const { shape, share } = patches[i];
    for (let n = 0; n < size; n++) shapes[i * size + n] = shape[n];
    shares[i] = share;
  }
  return { owners: new Int32Array(owners), shapes, shares };
}

export function slicePatches({ owners, shapes, shares }: PackedPatches, begin: number, end: number): PackedPatches {
  const size = shapes.length / Math.max(1, owners.length);
  return {
    owners: owners.subarray(begin, end),
    shapes: shapes.subarray(begin * size, end * size),
    shares: shares.subarray(begin, end),
  };
}

/** A patch of a patch, as a patch of the outer one's simplex. */
export function nested(inner: Patch, outer: Patch, corners: number): Patch {
  const shape = inner.shape.slice();
  for (let j = 0; j < corners; j++) {
    for (let k = 0; k < corners; k++) {
      let sum = 0;
      for (let i = 0; i < corners; i++) sum += inner.shape[j * corners + i] * outer.shape[i * corners + k];
      shape[j * corners + k] = sum;
    }
  }
  return { shape, share: inner.share * outer.share };
}

/** Splits the edge from corner j to corner k at the fraction `at`. The first part keeps corner j, the second corner k. */
function split({ shape, share }: Patch, corners: number, j: number, k: number, at: number): [Patch, Patch] {
  const first = shape.slice();
  const second = shape.slice();
  for (let i = 0; i < corners; i++) {
    const between = (1 - at) * shape[j * corners + i] + at * shape[k * corners + i];
    first[k * corners + i] = between;
    second[j * corners + i] = between;
  }
  return [
    { shape: first, share: share * at },
    { shape: second, share: share * (1 - at) },
  ];
}

/** Halves the longest edge, given the coordinates of the simplex's corners. */
export function bisect(patch: Patch, corners: number, places: readonly number[]): [Patch, Patch] {
  const axes = places.length / corners;
  let longest = -1;
  let from = 0;
  let to = 1;
  for (let j = 0; j < corners; j++) {
    for (let k = j + 1; k < corners; k++) {
      let square = 0;
      for (let axis = 0; axis < axes; axis++) {
        let step = 0;
        for (let i = 1; i < corners; i++)
          step +=
            (patch.shape[j * corners + i] - patch.shape[k * corners + i]) * (places[i * axes + axis] - places[axis]);
        square += step * step;
      }
      if (square > longest) {
        longest = square;
        from = j;
        to = k;
      }
    }
  }
  return split(patch, corners, from, to, 0.5);
}

/** Cuts patches along the zeros of the linear function with these values at the simplex's corners. */
export function cut(patches: readonly Patch[], values: readonly number[]): Patch[] {
  const corners = values.length;
  const rounding = 1e-13 * (Math.max(...values) - Math.min(...values));
  const pending = patches.slice();
  const parts: Patch[] = [];
  for (let patch = pending.pop(); patch; patch = pending.pop()) {
    let low = -rounding;
    let high = rounding;
    let below = -1;
    let above = -1;
    for (let j = 0; j < corners; j++) {
      let value = 0;
      for (let k = 0; k < corners; k++) value += patch.shape[j * corners + k] * values[k];
      if (value < low) {
        low = value;
        below = j;
      } else if (value > high) {
        high = value;
        above = j;
      }
    }
    if (below < 0 || above < 0) parts.push(patch);
    else pending.push(...split(patch, corners, below, above, low / (low - high)));
  }
  return parts;
}

/** The share of a simplex where a linear function is below `level`, from its ascending values at the corners. */
export function shareBelow(
  level: number,
  values: readonly number[],
  first = 0,
  last: number = values.length - 1,
): number {
  if (level <= values[first]) return 0;
  if (level >= values[last]) return 1;
  const at = (level - values[first]) / (values[last] - values[first]);
  return at * shareBelow(level, values, first, last - 1) + (1 - at) * shareBelow(level, values, first + 1, last);
}
