/** Bits are counted through an array of words from bit 0 of its first word, as the PLC counts them. */

export function getBit(words: Uint16Array, position: number): number {
  return ((words[position >>> 4] ?? 0) >>> (position & 15)) & 1;
}

export function setBit(words: Uint16Array, position: number, bit: number): void {
  const index = position >>> 4;
  const mask = 1 << (position & 15);
  const word = words[index] ?? 0;
  words[index] = bit ? word | mask : word & ~mask;
}

export function copyBits(from: Uint16Array, start: number, to: Uint16Array, at: number, count: number): void {
  if (((start | at | count) & 15) !== 0)
    for (let i = 0; i < count; i++) setBit(to, at + i, getBit(from, start + i));
  // A view costs far more than the one word of a random read.
  else if (count === 16) to[at >>> 4] = from[start >>> 4] ?? 0;
  else to.set(from.subarray(start >>> 4, (start + count) >>> 4), at >>> 4);
}

/** Words with room for this many bits. */
export function wordsFor(bitCount: number): Uint16Array {
  return new Uint16Array(Math.ceil(bitCount / 16));
}

/** From one element a point to sixteen points a word. */
export function packBits(points: Uint16Array): Uint16Array {
  const words = wordsFor(points.length);
  points.forEach((bit, i) => setBit(words, i, bit));
  return words;
}

export function unpackBits(words: Uint16Array, start: number, count: number): Uint16Array {
  return new Uint16Array(count).map((_, i) => getBit(words, start + i));
}
