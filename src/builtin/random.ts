// `random(N)` is the Nth output of MT19937 (Matsumoto and Nishimura, 1998), as in Maude.
import type { Builtin, Builtins, Run } from "../rewrite/run.js";
import { scramble } from "../term/order.js";
import { isNatural } from "./integer.js";

/** A number from 0 to 2^32 - 1 for each index. */
export type RandomSequence = (index: number) => number;

const WORDS = 624;
const MIDDLE = 397;
/** One state in so many is kept, so that going back in the sequence does not start again from the seed. */
const BLOCKS_PER_CHECKPOINT = 64;

function twist(state: Uint32Array): void {
  for (let i = 0; i < WORDS; i++) {
    const joined = (state[i] & 0x80000000) | (state[(i + 1) % WORDS] & 0x7fffffff);
    state[i] = state[(i + MIDDLE) % WORDS] ^ (joined >>> 1) ^ (joined & 1 ? 0x9908b0df : 0);
  }
}

function temper(word: number): number {
  word ^= word >>> 11;
  word ^= (word << 7) & 0x9d2c5680;
  word ^= (word << 15) & 0xefc60000;
  return (word ^ (word >>> 18)) >>> 0;
}

/** `poll` is called on a long way to an index. */
export function mersenneTwister(seed: number, poll: () => void): RandomSequence {
  const state = new Uint32Array(WORDS);
  state[0] = seed;
  for (let i = 1; i < WORDS; i++) state[i] = Math.imul(1812433253, state[i - 1] ^ (state[i - 1] >>> 30)) + i;
  twist(state);
  const checkpoints = [state.slice()];
  let block = 0;
  return (index) => {
    const wanted = Math.floor(index / WORDS);
    const nearest = Math.min(Math.floor(wanted / BLOCKS_PER_CHECKPOINT), checkpoints.length - 1);
    if (wanted < block || nearest * BLOCKS_PER_CHECKPOINT > block) {
      state.set(checkpoints[nearest]);
      block = nearest * BLOCKS_PER_CHECKPOINT;
    }
    while (block < wanted) {
      twist(state);
      if (++block !== checkpoints.length * BLOCKS_PER_CHECKPOINT) continue;
      checkpoints.push(state.slice());
      poll();
    }
    return temper(state[index % WORDS]);
  };
}

/** A sequence of its own for one run of an estimate: a hash of the index, under 96 bits drawn from the run's stream. */
export function freshSequence(random: () => number): RandomSequence {
  const [first, second, third] = [random() * 2 ** 32, random() * 2 ** 32, random() * 2 ** 32];
  return (index) => scramble(scramble(scramble(index ^ first) + (second | 0) + ((index / 2 ** 32) | 0)) ^ third) >>> 0;
}

/** What `random` and `counter` read. */
export interface Draws {
  /** At first the twister with the seed 0. */
  sequence: RandomSequence | undefined;
  /** The next value of `counter`. While there is none, `counter` stays as it is. */
  count: number | undefined;
}

const drawsByRun = new WeakMap<Run, Draws>();

export function drawsOf(run: Run): Draws {
  let draws = drawsByRun.get(run);
  if (draws === undefined) drawsByRun.set(run, (draws = { sequence: undefined, count: undefined }));
  return draws;
}

const random: Builtin = (run) => {
  const draws = drawsOf(run);
  return (index) =>
    isNatural(index) ? (draws.sequence ??= mersenneTwister(0, () => run.host.poll()))(Number(index)) : undefined;
};
random.effect = random.seeded = true;

const nextCount: Builtin = (run) => {
  const draws = drawsOf(run);
  return () => (draws.count === undefined ? undefined : draws.count++);
};
nextCount.effect = nextCount.seeded = true;

export const randomBuiltins: Builtins = {
  random,
  counting: (run) => () => drawsOf(run).count !== undefined,
  "next-count": nextCount,
};
