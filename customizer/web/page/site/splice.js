// Putting the engine together from the two parts that `scadkit publish` divides it into.

const HEADER_LENGTH = 8;
const CODE_SECTION = 10;
/** The body of a function that was left out, after its length. */
const STUB = [3, 0x00, 0x00, 0x0b];

class Reader {
  at = 0;

  /** @param {Uint8Array<ArrayBuffer>} bytes */
  constructor(bytes) {
    this.bytes = bytes;
  }

  /** @returns {number} From LEB128. */
  number() {
    let number = 0;
    for (let scale = 1; ; scale *= 0x80) {
      const digit = this.bytes[this.at++];
      number += (digit & 0x7f) * scale;
      if (!(digit & 0x80)) return number;
    }
  }

  /** @returns {Uint8Array<ArrayBuffer>} A length, and that many bytes. */
  sized() {
    const start = this.at;
    const length = this.number();
    return this.bytes.subarray(start, (this.at += length));
  }
}

/**
 * @param {ArrayBuffer} first A module in which some functions are stubs, and some data is zero.
 * @param {ArrayBuffer} rest The list of their real bodies, and the data section with that data.
 * @returns {Uint8Array<ArrayBuffer>}
 */
export function splice(first, rest) {
  const [module, missing] = [first, rest].map((part) => new Reader(new Uint8Array(part)));
  module.at = HEADER_LENGTH;
  while (module.at < first.byteLength && module.bytes[module.at++] !== CODE_SECTION) module.sized();
  const before = module.bytes.subarray(0, module.at);
  module.number();
  missing.number();
  const count = module.number();
  const code = [encoded(count)];
  while (code.length <= count) {
    const body = module.sized();
    code.push(STUB.every((byte, at) => body[at] === byte) ? missing.sized() : body);
  }
  const parts = [before, encoded(lengthOf(code)), ...code, module.bytes.subarray(module.at)];
  const whole = new Uint8Array(lengthOf(parts));
  parts.reduce((start, part) => (whole.set(part, start), start + part.length), 0);
  // The data section is the last.
  const data = missing.bytes.subarray(missing.at);
  const start = whole.length - data.length;
  data.forEach((byte, at) => (whole[start + at] |= byte));
  return whole;
}

/**
 * @param {Uint8Array[]} parts
 * @returns {number}
 */
function lengthOf(parts) {
  return parts.reduce((length, part) => length + part.length, 0);
}

/**
 * @param {number} number
 * @returns {Uint8Array} In five bytes of LEB128.
 */
function encoded(number) {
  return Uint8Array.from(
    [0, 7, 14, 21, 28],
    (shift) => ((number >> shift) & 0x7f) | (shift < 28 ? 0x80 : 0),
  );
}
