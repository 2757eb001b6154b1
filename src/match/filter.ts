// Quick tests by top symbols alone, which rule out most statements before anything is prepared for them.
import { slotsOf } from "../term/bag.js";
import type { Application, Pattern } from "../term/pattern.js";
import { elementOf, lengthOf } from "../term/sequence.js";
import type { Op } from "../term/signature.js";
import { argument, isOp, type Node, type Term } from "../term/term.js";
import { EMPTY, isLeaf } from "../term/trie.js";
import { fixedTop, isElement, isPlain, mayEqual } from "./shape.js";
import { counted } from "./stages.js";

const DEEPEST = 6;

/** False only if the normalized pattern matches neither the term nor, if that is a list or a bag, a part of it. */
export function mayMatch(pattern: Pattern, term: Term, depth = 0): boolean {
  if (pattern.kind === "variable" || depth === DEEPEST) return true;
  if (pattern.kind === "literal") return typeof pattern.value === "object" || pattern.value === term || depth === 0;
  const { op, args } = pattern;
  if (isPlain(op)) {
    if (!isOp(term, op)) return false;
    for (let i = 0; i < args.length; i++) if (!mayMatch(args[i], argument(term, i), depth + 1)) return false;
    return true;
  }
  if (op.shape !== "bag") return true;
  for (let i = 0; i < args.length; i++) {
    const arg = args[i];
    if (arg.kind !== "application" || !isPlain(arg.op) || (op.unit !== undefined && isOp(op.unit, arg.op))) continue;
    if (!(isOp(term, op) ? mayHold(term, arg, depth + 1) : mayMatch(arg, term, depth + 1))) return false;
  }
  return true;
}

function mayHold(bag: Node, pattern: Application, depth: number): boolean {
  const trie = slotsOf(bag)[pattern.op.slot];
  if (!isLeaf(trie)) return true;
  for (let i = 1; i < trie.length; i += 3) if (mayMatch(pattern, trie[i], depth)) return true;
  return false;
}

export function mayMatchAll(patterns: readonly Pattern[], terms: readonly Term[]): boolean {
  for (let i = 0; i < patterns.length; i++) if (!mayMatch(patterns[i], terms[i], 1)) return false;
  return true;
}

// A set of top symbols is a small integer, in which several symbols may share a bit.
const ALL_SYMBOLS = 2 ** 29 - 1;
/** The last bit says that a bag has some element twice. */
const REPEAT = 2 ** 29;
const LONGEST_READ = 64;

const bitOf = (op: Op): number => 1 << (op.id % 29);

/** The top symbols that a list or bag of `op` must have among its elements for the normalized pattern to match. */
export function symbolsNeeded(op: Op, pattern: Pattern): number {
  if (pattern.kind !== "application" || pattern.op !== op) return 0;
  const tops = pattern.args.map((arg) => (isElement(arg, op) ? fixedTop(arg) : undefined));
  const isSolid = (part: Pattern): boolean => op.unit === undefined || !mayEqual(part, op.unit);
  const repeats = op.shape === "bag" && counted(pattern.args).some((part) => part.count > 1 && isSolid(part.pattern));
  return tops.reduce((symbols, top) => (top === undefined ? symbols : symbols | bitOf(top)), repeats ? REPEAT : 0);
}

/** The top symbols of the elements of a list or bag, and perhaps more. */
export function symbolsIn(collection: Node): number {
  let symbols = 0;
  if (collection.op.shape === "sequence") {
    const length = lengthOf(collection);
    if (length > LONGEST_READ) return ALL_SYMBOLS;
    for (let i = 0; i < length; i++) symbols |= symbolOf(elementOf(collection, i));
    return symbols;
  }
  const slots = slotsOf(collection);
  for (let slot = 0; slot < slots.length; slot++) {
    const trie = slots[slot];
    if (trie === EMPTY) continue;
    if (!isLeaf(trie)) symbols |= symbolsOfSlot(collection.op, slot) | (trie.total > trie.size ? REPEAT : 0);
    else for (let i = 1; i < trie.length; i += 3) symbols |= symbolOf(trie[i]) | (trie[i + 1] === 1 ? 0 : REPEAT);
  }
  return symbols;
}

const slotSymbols = new WeakMap<Op, number[]>();

/** An operator that is declared after the layout has the first slot. */
function symbolsOfSlot(op: Op, slot: number): number {
  let symbols = slotSymbols.get(op);
  if (symbols === undefined) {
    slotSymbols.set(op, (symbols = new Array<number>(op.slotCount).fill(0).with(0, ALL_SYMBOLS)));
    for (const each of op.signature.ops) if (each.kind === op.kind) symbols[each.slot] |= bitOf(each);
  }
  return symbols[slot];
}

const symbolOf = (term: Term): number => (typeof term === "object" && term.op.id >= 0 ? bitOf(term.op) : 0);
