import { type Out, set } from "../../runtime/kernels/lib/memory";

/** Writes to each page of 4 KiB, so that the system provides it. */
export function touchPages(begin: i32, end: i32, words: Out<i32>): void {
  for (let page = begin; page < end; page++) set<i32>(words, page << 10, 0);
}
