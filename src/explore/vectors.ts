// Short vectors of numbers that are not negative, packed outside the garbage-collected heap.
//
//     a record    its index in four bytes, its length in one, and then its numbers, seven bits to a byte, low bits first
//     an address  the number of a chunk of records, and in the low bits the place in that chunk
//     `places`    open addressing over pairs (hash, address); a hash is never 0, which marks a free place
import { Inconclusive } from "../diagnostic/errors.js";
import { scramble } from "../term/order.js";
import { Column } from "./column.js";

export const LONGEST_VECTOR = 255;
const HEADER = 5;
const CHUNK_BITS = 18;
const CHUNK = 2 ** CHUNK_BITS;
const MOST_CHUNKS = 2 ** (32 - CHUNK_BITS);
const FULLEST = 0.65;

/** The hash of a vector is the sum of these for its numbers, so that a small change to it is a small sum. */
export const hashAt = (value: number, place: number): number => scramble(value + 1 + Math.imul(place, 0x9e3779b1));

const spread = (hash: number): number => scramble(hash) | (1 << 31);

/** The numbers that leave a vector, and those that join it. */
export interface Edit {
  readonly removed: readonly number[];
  readonly added: readonly number[];
}

/** Numbers distinct vectors from 0, in the order in which they are first met. Equal vectors come with equal hashes. */
export class VectorTable {
  private readonly chunks = [new Uint8Array(CHUNK)];
  private used = 0;
  /** Keeps the reads of `prefetch` from being optimised away. */
  fetched = 0;
  private readonly addresses = new Column();
  private places = new Int32Array(4096);

  get size(): number {
    return this.addresses.length;
  }

  /** The number of the vector of this length at the start of the array, or -1. */
  find(vector: Int32Array, length: number, hash: number): number {
    return Math.max(-1, this.seek(vector, length, spread(hash)));
  }

  /**
   * The number of the vector that an edit makes of this one from `start` on, without writing it out; or -1. It misses
   * one if another with the same hash is in the way, or if the edit's numbers are not in the order of the vectors.
   */
  findEdited(vector: Int32Array, start: number, length: number, edit: Edit, hash: number): number {
    const { places } = this;
    const mask = places.length - 1;
    hash = spread(hash);
    let place = (hash << 1) & mask;
    for (; places[place] !== hash; place = (place + 2) & mask) if (places[place] === 0) return -1;
    const address = places[place + 1];
    const bytes = this.chunks[address >>> CHUNK_BITS];
    const at = address & (CHUNK - 1);
    return holdsEdited(bytes, at + HEADER, vector, start, length, edit) ? indexAt(bytes, at) : -1;
  }

  /**
   * Reads the memory that looking for vectors with these hashes will read. The processor fetches it for all at once,
   * and would otherwise wait for each in turn.
   */
  prefetch(hashes: Int32Array, count: number): void {
    const { places, chunks } = this;
    const mask = places.length - 1;
    let sum = 0;
    for (let i = 0; i < count; i++) sum |= places[(spread(hashes[i]) << 1) & mask];
    for (let i = 0; i < count; i++) {
      const address = places[((spread(hashes[i]) << 1) & mask) + 1];
      sum |= chunks[address >>> CHUNK_BITS][address & (CHUNK - 1)];
    }
    this.fetched = sum;
  }

  intern(vector: Int32Array, length: number, hash: number): number {
    hash = spread(hash);
    const found = this.seek(vector, length, hash);
    return found >= 0 ? found : this.add(vector, length, hash, ~found);
  }

  /** Copies a vector to the start of the array, and gives its length. */
  read(index: number, into: Int32Array): number {
    const address = this.addresses.get(index);
    const bytes = this.chunks[address >>> CHUNK_BITS];
    let at = (address & (CHUNK - 1)) + HEADER;
    const length = bytes[at - 1];
    for (let i = 0; i < length; i++) {
      let value = 0;
      let shift = 0;
      for (; bytes[at] > 127; shift += 7) value |= (bytes[at++] & 127) << shift;
      into[i] = value | (bytes[at++] << shift);
    }
    return length;
  }

