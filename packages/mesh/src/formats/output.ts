import { Growing } from "../core/growing";

/** Collects the text and the little-endian numbers of a file, which may be longer than a string can be. */
export class Output {
  private readonly bytes = new Growing(Uint8Array);
  private readonly encoder = new TextEncoder();
  private view = new DataView(this.bytes.values.buffer);

  line(text: string): void {
    const at = this.bytes.extend(3 * text.length + 1);
    this.bytes.length = at + this.encoder.encodeInto(`${text}\n`, this.bytes.values.subarray(at)).written;
  }

  int32s(values: readonly number[]): void {
    const at = this.room(4 * values.length);
    for (let k = 0; k < values.length; k++) this.view.setInt32(at + 4 * k, values[k], true);
  }

  float32s(values: readonly number[]): void {
    const at = this.room(4 * values.length);
    for (let k = 0; k < values.length; k++) this.view.setFloat32(at + 4 * k, values[k], true);
  }

  float64s(values: readonly number[]): void {
    const at = this.room(8 * values.length);
    for (let k = 0; k < values.length; k++) this.view.setFloat64(at + 8 * k, values[k], true);
  }

  zeros(count: number): void {
    this.room(count);
  }

  finish(): Uint8Array {
    return this.bytes.finish().slice();
  }

  private room(size: number): number {
    const at = this.bytes.extend(size);
    if (this.view.buffer !== this.bytes.values.buffer) this.view = new DataView(this.bytes.values.buffer);
    return at;
  }
}
