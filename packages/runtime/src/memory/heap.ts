const PAGE = 65536;
/** A cache line: two arrays never share one. */
const ALIGNMENT = 64;

export const aligned = (bytes: number): number => Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;

/** One WebAssembly memory and the record of its free parts. */
export class Heap {
  readonly memory: WebAssembly.Memory;
  /** Bytes now allocated. */
  used = 0;
  /** Memory from here on was never handed out, so it is still zero and costs the system nothing. */
  touched = ALIGNMENT;
  /** Sorted and never adjacent. Address 0 stays unused, so that it can stand for an absent array. */
  private readonly gaps: { start: number; end: number }[];

  constructor(
    readonly id: number,
    readonly capacity: number,
    readonly shared: boolean,
  ) {
    const maximum = Math.ceil(capacity / PAGE);
    // Growing an unshared memory would detach every array in it, so that kind starts at its full size.
    this.memory = new WebAssembly.Memory({ initial: shared ? 1 : maximum, maximum, shared });
    this.gaps = [{ start: ALIGNMENT, end: capacity - ALIGNMENT }];
  }

  /** The address of a new block that ends below `ceiling`, or 0 if there is no room. */
  allocate(bytes: number, { zero = true, ceiling = this.capacity } = {}): number {
    const size = aligned(bytes);
    let best = -1;
    let bestSize = Infinity;
    this.gaps.forEach(({ start, end }, index) => {
      if (start + size <= Math.min(end, ceiling) && end - start < bestSize) [best, bestSize] = [index, end - start];
    });
    if (best < 0) return 0;
    const gap = this.gaps[best];
    const address = gap.start;
    if (!this.reach(address + size)) return 0;
    gap.start += size;
    if (gap.start === gap.end) this.gaps.splice(best, 1);
    if (zero && address < this.touched) this.clear(address, Math.min(size, this.touched - address));
    this.touched = Math.max(this.touched, address + size);
    this.used += size;
    return address;
  }

  free(address: number, bytes: number): void {
    const gap = { start: address, end: address + aligned(bytes) };
    this.used -= gap.end - gap.start;
    let index = this.gaps.findIndex(({ start }) => start > address);
    if (index < 0) index = this.gaps.length;
    if (this.gaps[index]?.start === gap.end) gap.end = this.gaps.splice(index, 1)[0].end;
    if (this.gaps[index - 1]?.end === gap.start) this.gaps[index - 1].end = gap.end;
    else this.gaps.splice(index, 0, gap);
  }

  private clear(address: number, bytes: number): void {
    // On shared memory the engine fills element by element, so the widest elements are the fastest.
    new Float64Array(this.memory.buffer, address, bytes / 8).fill(0);
  }

  private reach(end: number): boolean {
    const size = this.memory.buffer.byteLength;
    if (end <= size) return true;
    // Each growth interrupts every thread, so grow generously: untouched pages are free.
    const generous = Math.min(this.capacity, Math.max(2 * size, end + 2 ** 26));
    return [generous, end].some((target) => {
      try {
        this.memory.grow(Math.ceil((target - size) / PAGE));
        return true;
      } catch {
        return false;
      }
    });
  }
}