  /** The vector's number, or the complement of the free place for it. */
  private seek(vector: Int32Array, length: number, hash: number): number {
    const { places } = this;
    const mask = places.length - 1;
    let place = (hash << 1) & mask;
    for (; places[place] !== 0; place = (place + 2) & mask) {
      if (places[place] !== hash) continue;
      const address = places[place + 1];
      const bytes = this.chunks[address >>> CHUNK_BITS];
      const at = address & (CHUNK - 1);
      if (bytes[at + HEADER - 1] === length && holds(bytes, at + HEADER, vector, length)) return indexAt(bytes, at);
    }
    return ~place;
  }

  private add(vector: Int32Array, length: number, hash: number, place: number): number {
    const { chunks } = this;
    if (this.size > (FULLEST / 2) * this.places.length) {
      this.grow();
      place = ~this.seek(vector, length, hash);
    }
    if (this.used + HEADER + 5 * length > CHUNK) {
      if (chunks.length === MOST_CHUNKS) throw new Inconclusive("the states take more than 4 GB", { kind: "memory" });
      chunks.push(new Uint8Array(CHUNK));
      this.used = 0;
    }
    const bytes = chunks[chunks.length - 1];
    let at = this.used;
    const address = ((chunks.length - 1) << CHUNK_BITS) | at;
    const index = this.addresses.push(address);
    for (let shift = 0; shift < 32; shift += 8) bytes[at++] = index >> shift;
    bytes[at++] = length;
    for (let i = 0; i < length; i++) {
      let value = vector[i];
      for (; value > 127; value >>= 7) bytes[at++] = value | 128;
      bytes[at++] = value;
    }
    this.used = at;
    this.places[place] = hash;
    this.places[place + 1] = address;
    return index;
  }

  private grow(): void {
    const old = this.places;
    const places = new Int32Array(2 * old.length);
    const mask = places.length - 1;
    for (let i = 0; i < old.length; i += 2) {
      if (old[i] === 0) continue;
      let place = (old[i] << 1) & mask;
      while (places[place] !== 0) place = (place + 2) & mask;
      places[place] = old[i];
      places[place + 1] = old[i + 1];
    }
    this.places = places;
  }
}

const indexAt = (bytes: Uint8Array, at: number): number =>
  bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);

/** Each number of the record must be the vector's next or the next that is added, and all others must be removed. */
function holdsEdited(
  bytes: Uint8Array,
  at: number,
  vector: Int32Array,
  start: number,
  length: number,
  { removed, added }: Edit,
): boolean {
  let gone = 0;
  let come = 0;
  let i = 0;
  for (let left = bytes[at - 1]; left > 0; left--) {
    // Read with a sign, a byte equals a number only if it is the whole of one.
    const first = i;
    for (const end = Math.min(length, i + left); i < end && (bytes[at] << 24) >> 24 === vector[i]; i++) at++;
    if ((left -= i - first) === 0) break;
    let value = bytes[at] & 127;
    for (let shift = 7; bytes[at++] > 127; shift += 7) value |= (bytes[at] & 127) << shift;
    for (;;) {
      if (i < length && vector[i] === value) i++;
      else if (i < start) return false;
      else if (come < added.length && added[come] === value) come++;
      else if (i < length && gone < removed.length && removed[gone++] === vector[i++]) continue;
      else return false;
      break;
    }
  }
  while (i >= start && i < length && gone < removed.length) if (removed[gone++] !== vector[i++]) return false;
  return i === length && gone === removed.length && come === added.length;
}

function holds(bytes: Uint8Array, at: number, vector: Int32Array, length: number): boolean {
  for (let i = 0; i < length; i++) {
    let value = vector[i];
    for (; value > 127; value >>= 7) if (bytes[at++] !== ((value & 127) | 128)) return false;
    if (bytes[at++] !== value) return false;
  }
  return true;
}
