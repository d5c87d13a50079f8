import { MemoryError } from "../errors";
import { canShareMemory, machineMemory } from "../platform";
import { aligned, Heap } from "./heap";

const LARGEST_HEAP = 2 ** 32;
/** The share of a heap that arrays may fill. The rest takes the arguments that a kernel borrows from other heaps. */
const FILL = 0.75;
const SMALLER = "Use a coarser mesh or a machine with more memory.";

/** The pool of memories. A memory cannot shrink, so freed space is kept and reused. */
export const heaps: Heap[] = [];

export const memorySettings: { limit?: number; heapBytes?: number } = {};

export const memoryLimit = (): number => (memorySettings.limit ??= machineMemory());

export function formatBytes(bytes: number): string {
  const power = Math.min(5, Math.max(0, Math.floor(Math.log2(bytes) / 10)));
  return `${Number((bytes / 1024 ** power).toPrecision(3))} ${["bytes", "KiB", "MiB", "GiB", "TiB", "PiB"][power]}`;
}

/** Bytes in live arrays, the most that the memories ever held, and the number of memories. */
export function memoryUsage(): { used: number; peak: number; memories: number } {
  return {
    used: heaps.reduce((sum, heap) => sum + heap.used, 0),
    peak: heaps.reduce((sum, heap) => sum + heap.touched, 0),
    memories: heaps.length,
  };
}

/** Refuses work that cannot fit, before it starts. `what` is the subject of a sentence: "A mesh of 1e9 cells". */
export function requireMemory(bytes: number, what: string, remedy: string = SMALLER): void {
  const free = memoryLimit() - heaps.reduce((sum, heap) => sum + heap.used, 0);
  if (bytes <= free) return;
  throw new MemoryError(
    `${what} needs about ${formatBytes(bytes)} of memory, but only ${formatBytes(free)} is available.`,
    remedy,
  );
}

/** A new memory with room for `bytes`. */
export function addHeap(bytes: number): Heap {
  const needed = aligned(bytes) + 2 ** 16;
  if (needed > LARGEST_HEAP) {
    throw new MemoryError(
      `One step needs ${formatBytes(bytes)} in one piece, but a WebAssembly memory holds at most 4 GiB.`,
      "Use a coarser mesh.",
    );
  }
  const shared = canShareMemory();
  const usual = memorySettings.heapBytes ?? (shared ? LARGEST_HEAP : 2 ** 30);
  // Small devices refuse a large reservation, and grant a smaller one.
  for (let capacity = Math.min(LARGEST_HEAP, Math.max(usual, needed / FILL)); capacity >= needed; capacity /= 2) {
    try {
      heaps.push(new Heap(heaps.length, Math.ceil(capacity / 2 ** 16) * 2 ** 16, shared));
      return heaps[heaps.length - 1];
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
    }
  }
  throw refused(bytes);
}

export function refused(bytes: number): MemoryError {
  return new MemoryError(`The system refused ${formatBytes(bytes)} more memory.`, SMALLER);
}

/** A block in the first memory that has room. A `preferred` one is tried first, with the share that it keeps for loans. */
export function allocate(bytes: number, zero: boolean, preferred?: Heap): { heap: Heap; address: number } {
  requireMemory(bytes, "The next step");
  const place = preferred?.allocate(bytes, { zero });
  if (preferred && place) return { heap: preferred, address: place };
  for (const heap of heaps) {
    const address = heap.allocate(bytes, { zero, ceiling: heap.used === 0 ? heap.capacity : FILL * heap.capacity });
    if (address) return { heap, address };
  }
  const heap = addHeap(bytes);
  const address = heap.allocate(bytes, { zero });
  if (!address) throw refused(bytes);
  return { heap, address };
}
