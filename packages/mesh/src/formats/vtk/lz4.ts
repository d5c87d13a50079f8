/** Expands one block of LZ4 into `out`, and says whether it filled it exactly. */
export function expandLz4(data: Uint8Array, out: Uint8Array): boolean {
  let [from, to] = [0, 0];
  const length = (start: number): number => {
    let sum = start;
    for (let more = start === 15; more && from < data.length; more = data[from++] === 255) sum += data[from];
    return sum;
  };
  while (from < data.length) {
    const token = data[from++];
    const literals = length(token >> 4);
    if (from + literals > data.length || to + literals > out.length) return false;
    for (let k = 0; k < literals; k++) out[to++] = data[from++];
    if (from === data.length) break;
    const distance = data[from++] + 256 * data[from++];
    const end = to + 4 + length(token & 15);
    if (!(distance > 0 && distance <= to) || end > out.length) return false;
    for (; to < end; to++) out[to] = out[to - distance];
  }
  return to === out.length;
}
