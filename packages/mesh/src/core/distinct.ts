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

export function scramble(value: number): number {
  const once = Math.imul(value + 1, 0x9e3779b1);
  const twice = Math.imul(once ^ (once >>> 15), 0x85ebca6b);
  return twice ^ (twice >>> 13);
}
