// The types of kernel parameters, from which the build derives the TypeScript bindings, and typed access to arrays.

/** An array that the kernel only reads. */
export type In<_Element> = usize;
/** An array that the kernel writes, and may read. */
export type Out<_Element> = usize;
/** Space of its own for each thread, aligned to 64 bytes and not cleared. The caller passes its size in bytes. */
export type Scratch = usize;
/** As an element type: single or double precision, as another parameter says. */
export type Float = f64;

// @inline
export function at<T>(array: usize, index: i32): usize {
  return array + ((index as usize) << alignof<T>());
}

// @inline
export function get<T>(array: usize, index: i32): T {
  return load<T>(at<T>(array, index));
}

// @inline
export function set<T>(array: usize, index: i32, value: T): void {
  store<T>(at<T>(array, index), value);
}

// @inline
export function increase<T extends number>(array: usize, index: i32, value: T): void {
  set<T>(array, index, add<T>(get<T>(array, index), value));
}
