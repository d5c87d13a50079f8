import type { Heap } from "./heap";
import { allocate } from "./heaps";

export type NumericArray = Float64Array | Float32Array | Int32Array | Uint32Array | Uint8Array | Int8Array;

export interface ArrayType<T extends NumericArray> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

interface Extent {
  readonly heap: Heap;
  readonly address: number;
  readonly bytes: number;
}

/** The block of each array and of each view of it. An entry keeps its block from the collector. */
const blocks = /* @__PURE__ */ new WeakMap<NumericArray, Block>();
const abandoned = /* @__PURE__ */ new FinalizationRegistry<Extent>(({ heap, address, bytes }) =>
  heap.free(address, bytes),
);

/** A part of a heap, freed when its last holder lets go or, failing that, when nothing refers to it any more. */
export class Block {
  private holders = 1;

  constructor(readonly extent: Extent) {
    abandoned.register(this, extent, this);
  }

  hold(): void {
    this.holders++;
  }

  release(): void {
    if (--this.holders > 0) return;
    abandoned.unregister(this);
    this.extent.heap.free(this.extent.address, this.extent.bytes);
  }

  get alive(): boolean {
    return this.holders > 0;
  }
}

function tie<T extends NumericArray>(array: T, block: Block): T {
  blocks.set(array, block);
  return Object.defineProperty(array, "subarray", { value: tiedSubarray });
}

/** A view has to keep the block alive just as the whole array does. */
function tiedSubarray(this: NumericArray, begin?: number, end?: number): NumericArray {
  return tie(Float64Array.prototype.subarray.call(this, begin, end), blocks.get(this) as Block);
}

/** The block under an array, or `undefined` for an ordinary array. */
export function blockOf(array: NumericArray): Block | undefined {
  const block = blocks.get(array);
  if (block && !block.alive)
    throw new Error("An array was used after its owner was disposed. Dispose of the owner later.");
  return block;
}

export function newArray<T extends NumericArray>(
  Type: ArrayType<T>,
  length: number,
  zero: boolean,
  preferred?: Heap,
): T {
  if (!Number.isInteger(length) || length < 0) throw new RangeError(`An array cannot have ${length} entries.`);
  const bytes = length * Type.BYTES_PER_ELEMENT;
  const { heap, address } = allocate(bytes, zero, preferred);
  return tie(new Type(heap.memory.buffer, address, length), new Block({ heap, address, bytes }));
}
