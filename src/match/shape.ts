// What can be told of a pattern before it meets a subject.
import { isUnit } from "../term/bag.js";
import { hasAxioms, instantiate, make, vanishesAs } from "../term/build.js";
import { contentOf, integer, isInteger, rational } from "../term/literal.js";
import { equal } from "../term/order.js";
import { literal, variableKey, type Application, type Pattern } from "../term/pattern.js";
import { solidIndex } from "../term/sequence.js";
import type { Op } from "../term/signature.js";
import { canHaveSort, fits, isRefined } from "../term/sorts.js";
import type { Term } from "../term/term.js";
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

export function isGround(pattern: Pattern): boolean {
  if (pattern.kind !== "application") return pattern.kind === "literal";
  let ground = groundness.get(pattern);
  if (ground === undefined) groundness.set(pattern, (ground = pattern.args.every(isGround)));
  return ground;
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

export const groundValue = (pattern: Pattern): Term => instantiate(pattern, construct);

/** An instance of the pattern, unreduced. A variable without a value stands for itself. */
export const substitute = (pattern: Pattern, substitution: Substitution): Term =>
  instantiate(pattern, construct, (part) => (part.kind === "variable" ? valueIn(substitution, part) : undefined));

/** Flattens associative operators and removes identities, throughout. */
export function normalize(pattern: Pattern): Pattern {
  if (pattern.kind !== "application") return pattern;
  const { op } = pattern;
  const vanishes = (arg: Pattern): boolean =>
    op.unit !== undefined && isGround(arg) && (op.compoundUnit || !isCompound(arg)) && isUnit(op, groundValue(arg));
  if (op.shape === "free") {
    const args = pattern.args.map(normalize);
    if (buildsNumbers(op) && args.every((arg) => arg.kind === "literal")) {
      const value = groundValue({ ...pattern, args });
      if (typeof value !== "object" || value.op !== op) return literal(value);
    }
    const gone = args.findIndex((arg, i) => vanishesAs(op, i) && vanishes(arg));
    return gone >= 0 ? args[1 - gone] : { ...pattern, args };
  }
  const parts = partsOf(op, pattern).flatMap((part) => partsOf(op, normalize(part)));
  const args = parts.filter((part, i) => i === solidIndex(op, parts.length) || !vanishes(part));
  return args.length > 1 ? { ...pattern, args } : (args[0] ?? parts[0]);
}

const isCompound = (pattern: Pattern): boolean => pattern.kind === "application" && pattern.args.length > 0;

/** The arguments to which a pattern can collapse, when the others match the identity or, under `idem`, the same. */
export function collapses({ op, args }: Application): readonly Pattern[] {
  if (op.idempotent && op.shape === "free") return args;
  if (op.unit === undefined) return [];
  const solid = args.filter((arg) => !mayEqual(arg, op.unit!));
  return solid.length === 0 ? args : solid.length === 1 ? solid : [];
}

export function mayEqual(pattern: Pattern, term: Term): boolean {
  if (pattern.kind === "variable") {
    const { sort } = pattern;
    // A membership cannot be tried now, as code is being compiled.
    if (!isRefined(term, sort.signature)) return fits(term, sort, sort.signature);
    return typeof term !== "object" || term.op.shape === "literal" || canHaveSort(term.op, sort);
  }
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
  if (pattern.kind === "variable") return JSON.stringify(variableKey(pattern));
  if (pattern.kind === "literal") return literalKey(pattern.value);
  let key = keys.get(pattern);
  if (key === undefined) {
    const args = pattern.args.map(patternKey);
    keys.set(pattern, (key = `${pattern.op.id}(${(pattern.op.shape === "bag" ? args.sort() : args).join()})`));
  }
  return key;
}

function literalKey(value: Term): string {
  if (typeof value !== "object") return typeof value === "string" ? `$${JSON.stringify(value)}` : `#${value}`;
  if (value.op.shape === "literal") return `${value.op.id}(${JSON.stringify(contentOf(value))})`;
  if (!opaqueKeys.has(value)) opaqueKeys.set(value, opaqueCount++);
  return `@${opaqueKeys.get(value)}`;
}
