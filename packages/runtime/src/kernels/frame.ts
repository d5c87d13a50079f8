import { type ArrayType, blockOf, type NumericArray } from "../memory/block";
import { aligned, type Heap } from "../memory/heap";
import { addHeap, heaps, refused } from "../memory/heaps";

/** How a kernel uses a parameter: as a number, an array that it reads or also writes, or bytes for each thread. */
export type Role = "value" | "in" | "out" | "scratch";
export type Argument = number | boolean | NumericArray;

/**
 * A kernel's arguments as numbers that are valid in one memory. The call runs in the memory that holds most of its
 * data. Arrays from elsewhere, ordinary ones included, are copied in, and copied back if the kernel writes them.
 */
export class Frame {
  readonly heap: Heap;
  readonly values: number[] = [];
  readonly steps: number[] = [];
  private loan = 0;
  private loanBytes = 0;
  private readonly visitors = new Map<NumericArray, { copy: NumericArray; written: boolean }>();

  constructor(roles: readonly Role[], args: readonly Argument[], threads: number) {
    const homes = args.map((arg) => (typeof arg === "object" ? blockOf(arg)?.extent.heap : undefined));
    const bytesToBorrow = (heap?: Heap): number =>
      args.reduce<number>((sum, arg, i) => {
        if (roles[i] === "scratch") return sum + threads * aligned(arg as number);
        return typeof arg === "object" && !(heap && homes[i] === heap) ? sum + aligned(arg.byteLength) : sum;
      }, 0);
    const borrow = (heap: Heap): boolean => {
      this.loanBytes = bytesToBorrow(heap);
      this.loan = this.loanBytes && heap.allocate(this.loanBytes, { zero: false });
      return this.loanBytes === 0 || this.loan > 0;
    };
    const candidates = heaps.length > 1 ? heaps.toSorted((a, b) => bytesToBorrow(a) - bytesToBorrow(b)) : heaps;
    const existing = candidates.find(borrow);
    this.heap = existing ?? addHeap(bytesToBorrow());
    if (!existing && !borrow(this.heap)) throw refused(this.loanBytes);

    let next = this.loan;
    args.forEach((arg, i) => {
      const step = roles[i] === "scratch" ? aligned(arg as number) : 0;
      this.steps.push(step);
      if (step > 0) {
        this.values.push(next);
        next += threads * step;
      } else if (typeof arg !== "object") this.values.push(Number(arg));
      else if (homes[i] === this.heap) this.values.push(arg.byteOffset);
      else {
        this.values.push(this.visit(arg, next, roles[i] === "out"));
        next += aligned(arg.byteLength);
      }
    });
  }

  /** Copies back what the kernel wrote, and returns the borrowed space. */
  close(): void {
    for (const [array, { copy, written }] of this.visitors) if (written) array.set(copy);
    if (this.loan) this.heap.free(this.loan, this.loanBytes);
  }

  /** An array that is passed twice has one copy, so that kernels can work in place. */
  private visit(array: NumericArray, address: number, written: boolean): number {
    let visitor = this.visitors.get(array);
    if (!visitor) {
      // `Buffer` is a Uint8Array whose constructor is deprecated.
      const Type = (array instanceof Uint8Array ? Uint8Array : array.constructor) as ArrayType<NumericArray>;
      visitor = { copy: new Type(this.heap.memory.buffer, address, array.length), written };
      visitor.copy.set(array);
      this.visitors.set(array, visitor);
    }
    visitor.written ||= written;
    return visitor.copy.byteOffset;
  }
}
