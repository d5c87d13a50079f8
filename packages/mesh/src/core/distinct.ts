import { inBatches } from "./batches";
import { Growing } from "./growing";

/** Items sorted into classes of equals, numbered in the order of their first members. */
export interface Classes {
  readonly ofItem: Int32Array;
  readonly first: Int32Array;
}

/** Through a table with linear probing. Equal items must have equal hashes, made with `scramble`. */
export function classesOf(hashes: Int32Array, same: (a: number, b: number) => boolean): Classes {
  const count = hashes.length;
  const bits = 33 - Math.clz32(count);
  // An item plus one.
  const table = new Int32Array(2 ** bits);
  const ofItem = new Int32Array(count);
  const first = new Int32Array(count);
  let classCount = 0;
  for (let item = 0; item < count; item++) {
    let slot = hashes[item] >>> (32 - bits);
    while (table[slot] > 0 && !(hashes[table[slot] - 1] === hashes[item] && same(table[slot] - 1, item))) {
      slot = (slot + 1) & (table.length - 1);
    }
    if (table[slot] > 0) {
      ofItem[item] = ofItem[table[slot] - 1];
      continue;
    }
    table[slot] = item + 1;
    first[classCount] = item;
    ofItem[item] = classCount++;
  }
  return { ofItem, first: first.subarray(0, classCount) };
}

/** A few of the items, with all that share a hash among them. Its table of bits stays in the cache, unlike the one above. */
export function suspectsAmong(hashes: Int32Array): Int32Array {
  const shift = Math.max(0, Math.min(27, Math.clz32(hashes.length) - 3));
  const [once, twice] = [0, 1].map(() => new Int32Array(2 ** (27 - shift)));
  const suspects = new Growing(Int32Array);
  inBatches(hashes.length, (begin, end) => {
    for (let item = begin; item < end; item++) {
      const slot = hashes[item] >>> shift;
      if (once[slot >>> 5] & (1 << slot)) twice[slot >>> 5] |= 1 << slot;
      once[slot >>> 5] |= 1 << slot;
    }
  });
  inBatches(hashes.length, (begin, end) => {
    for (let item = begin; item < end; item++) {
      const slot = hashes[item] >>> shift;
      if ((twice[slot >>> 5] & (1 << slot)) === 0) continue;
      const row = suspects.extend(1);
      suspects.values[row] = item;
    }
  });
  return suspects.finish();
}

export function scramble(value: number): number {
  const once = Math.imul(value + 1, 0x9e3779b1);
  const twice = Math.imul(once ^ (once >>> 15), 0x85ebca6b);
  return twice ^ (twice >>> 13);
}
