// Reduces the terms whose parts have no node of their own: lists, bags and numerals.
import type { BuiltinCode } from "../compile/runtime.js";
import type { Attempt } from "../compile/statements.js";
import { symbolsIn, symbolsNeeded } from "../match/filter.js";
import { isLazy, staysLazy } from "../match/shape.js";
import { open, put, seal, sizeOfBag } from "../term/bag.js";
import { argumentsOf, countOf, make } from "../term/build.js";
import { concatenate } from "../term/sequence.js";
import type { Kind, Op } from "../term/signature.js";
import { isLiteral, isOp, type Node, type Term } from "../term/term.js";
import { formsFor } from "../theory/collapse.js";
import { leftOf } from "../theory/statement-index.js";
import { owiseLast } from "../theory/statements.js";
import type { Equation } from "../theory/theory.js";
import { IncrementalBag } from "./incremental.js";
import { CollectionParts, NumeralParts, type Parts } from "./parts.js";
import type { Run } from "./run.js";
import { attemptOf } from "./tiers.js";

/** Up to this size, matching a bag whole is as quick as starting from what is new in it. */
const LARGEST_MATCHED_WHOLE = 12;

/** What an equation makes of the first part of a term, other than the whole, to which it applies. */
function insideParts(run: Run, equation: Equation, parts: Parts): Attempt {
  const attempt = attemptOf(run, equation);
  return (whole) => {
    const result = parts.replaceInside(whole, (part) => attempt(part)?.[0]);
    return result === undefined ? undefined : [result];
  };
}

function firstOf(attempts: readonly Attempt[]): Attempt {
  if (attempts.length === 1) return attempts[0];
  return (whole) => {
    for (const attempt of attempts) {
      const parts = attempt(whole);
      if (parts !== undefined) return parts;
    }
    return undefined;
  };
}

/** What the first of the equations that applies to a literal value, or inside it, makes of it. */
export function reducerOfLiterals(run: Run, kind: Kind): (value: Term) => Term {
  const attempt = firstOf(
    owiseLast(run.program.equations.ofLiterals(kind)).flatMap((equation) => [
      attemptOf(run, equation),
      insideParts(run, equation, new NumeralParts(run, leftOf(equation))),
    ]),
  );
  return (value) => attempt(value)?.[0] ?? value;
}

/** For an associative operator that has equations or a built-in. Its equations match with extension. */
export class CollectionReducer {
  private readonly equations: readonly Equation[];
  private readonly builtin: BuiltinCode | undefined;
  private readonly lazy: boolean;
  private isIncremental: boolean;
  private regular: Attempt | undefined;
  private everything: Attempt | undefined;
  private incremental: IncrementalBag | undefined;

  constructor(
    private readonly run: Run,
    private readonly op: Op,
  ) {
    const { program } = run;
    this.equations = program.once(op, "forms", () =>
      owiseLast(program.equations.of(op)).flatMap((each) => formsFor(op, each, leftOf(each))),
    );
    this.builtin = run.builtinOf(op);
    this.lazy = isLazy(op, 0);
    this.isIncremental = run.host.shortcuts.normalForms && !run.tracing && this.builtin === undefined && !this.lazy;
    if (this.lazy) run.leaveUnreduced(op);
  }

  /** The arguments are in normal form, unless they are lazy. */
  reduce(args: readonly Term[]): Term {
    const { op } = this;
    if (args.length === 2) return this.reducePair(args[0], args[1]);
    if (this.lazy) return this.reduceLazily(make(op, args));
    if (op.shape === "sequence") return this.reduceWhole(make(op, args));
    let largest = 0;
    for (let i = 1; i < args.length; i++) if (countOf(op, args[i]) > countOf(op, args[largest])) largest = i;
    return this.reduceInto(open(op, args[largest]), args.toSpliced(largest, 1));
  }

