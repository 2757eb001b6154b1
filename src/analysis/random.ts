import alea from "seedrandom/lib/alea.js";
import { scramble } from "../term/order.js";

const WORD = 2 ** 32;

function fraction(lane: number, seed: number, index: number): number {
  let hash = scramble(lane ^ seed);
  hash = scramble(hash ^ Math.floor(seed / WORD));
  hash = scramble(hash + index);
  hash = scramble(hash ^ Math.floor(index / WORD));
  return (hash >>> 0) / WORD;
}

/**
 * The draws of run `index` under `seed`, uniform on [0, 1). Both are safe integers.
 * Alea's three words are hashed from the pair, which is much faster than Alea's own seeding from text.
 */
export function randomStream(seed: number, index: number): () => number {
  const s0 = fraction(0x243f6a88, seed, index);
  const s1 = fraction(0x13198a2e, seed, index);
  const s2 = fraction(0x299f31d0, seed, index);
  return alea("", { state: { c: 1, s0, s1, s2 } });
}

/** Short enough to read off a terminal and type again. */
export function freshSeed(): number {
  return Math.floor(Math.random() * 1e9);
}

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** A sequence on [0, 1) that needs no seed, and keeps step with no period of a model. */
export const evenlySpread = (index: number): number => (index * GOLDEN_RATIO) % 1;
