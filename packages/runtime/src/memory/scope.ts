import { type ArrayType, type Block, blockOf, type NumericArray, newArray } from "./block";

/** Where the engine has no `Symbol.dispose`, compiled `using` declarations look for the registered symbol. */
const DISPOSE: typeof Symbol.dispose = (Symbol.dispose ?? Symbol.for("Symbol.dispose")) as typeof Symbol.dispose;

abstract class Usable {
  abstract dispose(): void;

  [DISPOSE](): void {
    this.dispose();
  }
}

interface Placement {
  /** Work space in the memory of this large array, if it has room, spares each kernel call a copy. */
  readonly beside?: NumericArray;
}

const heapOf = (array?: NumericArray) => array && blockOf(array)?.extent.heap;

/** Owns arrays in kernel memory, and other disposable things, and releases them together. New arrays are zero. */
export class Scope extends Usable {
  private owned: (() => void)[] = [];

  f64(length: number): Float64Array {
    return this.array(Float64Array, length);
  }

  f32(length: number): Float32Array {
    return this.array(Float32Array, length);
  }

  i32(length: number): Int32Array {
    return this.array(Int32Array, length);
  }

  u8(length: number): Uint8Array {
    return this.array(Uint8Array, length);
  }

  /** With `zero: false` the entries are arbitrary, which saves a pass over an array that is about to be filled. */
  array<T extends NumericArray>(
    Type: ArrayType<T>,
    length: number,
    { zero = true, beside }: Placement & { readonly zero?: boolean } = {},
  ): T {
    const array = newArray(Type, length, zero, heapOf(beside));
    this.keep(blockOf(array) as Block);
    return array;
  }

  copy<T extends NumericArray>(source: T, { beside }: Placement = {}): T {
    const array = this.array(source.constructor as ArrayType<T>, source.length, { zero: false, beside });
    array.set(source);
    return array;
  }

  /** The same entries in kernel memory for as long as this scope lives: shared if they are there, else copied. */
  hold<T extends NumericArray>(array: T, { beside }: Placement = {}): T {
    const block = blockOf(array);
    if (!block || (beside && heapOf(beside) !== block.extent.heap)) return this.copy(array, { beside });
    block.hold();
    this.keep(block);
    return array;
  }

  /** Disposes of `thing` with this scope, if it has anything to dispose of. */
  own<T extends object>(thing: T): T {
    this.owned.push(() => (thing as { dispose?: () => void }).dispose?.());
    return thing;
  }

  /** Releases everything. The scope can be filled again. */
  dispose(): void {
    const owned = this.owned;
    this.owned = [];
    for (const release of owned.reverse()) release();
  }

  private keep(block: Block): void {
    this.owned.push(() => block.release());
  }
}

/** An object that keeps arrays in kernel memory until `dispose()` or the end of a `using` block. */
export abstract class Resource extends Usable {
  protected readonly scope: Scope = new Scope();

  dispose(): void {
    this.scope.dispose();
  }
}
