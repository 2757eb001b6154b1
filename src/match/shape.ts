// What can be told of a pattern before it meets a subject.
import { isUnit } from "../term/bag.js";
import { hasAxioms, instantiate, make, vanishesAs } from "../term/build.js";
import { contentOf, integer, isInteger, rational } from "../term/literal.js";
import { equal } from "../term/order.js";
import { literal, type Application, type Pattern } from "../term/pattern.js";
import { solidIndex } from "../term/sequence.js";
import type { Op } from "../term/signature.js";
import { canHaveSort, fits, isRefined } from "../term/sorts.js";
import { isOp, type Term } from "../term/term.js";
import { valueIn, type Substitution } from "../term/variable.js";

/** `s_`, `-_` and `_/_` build numbers, and so match them. */
export function buildsNumbers({ attributes: { special } }: Op): boolean {
  return special === "successor" || special === "negate" || special === "divide";
}

/** Like `make`, but `s 0` is the number 1. */
export function construct(op: Op, args: readonly Term[]): Term {
  const [x, y] = args;
  if (buildsNumbers(op) && isInteger(x)) {
    const { special } = op.attributes;
    if (special === "successor" && x >= 0) return integer(BigInt(x) + 1n);
    if (special === "negate" && x > 0) return -x;
    if (special === "divide" && isInteger(y) && y > 0) return rational(x, y);
  }
  return make(op, args);
}

const groundness = new WeakMap<Pattern, boolean>();
/** Near the top of a pattern, looking again is quicker than remembering. */
const SHALLOW = 4;

export const isGround = (pattern: Pattern): boolean => isGroundAt(pattern, 0);

function isGroundAt(pattern: Pattern, depth: number): boolean {
  if (pattern.kind !== "application") return pattern.kind === "literal";
  const { args } = pattern;
  const remembers = depth >= SHALLOW && args.length > 0;
  const known = remembers ? groundness.get(pattern) : undefined;
  if (known !== undefined) return known;
  let i = 0;
  while (i < args.length && isGroundAt(args[i], depth + 1)) i++;
  if (remembers) groundness.set(pattern, i === args.length);
  return i === args.length;
}

/** Whether the pattern has more symbols than this. */
export const isLarger = (pattern: Pattern, size: number): boolean => roomAfter(pattern, size) < 0;

function roomAfter(pattern: Pattern, room: number): number {
  room--;
  if (pattern.kind !== "application") return room;
  for (let i = 0; i < pattern.args.length && room >= 0; i++) room = roomAfter(pattern.args[i], room);
  return room;
}

/** The arguments of a pattern under an associative operator, or else the pattern itself. */
export function partsOf(op: Op, pattern: Pattern): Pattern[] {
  const parts: Pattern[] = [];
  const open = [pattern];
  for (let next = open.pop(); next !== undefined; next = open.pop()) {
    if (next.kind !== "application" || next.op !== op) parts.push(next);
    else for (let i = next.args.length - 1; i >= 0; i--) open.push(next.args[i]);
  }
  return parts;
}

export const groundValue = (pattern: Pattern): Term =>
  (pattern.kind === "application" ? pattern.op.constant : undefined) ?? instantiate(pattern, construct);

/** An instance of the pattern, unreduced. A variable without a value stands for itself. */
export const substitute = (pattern: Pattern, substitution: Substitution): Term =>
  instantiate(pattern, construct, (part) => (part.kind === "variable" ? valueIn(substitution, part) : undefined));

/** Flattens associative operators and removes identities, throughout. A pattern that needs neither is given back. */
export function normalize(pattern: Pattern): Pattern {
  if (pattern.kind !== "application") return pattern;
  const { op } = pattern;
  if (op.shape === "free") {
    const args = normalizeAll(pattern.args);
    const whole: Application = args === pattern.args ? pattern : { kind: "application", op, args };
    if (buildsNumbers(op) && args.every((arg) => arg.kind === "literal")) {
      const value = groundValue(whole);
      if (typeof value !== "object" || value.op !== op) return literal(value);
    }
    if (op.unit === undefined) return whole;
    const gone = args.findIndex((arg, i) => vanishesAs(op, i) && isIdentity(op, arg));
    return gone >= 0 ? args[1 - gone] : whole;
  }
  const isNested = (part: Pattern): boolean => part.kind === "application" && part.op === op;
  let parts = normalizeAll(pattern.args.some(isNested) ? partsOf(op, pattern) : pattern.args);
  if (parts.some(isNested)) parts = parts.flatMap((part) => partsOf(op, part));
  const solid = solidIndex(op, parts.length);
  const args = op.unit === undefined ? parts : parts.filter((part, i) => i === solid || !isIdentity(op, part));
  if (args.length < 2) return args[0] ?? parts[0];
  return parts === pattern.args && args.length === parts.length ? pattern : { kind: "application", op, args };
}

function normalizeAll(patterns: readonly Pattern[]): readonly Pattern[] {
  let copy: Pattern[] | undefined;
  for (let i = 0; i < patterns.length; i++) {
    const normal = normalize(patterns[i]);
    if (normal !== patterns[i]) (copy ??= patterns.slice())[i] = normal;
  }
  return copy ?? patterns;
}

const isCompound = (pattern: Pattern): boolean => pattern.kind === "application" && pattern.args.length > 0;

const isIdentity = (op: Op, pattern: Pattern): boolean =>
  (op.compoundUnit || !isCompound(pattern)) && isGround(pattern) && isUnit(op, groundValue(pattern));

const NO_PATTERNS: readonly Pattern[] = [];

