// Expanding the default shape, which `src/preview/compact.rs` describes.

/**
 * @param {ArrayBuffer} compact
 * @returns {Blob} The answer to a build.
 */
export function expand(compact) {
  const [view, bytes] = [new DataView(compact), new Uint8Array(compact)];
  const header = bytes.subarray(0, 4 + view.getUint32(0, true));
  const { shape } = JSON.parse(new TextDecoder().decode(header.subarray(4)));
  if (!shape) return new Blob([header]);
  const step = view.getFloat32(header.length, true);
  let at = header.length + 4;
  const colors = bytes.subarray(at, (at += 4 * shape.vertices));

  /** @type {(count: number, lag: number) => Int32Array<ArrayBuffer>} */
  const readDifferences = (count, lag) => {
    const numbers = new Int32Array(count);
    for (let index = 0; index < count; index++) {
      let zigzag = 0;
      for (let shift = 0, digit = 0x80; digit & 0x80; shift += 7) {
        digit = bytes[at++];
        zigzag |= (digit & 0x7f) << shift;
      }
      numbers[index] = (index < lag ? 0 : numbers[index - lag]) + ((zigzag >>> 1) ^ -(zigzag & 1));
    }
    return numbers;
  };
  const positions = new Float32Array(3 * shape.vertices);
  for (const axis of [0, 1, 2]) {
    const steps = readDifferences(shape.vertices, 1);
    steps.forEach((count, vertex) => (positions[3 * vertex + axis] = count * step));
  }
  return new Blob([header, positions, colors, readDifferences(shape.indices, 3)]);
}