  reducePair(left: Term, right: Term): Term {
    const { op, builtin } = this;
    if (this.lazy) return this.reduceLazily(make(op, [left, right]));
    const result = builtin?.(left, right);
    if (result !== undefined) return this.run.reduceLiteral(result);
    if (op.shape === "sequence") return this.reduceWhole(concatenate(op, left, right));
    const isRightLarger = countOf(op, right) > countOf(op, left);
    return this.reduceInto(open(op, isRightLarger ? right : left), [isRightLarger ? left : right]);
  }

  /** Adds terms in normal form to an open bag that is in normal form. */
  reduceInto(bag: Node, added: readonly Term[]): Term {
    for (let i = 0; i < added.length; i++) put(bag, added[i]);
    if (this.lazy) return this.reduceLazily(seal(bag));
    if (!this.isIncremental || sizeOfBag(bag) <= LARGEST_MATCHED_WHOLE) return this.reduceWhole(seal(bag));
    if (this.incremental === undefined) {
      this.incremental = new IncrementalBag(this.run, this.op, this.equations, this.onParts(this.equations));
      this.isIncremental = this.incremental.helps;
    }
    return this.incremental.reduce(bag, added);
  }

  /** The elements are in normal form. */
  reduceWhole(term: Term): Term {
    const { op } = this;
    for (;;) {
      if (this.builtin !== undefined && isOp(term, op)) term = this.fold(term, this.builtin);
      if (!isOp(term, op)) return term;
      const parts = (this.everything ??= this.attemptOf(this.equations))(term);
      if (parts === undefined) return term;
      if (parts.length === 1) return parts[0];
      term = make(op, parts);
    }
  }

  /** Under `strat (0)` the elements stay as they are. Under `strat (0 1 2 0)` they are reduced once no equation applies. */
  private reduceLazily(term: Term): Term {
    const { op, run, equations } = this;
    const waits = !staysLazy(op, 0);
    const attempt = (this.regular ??= this.attemptOf(waits ? equations.filter((each) => !each.owise) : equations));
    for (let parts; isOp(term, op) && (parts = attempt(term)) !== undefined; term = make(op, parts)) {
      if (parts.length === 1) return parts[0];
    }
    if (!isOp(term, op)) return run.reduce(term);
    if (!waits) return term;
    const elements = argumentsOf(term).map((element) => run.reduce(element));
    return this.reduceWhole(make(op, elements));
  }

  /** Combines the literals among the arguments: in a list, those that are neighbours. */
  private fold(term: Node, builtin: BuiltinCode): Term {
    const args = argumentsOf(term);
    const ordered = this.op.shape === "bag" ? [...args.filter(isLiteral), ...args.filter((x) => !isLiteral(x))] : args;
    const folded: Term[] = [];
    for (const next of ordered) {
      const last = folded.at(-1);
      const result = last !== undefined && isLiteral(last) && isLiteral(next) ? builtin(last, next) : undefined;
      if (result === undefined) folded.push(next);
      else folded[folded.length - 1] = this.run.reduceLiteral(result);
    }
    return folded.length === args.length ? term : make(this.op, folded);
  }

  private attemptOf(equations: readonly Equation[]): Attempt {
    const { run, op } = this;
    const attempts: Attempt[] = equations.map((each, i) => attemptOf(run, each, op, (code) => (attempts[i] = code)));
    const needed = equations.map((each) => (run.host.shortcuts.indexes ? symbolsNeeded(op, leftOf(each)) : 0));
    const filters = needed.some((symbols) => symbols !== 0);
    for (const attempt of this.onParts(equations)) needed[attempts.push(attempt) - 1] = 0;
    return (whole) => {
      const absent = filters ? ~symbolsIn(whole as Node) : 0;
      for (let i = 0; i < attempts.length; i++) {
        if ((needed[i] & absent) !== 0) continue;
        const parts = attempts[i](whole);
        if (parts !== undefined) return parts;
      }
      return undefined;
    };
  }

  /** A left side that is a variable is tried on the parts once no equation applies to the whole. */
  private onParts(equations: readonly Equation[]): Attempt[] {
    const { run, op } = this;
    return equations.flatMap((equation) => {
      const left = leftOf(equation);
      return left.kind === "variable" ? [insideParts(run, equation, new CollectionParts(run, op, left))] : [];
    });
  }
}
