// A model's bytes: a mark, the length of a JSON header, the header, and the typed arrays that it points to.

/** Changes with the layout, and with any feature or hash, since old weights then mean nothing. */
const FORMAT = 0x74726c02;

interface Pointer {
  $at: number;
  length: number;
  /** Set for weights, which take a byte each: the square root of their share of this, the largest. */
  largest?: number;
}

export function pack(model: object): Uint8Array {
  const arrays: Uint8Array[] = [];
  let size = 0;
  const point = (array: Int8Array | Int32Array, largest?: number): Pointer => {
    arrays.push(new Uint8Array(array.buffer, array.byteOffset, array.byteLength));
    size += array.byteLength;
    return { $at: size - array.byteLength, length: array.length, largest };
  };
  const json = JSON.stringify(model, (_key, value: unknown) => {
    if (value instanceof Int32Array) return point(value);
    if (!(value instanceof Float32Array)) return value;
    let largest = 1;
    for (let i = 0; i < value.length; i++) largest = Math.max(largest, Math.abs(value[i] ?? 0));
    const levels = new Int8Array(value.length);
    for (let i = 0; i < value.length; i++) {
      const share = (value[i] ?? 0) / largest;
      levels[i] = Math.round(Math.sign(share) * Math.sqrt(Math.abs(share)) * 127);
    }
    return point(levels, largest);
  });
  const header = new TextEncoder().encode(json);
  const bytes = new Uint8Array(12 + header.length + size);
  bytes.set(new Uint8Array(Uint32Array.of(FORMAT, header.length, bytes.length).buffer));
  let at = 12;
  for (const part of [header, ...arrays]) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

export function unpack(bytes: Uint8Array): unknown {
  const copy = (at: number, length: number) => new Uint8Array(bytes.subarray(at, at + length)).buffer;
  const [format, headerLength = 0, length] = bytes.length < 12 ? [] : new Uint32Array(copy(0, 12));
  if (format !== FORMAT) throw new Error('The learned model has an unknown format.');
  if (length !== bytes.length) throw new Error('The learned model is incomplete.');
  const start = 12 + headerLength;
  return JSON.parse(new TextDecoder().decode(bytes.subarray(12, start)), (_key, value: unknown) => {
    if (typeof value !== 'object' || value === null || !('$at' in value)) return value;
    const { $at, length, largest } = value as Pointer;
    if (largest === undefined) return new Int32Array(copy(start + $at, length * 4));
    const levels = new Int8Array(copy(start + $at, length));
    const weights = new Float32Array(length);
    const unit = largest / 127 ** 2;
    for (let i = 0; i < length; i++) weights[i] = (levels[i] ?? 0) * Math.abs(levels[i] ?? 0) * unit;
    return weights;
  });
}
