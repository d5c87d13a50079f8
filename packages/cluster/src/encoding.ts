import { Packr } from "msgpackr";

// Without records no code is generated from what arrives.
const codec = new Packr({
  useRecords: false,
  moreTypes: true,
  mapsAsObjects: true,
  variableMapSize: true,
  copyBuffers: true,
});

/** A copy, as the codec writes its next result into the same buffer. */
export const encode = (value: unknown): Uint8Array => Buffer.from(codec.pack(value));

export const decode = (bytes: Buffer): unknown => codec.unpack(bytes);