/** The arguments to which a pattern can collapse, when the others match the identity or, under `idem`, the same. */
export function collapses({ op, args }: Application): readonly Pattern[] {
  if (op.idempotent && op.shape === "free") return args;
  if (op.unit === undefined) return NO_PATTERNS;
  let solid: Pattern | undefined;
  for (let i = 0; i < args.length; i++) {
    if (mayEqual(args[i], op.unit)) continue;
    if (solid !== undefined) return NO_PATTERNS;
    solid = args[i];
  }
  return solid === undefined ? args : [solid];
}

export function mayEqual(pattern: Pattern, term: Term): boolean {
  if (pattern.kind === "variable") {
    const { sort } = pattern;
    // A membership cannot be tried now, as code is being compiled.
    if (!isRefined(term, sort.signature)) return fits(term, sort, sort.signature);
    return typeof term !== "object" || term.op.shape === "literal" || canHaveSort(term.op, sort);
  }
  if (pattern.kind === "application" && isPlain(pattern.op) && !isOp(term, pattern.op)) return false;
  if (isGround(pattern)) return equal(groundValue(pattern), term);
  const { op } = pattern as Application;
  if (typeof term === "object" && term.op === op) return true;
  if (buildsNumbers(op)) return op.attributes.special === "divide" || (isInteger(term) && term !== 0);
  return collapses(pattern as Application).some((arg) => mayEqual(arg, term));
}

export function mayHaveTop(pattern: Pattern, op: Op): boolean {
  if (pattern.kind === "variable") return pattern.sort.kind === op.kind && canHaveSort(op, pattern.sort);
  if (pattern.kind === "literal") return typeof pattern.value === "object" && pattern.value.op === op;
  return pattern.op === op || collapses(pattern).some((arg) => mayHaveTop(arg, op));
}

/** Whether the pattern always stands for exactly one argument of the associative operator. */
export function isElement(pattern: Pattern, op: Op): boolean {
  return !mayHaveTop(pattern, op) && (op.unit === undefined || !mayEqual(pattern, op.unit));
}

/** The top symbol of everything that the pattern matches, if there is just one. */
export function fixedTop(pattern: Pattern): Op | undefined {
  if (pattern.kind !== "application" || buildsNumbers(pattern.op) || collapses(pattern).length > 0) return undefined;
  return pattern.op;
}

/** Whether the operator's terms are just as they are written. */
export const isPlain = (op: Op): boolean => op.shape === "free" && !hasAxioms(op) && !buildsNumbers(op);

/** Whether this argument is still unreduced in a normal form. */
export function staysLazy({ shape, attributes: { strategy, special } }: Op, index: number): boolean {
  if (special === "and-then" || special === "or-else") return index > 0;
  if (special === "if" || strategy === undefined || strategy.length === 0) return false;
  return shape === "free" ? !strategy.includes(index + 1) : strategy.every((step) => step === 0);
}

/** Whether the equations of `op` may meet this argument unreduced. */
export function isLazy({ shape, attributes: { strategy, special } }: Op, index: number): boolean {
  if (special === "if" || special === "and-then" || special === "or-else") return index > 0;
  if (strategy === undefined || strategy.length === 0) return false;
  // The arguments of an associative operator cannot be told apart.
  if (shape !== "free") return strategy[0] === 0;
  const position = strategy.indexOf(index + 1);
  const top = strategy.indexOf(0);
  return position < 0 || (top >= 0 && position > top);
}

export const hasLazyArgument = (op: Op): boolean =>
  op.arity > 0 && op.declarations[0].domain.some((_, index) => isLazy(op, index));

const keys = new WeakMap<Pattern, string>();
const opaqueKeys = new WeakMap<object, number>();
let opaqueCount = 0;

/** Patterns with the same key are the same, up to the order of a bag's arguments. */
export function patternKey(pattern: Pattern): string {
  if (pattern.kind === "variable") return `${pattern.key.length}"${pattern.key}`;
  if (pattern.kind === "literal") return literalKey(pattern.value);
  let key = keys.get(pattern);
  if (key === undefined) {
    const args = pattern.args.map(patternKey);
    keys.set(pattern, (key = `${pattern.op.id}(${(pattern.op.shape === "bag" ? args.sort() : args).join()})`));
  }
  return key;
}

/** Whether the two have the same key. */
export function samePattern(one: Pattern, other: Pattern): boolean {
  if (one === other) return true;
  if (one.kind === "variable") return other.kind === "variable" && one.key === other.key;
  if (one.kind === "literal") {
    if (other.kind !== "literal") return false;
    return (
      one.value === other.value || (typeof one.value === "object" && literalKey(one.value) === literalKey(other.value))
    );
  }
  if (other.kind !== "application" || one.op !== other.op || one.args.length !== other.args.length) return false;
  // A key is remembered, so a tower of one operator is not climbed again from each of its floors.
  const isTower = one.args.some((arg) => arg.kind === "application" && arg.op === one.op);
  if (one.op.shape === "bag" || isTower) return patternKey(one) === patternKey(other);
  return one.args.every((arg, i) => samePattern(arg, other.args[i]));
}

function literalKey(value: Term): string {
  if (typeof value !== "object") return typeof value === "string" ? `$${JSON.stringify(value)}` : `#${value}`;
  if (value.op.shape === "literal") return `${value.op.id}(${JSON.stringify(contentOf(value))})`;
  if (!opaqueKeys.has(value)) opaqueKeys.set(value, opaqueCount++);
  return `@${opaqueKeys.get(value)}`;
}
